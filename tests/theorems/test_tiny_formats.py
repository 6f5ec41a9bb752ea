"""Theorems and their false twins, evaluated at tiny formats that meet their side conditions."""

import pytest

from tests.support.theorems import assert_false_at, assert_true_at

BITS = ["p=2,E=1", "p=3,E=0"]
PRECISION = ["p=2,E=1", "radix=3,p=2,E=0"]
NEGATABLE = ["p=2,E=1", "p=2,twos=true,E=0", "radix=3,Ni=5,Ns=6,E=0"]
NEARLY_SYMMETRIC = [*NEGATABLE, "Ni=5,Ns=4,E=0"]
ANY_BOUNDS = ["p=2,twos=true,E=1", "Ni=2,Ns=5,E=0", "radix=3,Ni=7,Ns=5,E=0"]
TRUE = [  # ids, formats, parameters
    # Mantissas, canonical pairs and negation
    ("mantissa-ranges normalized-bit-test radix-complement-binary", BITS, {}),
    ("ieee-parameters cohort-example", ["p=4,E=2"], {}),
    ("lexico-example", ["Ni=9,Ns=7,E=0"], {}),
    ("radix-complement-sign-digit", ["radix=3,p=2,E=0", "radix=10,p=2,E=0"], {}),
    ("radix-complement-restricted radix-complement-balanced twos-same-values", [*PRECISION, "radix=4,p=2,E=0"], {}),
    ("canonical-basics canonical-unique normalize smallest-normal-gap opposite-unique", ANY_BOUNDS, {}),
    ("lexico-same-sign", ANY_BOUNDS, {}),
    ("negation-all-bounds range-reduction-all-bounds", PRECISION, {}),
    ("negation-exponent", ["p=3,twos=true,E=0", "radix=3,Ni=6,Ns=5,E=1"], {}),
    ("lexico-magnitude lexico-corollary", NEARLY_SYMMETRIC, {}),
    ("negation-divisible", ["p=2,twos=true,E=1", "Ni=7,Ns=3,E=0", "radix=3,Ni=7,Ns=5,E=0"], {}),
    ("power-successor power-exceeds-exponent-step divisor-of-one", PRECISION, {}),
    ("fni-aux-less fni-aux-more fni-less fni-more fni-value fni-canonical", ANY_BOUNDS, {}),
    # Sterbenz's theorem and its extensions
    ("sterbenz-pair", ["p=2,E=1"], {}),
    ("sterbenz-example", ["Ni=12,Ns=15,E=0"], {}),
    ("sterbenz-one-sided sterbenz-delta sterbenz-delta-reversed", ANY_BOUNDS, {}),
    ("sterbenz-exponent-gap sterbenz-result-range", ANY_BOUNDS, {}),
    ("sterbenz-gamma-expansion", ["p=1,E=0"], {}),
    ("sterbenz sterbenz-negative", NEGATABLE, {}),
    ("sterbenz-two-formats", ["p=2,E=1", "p=4,twos=true,E=0"], {"alternate": "p=3,twos=true,E=0"}),
    ("sterbenz-two-precisions", ["p=2,E=1"], {"l": 2}),
    ("sterbenz-two-precisions", ["p=4,E=1", "radix=3,p=3,E=0"], {"l": -1, "d": 1}),
    # Rounding a real twice
    ("double-rounding-error double-rounding-error-attained", BITS, {"k": 2}),
    ("double-rounding-faithful", PRECISION, {"k": 1, "d": 0}),
    ("rounding-chain-faithful", ["p=2,E=1"], {"n": 3, "k": 1}),
    # Rounding to odd
    ("odd-rounding-mode", ["p=2,E=1"], {}),
    ("odd-unique odd-symmetric odd-even-only-if-exact odd-by-sticky-or odd-by-sticky-append", BITS, {}),
    ("odd-double-rounding odd-midpoint-even odd-double-rounding-twos odd-double-rounding-any-mode", BITS, {}),
    ("odd-double-rounding-overflow", ["p=2,E=0", "p=3,emin=0,emax=1"], {}),
    ("odd-multi-precision", ["p=4,E=0"], {}),
    ("odd-multi-precision", ["p=4,E=0"], {"d": 4, "shrink": 1}),
    ("odd-multi-precision", ["p=4,E=0"], {"shrink": -1}),
    ("odd-any-rounding", BITS, {}),
    ("odd-any-rounding", ["p=2,E=1"], {"k": 1, "d": 0}),
    ("odd-constants", ["radix=3,p=2,E=1"], {}),
    ("odd-add-lemma odd-half-bound odd-sum odd-sum-ratio-3 odd-sum-any-mode", ["p=2,E=1"], {}),
]
FALSE = [
    ("smallest-normal-gap-as-printed", "Ni=1,Ns=1,E=0", {}),
    ("lexico-corollary-as-printed", "p=2,E=0", {}),
    ("lexico-any-format", "Ni=9,Ns=7,E=0", {}),
    ("sterbenz-without-subnormals", "p=2,E=0", {}),
    ("sterbenz-any-format", "Ni=12,Ns=15,E=0", {}),
    ("double-rounding-nearest", "p=2,E=0", {"k": 1}),
    ("double-rounding-error-as-printed", "p=2,E=0", {"k": 3}),
    ("odd-add-lemma-as-printed", "p=2,E=0", {}),
    ("odd-fma", "p=2,E=0", {}),
    ("odd-any-rounding-as-printed", "p=2,E=0", {}),
]


@pytest.mark.parametrize(
    ("name", "fmt", "parameters"),
    [(name, fmt, parameters) for names, formats, parameters in TRUE for name in names.split() for fmt in formats],
)
def test_true_within_its_side_conditions(name, fmt, parameters):
    assert_true_at(name, fmt, parameters)


@pytest.mark.parametrize(("name", "fmt", "parameters"), FALSE)
def test_false_within_its_side_conditions(name, fmt, parameters):
    assert_false_at(name, fmt, parameters)
