/* Clang's own, which must not go on to the host's. */
#pragma push_macro("__STDC_HOSTED__")
#undef __STDC_HOSTED__
#define __STDC_HOSTED__ 0
#include_next <limits.h>
#pragma pop_macro("__STDC_HOSTED__")
