// Two ways to interpolate. Should the result at t = 1 be b?
#include <math.h>
#include <stdbool.h>

static float lerp_short(float a, float b, float t) { return a + t * (b - a); }

static float lerp_long(float a, float b, float t) { return (1 - t) * a + t * b; }

// expect refuted
bool claim_short(float a, float b) {
    if (!(fabsf(a) <= 1000 && fabsf(b) <= 1000)) return true;
    float end = lerp_short(a, b, 1);
    return end == b;
}

bool claim_long(float a, float b) {
    if (!(fabsf(a) <= 1000 && fabsf(b) <= 1000)) return true;
    float end = lerp_long(a, b, 1);
    return end == b;
}
