"""Rounding modes and their errors, by evaluation on tiny formats: what holds, and why each hypothesis is there."""

from fractions import Fraction

import pytest

from fpsmt import Format, ra, rd, rn, ru
from fpsmt.library import find_theorem, library_module
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.statement import Statement
from tests.support.hypotheses import assert_hypotheses_matter, statement_of, with_mode
from tests.support.search import counterexample
from tests.support.theorems import assert_tight_at, assert_true_at, fails

definitions = library_module("helpers.definitions")
TINY = Format("p=2,E=1")
SMALL_IEEE = Format("p=2,emin=0,emax=1")
ONLY_VALUE = "only the value of this pair is used"
LOOSER = "a pair that is not canonical has a smaller mantissa, which only loosens the bound"


@pytest.mark.parametrize(
    ("name", "excused"),
    [
        ("rounding-sign", {}),
        ("nearest-symmetric", {}),
        ("rnd-min-function", {}),
        ("rnd-max-function", {}),
        ("rnd-even-function", {}),
        ("faithful-test-pred", {"canonical(c)": "another pair has a lower Fpred, with no greater ulp"}),
        ("faithful-test-above", {"canonical(c)": ONLY_VALUE}),
        ("round-le", {"canonical(c)": LOOSER}),
        ("round-ge", {"canonical(c)": LOOSER}),
        ("round-normal-bounds", {}),
        ("nearest-ulp-pred", {}),
    ],
)
def test_holds_and_needs_each_hypothesis(name, excused):
    assert_tight_at(name, TINY, excused)


@pytest.mark.parametrize(
    "name",
    ["faithful-ulp", "nearest-ulp", "round-normal-bounds"],
)
def test_holds_in_an_odd_radix(name):
    assert not fails(statement_of(name, "radix=3,p=2,E=0"), binades=3, cuts=2)


@pytest.mark.parametrize("name", ["min", "max", "to-zero", "nearest", "nearest-even", "nearest-away"])
def test_is_a_rounding_mode(name):
    assert not fails(statement_of(f"rounding-{name}", TINY), binades=2)


@pytest.mark.parametrize(
    ("definition", "witness"),
    [("is_min", ru), ("is_max", rd), ("is_toward_zero", rd), ("is_nearest_even", ra), ("is_nearest_away", rn)],
)
def test_definition_rejects_another_rounding(definition, witness):
    claim = definitions.is_rounding_mode(getattr(definitions, definition), witness, TINY)
    assert fails(Statement(claim, format=TINY))


def test_faithful_rounding_is_not_monotone():
    claim = definitions.is_rounding_mode(definitions.is_faithful, rd, TINY)
    found = counterexample(Statement(claim, format=TINY), binades=2)
    assert found["r"] < found["s"]
    assert found["c"] > found["d"]


def test_negation_exchanges_down_and_up_but_only_in_a_negatable_format():
    assert not fails(statement_of("min-opp-max", TINY))
    assert fails(statement_of("min-opp-max", "Ni=1,Ns=3,E=0"))


def test_nearest_is_not_unique():
    assert fails(statement_of("nearest-unique", TINY))


@pytest.mark.parametrize("name", ["nearest-ulp", "nearest-ulp-pred", "round-le", "round-ge"])
def test_rounding_must_be_to_nearest(name):
    assert fails(with_mode(statement_of(name, TINY), "nearest", "faithful"), binades=5)


@pytest.mark.parametrize(
    ("name", "fmt"),
    [
        ("faithful-ulp", "p=2,E=1,subnormals=false"),
        ("nearest-ulp", "p=2,E=1,subnormals=false"),
        ("rounding-nearest-even", "p=1,E=0"),
    ],
)
def test_side_condition_matters(name, fmt):
    theorem = find_theorem(name)
    assert theorem.unmet(theorem.instance(fmt, {}))
    assert fails(statement_of(name, fmt), binades=5)


IEEE_854 = [
    "ieee-conversion",
    "ieee-value-range",
    "sterbenz-ieee",
    "ieee854-toward-zero",
    *(f"ieee-round-{m}" for m in ("down", "up", "nearest")),
]


@pytest.mark.parametrize("name", IEEE_854)
def test_ieee_854_lemma_holds_and_needs_each_hypothesis(name):
    """The report's assumptions on the radix and the range serve the rest of the standard: these lemmas need neither."""
    assert not fails(statement_of(name, SMALL_IEEE))
    assert not fails(statement_of(name, "radix=3,p=2,emin=0,emax=0"), binades=2, cuts=2)
    assert not fails(statement := statement_of(name, TINY))
    assert_hypotheses_matter(statement)


def test_ieee_854_needs_a_full_top_binade():
    statement = statement_of("ieee-round-down", "float8_e4m3fn")
    assert Evaluator(statement)({"r": Fraction(480), "rival": Fraction(0)}).status == "fails"


@pytest.mark.parametrize("fmt", ["p=2,twos=true,E=1", "Ni=2,Ns=5,E=0", "radix=3,Ni=7,Ns=5,E=0"])
@pytest.mark.parametrize("name", ["rounding-projector", "faithful-count"])
def test_holds_for_any_bounds(name, fmt):
    assert_true_at(name, fmt, {})
