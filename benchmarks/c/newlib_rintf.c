// newlib's rintf, included as it is, against the exact operation.
#include "libm/common/sf_rint.c"
#include "same.h"
#include <fpsmt.h>

// expect refuted: between -1 and 0 it shifts an int 1 into the sign bit, which C leaves undefined
bool claim(float x) { return same(rintf(x), __builtin_rintf(x)); }

bool claim_elsewhere(float x) {
    assume(!(-1 < x && x < 0));
    return same(rintf(x), __builtin_rintf(x));
}
