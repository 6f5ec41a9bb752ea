// Claims about the FP16 library (Debian's libfp16-dev), which is included as it is installed.
#include <fp16.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef union { _Float16 value; uint16_t bits; } half;

bool claim_from_fp32_is_the_cast(float x) {
    half cast = { .value = (_Float16)x };
    return isnan(x) || fp16_ieee_from_fp32_value(x) == cast.bits;
}

bool claim_to_fp32_is_exact(uint16_t bits) {
    half h = { .bits = bits };
    float got = fp16_ieee_to_fp32_value(bits), want = h.value;
    return isnan(want) ? isnan(got) : got == want && !signbit(got) == !signbit(want);
}
