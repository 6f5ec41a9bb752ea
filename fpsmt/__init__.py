"""Prove or refute floating-point theorems.

Names load on first use: pytest imports this package for its plugin on every run, and start-up is most of a fast proof.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Where the exports live, in the order of search: the cheapest to import come first.
_EXPORTS = ("errors", "numbers.format", "logic.terms", "logic.vocabulary", "logic.theorem", "logic.pairs")
# These are asked only for their own names, so that no script pays for a layer that it does not use.
_HOMES = {
    "machine.api": (
        "Machine bits cast copysign exact fma fmax fmin fmod from_bits isfinite isinf isnan isnormal ldexp nextafter"
        " remainder rint round same signbit"
    ),
    "prover.result": "Counterexample Result",
    "prover.steps": "Step",
    "prover.api": "prove",
    "bounding.api": "Bound bound",
}

if TYPE_CHECKING:
    from builtins import abs

    from fpsmt.bounding.api import Bound, bound
    from fpsmt.errors import InputError, InternalError
    from fpsmt.logic.exponents import Exponent
    from fpsmt.logic.pairs import (
        Pair,
        bounded,
        canonical,
        exponents,
        fabs,
        fminus,
        fmult,
        fopp,
        fplus,
        normal,
        normalize,
        pair,
        pair_at,
        same_pair,
        subnormal,
        unbounded_pairs,
    )
    from fpsmt.logic.terms import Claim, Term
    from fpsmt.logic.theorem import Theorem, theorem
    from fpsmt.logic.vocabulary import (
        all_of,
        any_of,
        ceil,
        constant,
        faithful,
        finite,
        floor,
        flush,
        implies,
        integers,
        is_integer,
        max,
        min,
        named,
        nearest,
        pred,
        ra,
        rd,
        reals,
        representable,
        rn,
        ro,
        ru,
        rz,
        saturate,
        sqrt,
        succ,
        trunc,
        ulp,
        where,
    )
    from fpsmt.machine.api import (
        bits,
        cast,
        copysign,
        exact,
        fma,
        fmax,
        fmin,
        fmod,
        from_bits,
        isfinite,
        isinf,
        isnan,
        isnormal,
        ldexp,
        nextafter,
        remainder,
        rint,
        round,
        same,
        signbit,
    )
    from fpsmt.machine.values import Machine
    from fpsmt.numbers.format import Format
    from fpsmt.prover.api import prove
    from fpsmt.prover.result import Counterexample, Result
    from fpsmt.prover.steps import Step

    binary16: Format
    binary32: Format
    binary64: Format
    binary80: Format
    binary128: Format
    bfloat16: Format
    tf32: Format
    float8_e4m3fn: Format
    float8_e5m2: Format
    float8_e4m3: Format
    float8_e3m4: Format
    float8_e4m3fnuz: Format
    float8_e4m3b11fnuz: Format
    float8_e5m2fnuz: Format
    float8_e8m0fnu: Format
    float6_e2m3fn: Format
    float6_e3m2fn: Format
    float4_e2m1fn: Format
    decimal32: Format
    decimal64: Format
    decimal128: Format
    c3x_short: Format
    c3x_single: Format
    c3x_extended: Format
else:
    abs = abs

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'fpsmt' has no attribute {name!r}")
        formats = import_module("fpsmt.numbers.names")
        if name in formats.SPELLINGS:
            return formats.parse_format(name)
        homes = [home for home, names in _HOMES.items() if name in names.split()]
        modules = (import_module(f"fpsmt.{module}") for module in homes or _EXPORTS)
        return globals().setdefault(name, next(getattr(module, name) for module in modules if hasattr(module, name)))

    def __dir__():
        return __all__


__all__ = [
    "Bound",
    "bound",
    "isnan",
    "isinf",
    "isfinite",
    "isnormal",
    "signbit",
    "same",
    "fma",
    "copysign",
    "rint",
    "fmod",
    "remainder",
    "fmin",
    "fmax",
    "nextafter",
    "ldexp",
    "bits",
    "exact",
    "cast",
    "from_bits",
    "round",
    "Machine",
    "float8_e4m3",
    "float8_e3m4",
    "float8_e4m3fnuz",
    "float8_e4m3b11fnuz",
    "float8_e5m2fnuz",
    "float8_e8m0fnu",
    "float6_e2m3fn",
    "float6_e3m2fn",
    "float4_e2m1fn",
    "saturate",
    "Claim",
    "Counterexample",
    "Exponent",
    "Format",
    "InputError",
    "InternalError",
    "Pair",
    "Result",
    "Step",
    "Term",
    "Theorem",
    "abs",
    "all_of",
    "any_of",
    "bfloat16",
    "binary128",
    "binary16",
    "binary32",
    "binary64",
    "binary80",
    "bounded",
    "c3x_extended",
    "c3x_short",
    "c3x_single",
    "canonical",
    "ceil",
    "constant",
    "decimal128",
    "decimal32",
    "decimal64",
    "exponents",
    "fabs",
    "faithful",
    "finite",
    "float8_e4m3fn",
    "float8_e5m2",
    "floor",
    "flush",
    "fminus",
    "fmult",
    "fopp",
    "fplus",
    "implies",
    "integers",
    "is_integer",
    "max",
    "min",
    "named",
    "nearest",
    "normal",
    "normalize",
    "pair",
    "pair_at",
    "pred",
    "prove",
    "ra",
    "rd",
    "reals",
    "representable",
    "rn",
    "ro",
    "ru",
    "rz",
    "same_pair",
    "sqrt",
    "subnormal",
    "succ",
    "tf32",
    "theorem",
    "trunc",
    "ulp",
    "unbounded_pairs",
    "where",
]
