/* NDEBUG is obeyed, as by a compiler. */
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
void __fpsmt_assert(_Bool);
#define assert(...) __fpsmt_assert((__VA_ARGS__))
#endif

#if __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
