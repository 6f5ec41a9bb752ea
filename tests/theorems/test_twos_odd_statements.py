"""The statements of the papers on two's complement, subtraction and rounding to odd, evaluated on tiny formats."""

from dataclasses import replace
from itertools import product

import pytest

from fpsmt import Format, InputError
from fpsmt.library import find_theorem, library_module
from fpsmt.logic.evaluator import evaluate
from fpsmt.numbers.rounding import all_values
from tests.support.enumeration import decide
from tests.support.hypotheses import statement_of
from tests.support.search import counterexample

BITS = ["p=2,E=1", "p=3,E=0"]
PRECISION = ["p=2,E=1", "radix=3,p=2,E=0"]
NEGATABLE = ["p=2,E=1", "p=2,twos=true,E=0", "radix=3,Ni=5,Ns=6,E=0"]
NEARLY_SYMMETRIC = [*NEGATABLE, "Ni=5,Ns=4,E=0"]
ANY_BOUNDS = ["p=2,twos=true,E=1", "Ni=2,Ns=5,E=0", "radix=3,Ni=7,Ns=5,E=0"]

TRUE = [
    ("mantissa-ranges normalized-bit-test radix-complement-binary", BITS, {}),
    ("ieee-parameters cohort-example", ["p=4,E=2"], {}),
    ("lexico-example", ["Ni=9,Ns=7,E=0"], {}),
    ("sterbenz-example", ["Ni=12,Ns=15,E=0"], {}),
    ("radix-complement-sign-digit", ["radix=3,p=2,E=0", "radix=10,p=2,E=0"], {}),
    ("radix-complement-restricted radix-complement-balanced twos-same-values", [*PRECISION, "radix=4,p=2,E=0"], {}),
    ("canonical-basics canonical-unique normalize smallest-normal-gap opposite-unique", ANY_BOUNDS, {}),
    ("lexico-same-sign rounding-projector faithful-count", ANY_BOUNDS, {}),
    ("sterbenz-one-sided sterbenz-delta sterbenz-delta-reversed", ANY_BOUNDS, {}),
    ("sterbenz-exponent-gap sterbenz-result-range", ANY_BOUNDS, {}),
    ("negation-all-bounds range-reduction-all-bounds", PRECISION, {}),
    ("sterbenz-gamma-expansion", ["p=1,E=0"], {}),
    ("negation-exponent", ["p=3,twos=true,E=0", "radix=3,Ni=6,Ns=5,E=1"], {}),
    ("lexico-magnitude lexico-corollary", NEARLY_SYMMETRIC, {}),
    ("sterbenz sterbenz-negative", NEGATABLE, {}),
    ("sterbenz-two-formats", ["p=2,E=1", "p=4,twos=true,E=0"], {"alternate": "p=3,twos=true,E=0"}),
    ("sterbenz-two-precisions", ["p=2,E=1"], {"l": 2}),
    ("sterbenz-two-precisions", ["p=4,E=1", "radix=3,p=3,E=0"], {"l": -1, "d": 1}),
    ("double-rounding-error double-rounding-error-attained", BITS, {"k": 2}),
    ("double-rounding-faithful", PRECISION, {"k": 1, "d": 0}),
    ("rounding-chain-faithful", ["p=2,E=1"], {"n": 3, "k": 1}),
    ("odd-rounding-mode", ["p=2,E=1"], {}),
    ("odd-unique odd-symmetric odd-even-only-if-exact odd-by-sticky-or odd-by-sticky-append", BITS, {}),
    ("odd-double-rounding odd-midpoint-even odd-double-rounding-twos odd-double-rounding-any-mode", BITS, {}),
    ("odd-double-rounding-overflow", ["p=2,E=0", "p=3,emin=0,emax=1"], {}),
    ("odd-multi-precision", ["p=4,E=0"], {}),
    ("odd-constants", ["radix=3,p=2,E=1"], {}),
    ("odd-add-lemma odd-half-bound odd-sum odd-sum-ratio-3 odd-sum-any-mode", ["p=2,E=1"], {}),
]
FALSE = [
    ("smallest-normal-gap-as-printed", "Ni=1,Ns=1,E=0", {}),
    ("sterbenz-without-subnormals", "p=2,E=0", {}),
    ("sterbenz-any-format", "Ni=12,Ns=15,E=0", {}),
    ("lexico-corollary-as-printed", "p=2,E=0", {}),
    ("lexico-any-format", "Ni=9,Ns=7,E=0", {}),
    ("double-rounding-nearest", "p=2,E=0", {"k": 1}),
    ("double-rounding-error-as-printed", "p=2,E=0", {"k": 3}),
    ("odd-add-lemma-as-printed", "p=2,E=0", {}),
    ("odd-fma", "p=2,E=0", {}),
]
SMALL_BOUNDS = [Format(radix=r, Ni=Ni, Ns=Ns, E=1) for r, Ni, Ns in product((2, 3), range(2, 8), range(2, 8))]


def holds(statement):
    """Searched whole, as one direction of an equivalence is idle at any one format."""
    return counterexample(replace(statement, claim=~~statement.claim), binades=3) is None


@pytest.mark.parametrize(
    ("name", "fmt", "parameters"),
    [(name, fmt, parameters) for names, formats, parameters in TRUE for name in names.split() for fmt in formats],
)
def test_true_within_its_side_conditions(name, fmt, parameters):
    theorem = find_theorem(name)
    instance = theorem.instance(fmt, parameters)
    assert theorem.expect == "proved" and not theorem.unmet(instance)
    cuts = 2 if name in ("odd-rounding-mode", "faithful-count") else 8
    assert counterexample(theorem.statement(instance), 6 if "sum" in name else 3, cuts) is None


@pytest.mark.parametrize(("name", "fmt", "parameters"), FALSE)
def test_false_within_its_side_conditions(name, fmt, parameters):
    theorem = find_theorem(name)
    instance = theorem.instance(fmt, parameters)
    assert theorem.expect == "refuted" and not theorem.unmet(instance)
    assert counterexample(theorem.statement(instance), cuts=8) is not None


def test_theorem_1_names_the_formats_closed_under_negation():
    is_negatable = library_module("conditions").is_negatable
    for f in SMALL_BOUNDS:
        values = set(all_values(f, 6))
        assert is_negatable(f) == all(-v in values for v in all_values(f, 2)), f
        assert holds(statement_of("negation", f)), f


def test_theorem_9_holds_on_both_sides_of_its_condition():
    for f in SMALL_BOUNDS[::11]:
        assert holds(statement_of("range-reduction", f)), f


@pytest.mark.parametrize(("k", "d"), list(product(range(4), repeat=2)))
def test_normal_stays_normal_on_both_sides_of_its_condition(k, d):
    assert holds(statement_of("normal-stays-normal", "p=3,E=1", k=k, d=d))


@pytest.mark.parametrize(
    ("name", "fmt"),
    [
        *product(["negation", "twos-same-values", "sterbenz", "sterbenz-negative"], ["p=2,twos=true,emin=0,emax=2"]),
        *product(["sterbenz-result-range", "opposite-unique", "smallest-normal-gap"], ["p=2,twos=true,emin=0,emax=1"]),
        *product(["odd-midpoint-even", "odd-double-rounding", "odd-by-sticky-append"], ["p=2,emin=0,emax=1"]),
        *product(["sterbenz-two-precisions", "normalize", "odd-sum", "odd-half-bound"], ["p=2,emin=0,emax=1"]),
    ],
)
def test_a_greatest_exponent_makes_no_theorem_false(name, fmt):
    assert not decide(statement_of(name, fmt)).failures


def test_the_overflow_theorem_needs_the_extended_range():
    assert counterexample(statement_of("odd-double-rounding-overflow", "p=2,emin=0,emax=2", m=-1), 5) is not None


def test_the_repair_of_the_smallest_gap_is_exact():
    theorem = find_theorem("smallest-normal-gap")
    for radix, Ns in product((2, 3, 5), range(1, 8)):
        instance = theorem.instance(Format(radix=radix, Ni=3, Ns=Ns, E=0), {})
        assert holds(theorem.statement(instance)) == (not theorem.unmet(instance))


def test_the_radix_complements_differ_above_radix_2():
    assert evaluate(statement_of("radix-complement-binary", "decimal32").claim, {}) is False
    assert evaluate(statement_of("radix-complement-sign-digit", "binary32").claim, {}) is False


@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_sum_has_n_terms(n):
    assert len(statement_of("odd-sum", "binary32", n=n).variables) == n


@pytest.mark.parametrize(("name", "n"), list(product(["odd-sum", "rounding-chain-faithful"], [0, -1, 10**9])))
def test_a_senseless_count_is_refused(name, n):
    with pytest.raises(InputError, match="n must be from 1 to"):
        statement_of(name, "binary32", n=n)


@pytest.mark.parametrize(
    ("name", "fmt", "parameters", "role"),
    [
        ("odd-double-rounding", "binary32", {"k": -24}, "its format of p . k digits"),
        ("sterbenz-two-precisions", "binary32", {"l": -24}, "a format of p . l digits"),
        ("veltkamp-split", "binary32", {"s": 24}, "a format of p - s digits"),
        ("range-reduction", "Ni=3,Ns=1,E=0", {}, "the format with Ns - 1"),
    ],
)
def test_a_derived_format_that_cannot_exist_is_named(name, fmt, parameters, role):
    with pytest.raises(InputError, match=f"at {fmt}, the theorem cannot form {role}"):
        statement_of(name, fmt, **parameters)
