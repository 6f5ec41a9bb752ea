// newlib's floorf, included as it is, against the exact operation.
#include "libm/math/sf_floor.c"
#include "same.h"

bool claim(float x) { return same(floorf(x), __builtin_floorf(x)); }
