/* assume(c) and exact(e), for claims that fpsmt checks. To compile such a file: cc -I "$(fpsmt --include-dir)" ... */
#ifndef FPSMT_H
#define FPSMT_H

#ifdef __FPSMT__

void __fpsmt_assume(_Bool);
void __fpsmt_exact(void);
#define assume(c) __fpsmt_assume(c)
#define exact(e) (__fpsmt_exact(), (e))

#else

#include <stdlib.h>
/* The claim says nothing of an input that breaks an assumption, so the program ends well. */
#define assume(c) ((c) ? (void)0 : exit(0))
/* A compiler has no exact arithmetic: here e rounds as any expression does. */
#define exact(e) (e)

#endif
#endif
