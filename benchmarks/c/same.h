#include <stdbool.h>

// With the builtins, since newlib's own isnan is a function in another file.
static bool same(float a, float b) {
    return __builtin_isnan(a) ? __builtin_isnan(b) : a == b && !__builtin_signbit(a) == !__builtin_signbit(b);
}
