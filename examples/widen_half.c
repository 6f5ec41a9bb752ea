// Widening a binary16 by hand, with a loop that normalizes a subnormal, agrees with the cast.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static float widen(uint16_t half) {
    int exponent = half >> 10 & 31;
    uint32_t fraction = half & 1023, bits = (uint32_t)(half >> 15) << 31;
    if (exponent == 31) {
        bits |= 0x7f800000 | fraction << 13;
    } else if (exponent || fraction) {
        if (!exponent)
            for (exponent = 1; fraction < 1024; exponent--) fraction <<= 1;
        bits |= (uint32_t)(exponent + 112) << 23 | (fraction & 1023) << 13;
    }
    float wide;
    memcpy(&wide, &bits, sizeof wide);
    return wide;
}

bool claim(uint16_t bits) {
    union { uint16_t bits; _Float16 value; } half = { bits };
    return isnan(half.value) ? isnan(widen(bits)) : widen(bits) == half.value;
}
