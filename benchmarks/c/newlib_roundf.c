// newlib's roundf, included as it is, against the exact operation.
#include "libm/common/sf_round.c"
#include "same.h"

bool claim(float x) { return same(roundf(x), __builtin_roundf(x)); }
