// TwoSum loses nothing, unless it overflows.
#include <fpsmt.h>
#include <math.h>
#include <stdbool.h>

typedef struct { double high, low; } pair;

static pair two_sum(double a, double b) {
    double sum = a + b, b_part = sum - a, a_part = sum - b_part;
    return (pair){ sum, (a - a_part) + (b - b_part) };
}

bool claim(double a, double b) {
    assume(fabs(a) <= 1e300 && fabs(b) <= 1e300);
    pair p = two_sum(a, b);
    return exact(p.high + p.low == a + b);
}
