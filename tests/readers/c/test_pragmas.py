"""Which pragmas and attributes refuse a claim, and how far each reaches."""

import pytest

from fpsmt import InputError
from tests.readers.c.support import claims_of, written

CHANGING = [
    '_Pragma("STDC FP_CONTRACT ON")',
    "PRAGMA(STDC FP_CONTRACT /* as asked */ \\\n ON)",
    "PRAGMA(clang fp reassociate(on))",
    "PRAGMA(float_control(precise, off))",
    "PRAGMA(clang loop vectorize(enable)) for (;;) break;",
    "PRAGMA(omp simd reduction(+ : x)) for (;;) break;",
    '__attribute__((noinline,\n optimize("O2", "reciprocal-math"))) int f(void);',
    '__attribute__((__optimize__("no-signed-zeros"))) int f(void);',
    "__attribute__((optimize(LEVEL))) int f(void);",
    '__attribute__((target("fpmath=387"))) int f(void);',
]
HARMLESS = [
    "PRAGMA(STDC FP_CONTRACT OFF)",
    "/* #pragma STDC FP_CONTRACT ON */",
    "PRAGMA(clang fp contract(off))",
    "PRAGMA(unroll) for (;;) break;",
    '__attribute__((optimize("-O3,no-fast-math", "unroll-loops"))) int f(void);',
]
CLAIM = "bool claim(float x) { return x * x - 1; }\n"


def test_one_inside_a_function_refuses_only_that_function(tmp_path):
    text = '#define PRAGMA(x) _Pragma(#x)\n#define LEVEL "Ofast"\n'
    text += "".join(f"bool claim{k}(float x) {{ {start} return 1; }}\n" for k, start in enumerate(CHANGING + HARMLESS))
    refused = ["a pragma" in str(claim) for claim in claims_of(tmp_path, text).values()]
    assert refused == [True] * len(CHANGING) + [False] * len(HARMLESS)


def test_one_outside_functions_refuses_those_below_it(tmp_path):
    text = f"bool claim_above(void) {{ return 1; }}\n#pragma redefine_extname floor ceil\n{CLAIM}"
    above, below = claims_of(tmp_path, text).values()
    assert not isinstance(above, InputError)
    assert "claim.c:11: a pragma" in str(below)


@pytest.mark.parametrize(
    "header",
    [
        '#ifndef __clang__\n  #pragma GCC optimize "single-precision-constant"\n#endif\n',
        'static void f(void) {\n#define FUSED _Pragma("STDC FP_CONTRACT ON")\n}\n',
    ],
)
def test_one_in_a_header_reaches_the_file(tmp_path, header):
    written(tmp_path, header, "options.h")
    assert "options.h:2: a pragma" in str(claims_of(tmp_path, f'#include "options.h"\n{CLAIM}')["claim"])


def test_one_that_is_defined_by_a_flag_is_found(tmp_path):
    claims = claims_of(tmp_path, f"FUSED {CLAIM}", define=('FUSED=_Pragma("STDC FP_CONTRACT ON")',))
    assert "a pragma" in str(claims["claim"])
