"""Each hypothesis and side condition of the numbered theorems and algorithms of the papers on two's complement,
on subtraction and on rounding to odd matters."""

import re

import pytest

from fpsmt import Format, constant
from fpsmt.library import find_theorem, library, library_module
from tests.support.hypotheses import assert_hypotheses_matter, dropped, hypotheses, statement_of, weakened
from tests.support.search import counterexample

FLUSHING = "p=2,E=0,subnormals=false"
LOPSIDED = "Ni=2,Ns=5,E=0"
PRECISION = "sign-magnitude with p >= 2 digits"
SORTED = "the order follows from each term being at least twice the running sum"

# A theorem, where to look, and the hypotheses whose loss does no harm.
DROPS = [
    ("negation-all-bounds", "p=2,E=0", {}, {}),
    ("opposite-unique", "p=2,E=0", {}, {}),
    ("lexico-same-sign", LOPSIDED, {}, {}),
    ("lexico-magnitude", "p=2,E=0", {}, {}),
    ("lexico-corollary", "p=2,E=0", {}, {}),
    ("sterbenz-one-sided", LOPSIDED, {}, {}),
    ("sterbenz", "p=2,E=0", {}, {}),
    ("sterbenz-delta", "Ni=4,Ns=7,E=0", {}, {"canonical(x)": "see test_theorem_7_holds_for_any_pair_x"}),
    ("sterbenz-two-formats", "p=2,E=0", {"alternate": "p=3,twos=true,E=0"}, {}),
    ("range-reduction-all-bounds", "p=2,E=0", {}, {}),
    ("sterbenz-two-precisions", "p=2,E=0", {"l": 1}, {}),
    ("odd-add-lemma", "p=2,E=0", {}, {}),
    ("odd-sum-ratio-3", "p=2,E=0", {}, {}),
]

# A theorem, a side condition, and an instance at which breaking it makes the theorem false.
BREAKS = [
    ("negation", "subnormals", "p=2,twos=true,E=0,subnormals=false", {}),
    ("opposite-unique", "subnormals", FLUSHING, {}),
    ("lexico-magnitude", "|Ni - Ns| <= 1", "Ni=9,Ns=7,E=0", {}),
    ("lexico-corollary", "|Ni - Ns| <= 1", "Ni=9,Ns=7,E=0", {}),
    ("sterbenz", "subnormals", FLUSHING, {}),
    ("sterbenz", "a negatable format", LOPSIDED, {}),
    ("sterbenz-two-formats", "subnormals", FLUSHING, {"alternate": "p=3,E=0"}),
    ("sterbenz-two-formats", "a negatable format", LOPSIDED, {"alternate": "p=3,E=0"}),
    ("sterbenz-two-formats", "a negatable alternate format", "p=2,E=0", {"alternate": LOPSIDED}),
    ("sterbenz-two-formats", "the same radix in both", "p=2,E=0", {"alternate": "radix=3,p=2,E=0"}),
    ("sterbenz-two-formats", "no greater E in the alternate format", "p=2,E=0", {"alternate": "p=2,E=1"}),
    ("range-reduction", "subnormals", "p=2,twos=true,E=0,subnormals=false", {}),
    ("sterbenz-two-precisions", "subnormals", FLUSHING, {"l": 1}),
    ("sterbenz-two-precisions", PRECISION, LOPSIDED, {"l": 1}),
    ("sterbenz-two-precisions", "d >= 0", "p=2,E=0", {"l": 1, "d": -1}),
    ("odd-double-rounding", PRECISION, "Ni=5,Ns=3,E=0", {}),
    ("odd-double-rounding", "radix 2", "radix=3,p=2,E=0", {}),
    ("odd-double-rounding", "k >= 2", "p=2,E=0", {"k": 1}),
    ("odd-double-rounding", "Ee >= E + 2", "p=2,E=0", {"d": 1}),
    ("odd-sum", PRECISION, "Ni=5,Ns=3,E=0", {}),
    ("odd-sum", "radix 2", "radix=3,p=2,E=0", {}),
    ("odd-sum", "k >= 2", "p=2,E=0", {"k": 1}),
    ("odd-sum", "Ee >= E + 2", "p=2,E=0", {"d": -1}),  # Ee = E would do, as every sum is a multiple of radix**-E
    ("odd-add-lemma", "Ee >= E + 1", "p=2,E=0", {"d": 0}),
    ("odd-half-bound", "Ee >= E + 1", "p=2,E=0", {"d": 0}),
    ("double-rounding-error", "Ee >= E + k", "p=2,E=0", {"k": 2, "d": 1}),
    ("double-rounding-faithful", "k >= 0", "p=3,E=0", {"k": -1, "d": 0}),
    ("double-rounding-faithful", "Ee >= E", "p=2,E=0", {"k": 1, "d": -1}),
    ("odd-multi-precision", "Ee >= E + 2", "p=3,E=0", {"d": 1}),
    ("odd-multi-precision", "shrink >= -1", "p=3,E=0", {"shrink": -2}),
    ("negation-exponent", "Ni = Ns + 1", "Ni=6,Ns=3,E=0", {}),
    ("negation-exponent", "the radix divides Ni", "Ni=5,Ns=4,E=0", {}),
]
STILL_EVEN = "without subnormals the midpoints are still even floats of the extended format"
HARMLESS = {
    ("range-reduction", "Ni > 1 and Ns > 1"): "a bound of 0 makes no format",
    ("odd-double-rounding", "subnormals"): STILL_EVEN,
    ("odd-sum", "subnormals"): STILL_EVEN,
}


def fails(statement, binades=5):
    return counterexample(statement, binades, cuts=8) is not None


def numbered_theorems():
    papers = library_module("helpers.papers")
    labels = "|".join(paper.label for paper in (papers.TWOS, papers.SUB, papers.ODD))
    numbered = re.compile(rf"({labels}), (Theorem|Corollary|Algorithm) \d")
    return [t for t in library().values() if numbered.match(t.source) and t.expect == "proved" and "c3x" not in t.id]


@pytest.mark.parametrize(("name", "fmt", "parameters", "excused"), DROPS)
def test_each_hypothesis_matters(name, fmt, parameters, excused):
    assert_hypotheses_matter(statement_of(name, fmt, **parameters), excused, binades=7 if "sum" in name else 4, cuts=8)


@pytest.mark.parametrize(("name", "condition", "fmt", "parameters"), BREAKS)
def test_each_side_condition_matters(name, condition, fmt, parameters):
    theorem = find_theorem(name)
    instance = theorem.instance(fmt, parameters)
    assert condition in theorem.unmet(instance)
    assert fails(theorem.statement(instance))


def test_no_numbered_theorem_is_left_out():
    covered = {(name, condition) for name, condition, _, _ in BREAKS} | set(HARMLESS)
    theorems = numbered_theorems()
    assert len(theorems) >= 13
    assert {(t.id, condition) for t in theorems for condition in t.requires} <= covered
    conditional = {t.id for t in theorems if hypotheses(t.statement(t.instances[0]))}
    assert conditional - {name for name, *_ in DROPS} == {"negation", "range-reduction", "odd-sum"}  # tested below


@pytest.mark.parametrize("fmt", ["p=2,twos=true,E=0", "Ni=5,Ns=4,E=0", "Ni=6,Ns=4,E=0"])
def test_theorem_1_needs_its_condition_one_way_or_the_other(fmt):
    statement = statement_of("negation", fmt)
    negatable = library_module("helpers.conditions").is_negatable(Format(fmt))
    assert fails(dropped(statement, "not condition" if negatable else "condition"))


@pytest.mark.parametrize("text", ["is_integer(Ns/2)", "not is_integer(-Ni/2)"])
def test_theorem_9_needs_its_condition_one_way_or_the_other(text):
    assert fails(dropped(statement_of("range-reduction", "Ni=4,Ns=5,E=0"), text))


def test_theorem_4_needs_a_strict_inequality_in_twos_complement():
    x, y = Format("p=2,twos=true,E=0").pairs("x y")
    assert fails(weakened(statement_of("lexico-magnitude", "p=2,twos=true,E=0"), "abs(x) < abs(y)", abs(x) <= abs(y)))


def test_the_factor_two_of_theorem_6_cannot_grow():
    statement, (x, y) = statement_of("sterbenz", "p=3,E=0"), Format("p=3,E=0").variables("x y")
    assert fails(weakened(statement, "x <= 2*y", (y >= 0) & (x <= 2.5 * y)))
    assert fails(weakened(statement, "y/2 <= x", (y >= 0) & (y / 2.5 <= x)))


def test_theorem_7_holds_for_any_pair_x():
    """The margin uses the lesser exponent, so a pair x that is not canonical only makes it greater."""
    assert not fails(dropped(statement_of("sterbenz-delta", "Ni=4,Ns=7,E=0"), "canonical(x)"), binades=4)


def test_the_ratio_of_theorem_10_has_little_slack():
    statement = statement_of("sterbenz-two-precisions", "p=3,E=0", l=2)
    x, y = Format("p=5,E=0").variables("x y")
    assert fails(weakened(statement, "abs(y)/ratio <= abs(x)", abs(y) / (1 + constant(10) / 32) <= abs(x)), binades=2)


def test_algorithm_2_needs_each_term_to_dominate():
    statement = statement_of("odd-sum", "p=2,E=0")
    first_sum = "both terms of the first sum are exact, so it is rounded once whatever their ratio"
    excused = {"abs(f1) <= abs(f2)": SORTED, "abs(f2) <= abs(f3)": SORTED, "abs(f2) >= 2*abs(f1)": first_sum}
    assert_hypotheses_matter(statement, excused, binades=7)
