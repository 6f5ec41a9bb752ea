"""Correcting terms, by evaluation on tiny formats: what holds, and why each hypothesis is there."""

from fractions import Fraction

import pytest

from fpsmt import Format, integers
from fpsmt.library import find_theorem
from fpsmt.logic.evaluator import Evaluator, evaluate
from tests.support.hypotheses import assert_hypotheses_matter, statement_of, weakened, with_mode
from tests.support.search import counterexample

TINY = Format("p=2,E=1")
ANY_FLOAT = "the converse holds of any float q, as x and the term are both multiples of the least float"
ONLY_VALUES = "the remainder is at most abs(x) and abs(y), so it fits at the exponent of any pair of either"


def fails(statement, binades=5):
    return counterexample(statement, binades) is not None


@pytest.mark.parametrize(
    ("name", "binades", "excused"),
    [
        ("correcting-terms-no-underflow", 8, {}),
        ("error-above-threshold", 5, {}),
        ("add-error-close-exponents", 5, {}),
        ("add-far-exponents", 6, {}),
        ("mul-error", 5, {}),
        ("mul-error-exponent", 4, {}),
        ("mul-error-converse", 5, {}),
        ("div-error", 4, {}),
        ("div-error-pair", 3, {}),
        ("div-error-converse", 4, {"q == faithful(x/y)": ANY_FLOAT}),
        ("div-condition-2-automatic", 5, {}),
        ("div-simple-hypothesis", 5, {}),
        ("sqrt-error", 6, {}),
        ("sqrt-error-pair", 6, {}),
        ("sqrt-error-converse", 6, {"q == nearest(sqrt(x))": ANY_FLOAT}),
        ("sqrt-square-bound", 6, {}),
        ("remainder", 4, {}),
        ("remainder-pair", 3, {"canonical(x)": ONLY_VALUES, "canonical(y)": ONLY_VALUES}),
        ("nearest-integer", 4, {}),
    ],
)
def test_holds_and_needs_each_hypothesis(name, binades, excused):
    statement = statement_of(name, TINY)
    assert not fails(statement, binades)
    assert_hypotheses_matter(statement, excused, binades=binades)


@pytest.mark.parametrize(
    ("name", "fmt"),
    [
        ("add-error", "p=2,E=0"),
        ("add-error", "radix=3,p=2,E=0"),
        ("add-error-exponent", "radix=3,p=2,E=0"),
        ("mul-error", "radix=3,p=2,E=1"),
        ("mul-error-converse", "radix=3,p=2,E=1"),
        ("sqrt-error", "radix=3,p=2,E=2"),
        ("sqrt-error-converse", "radix=6,p=2,E=1"),
        ("sqrt-never-subnormal-ieee", "p=3,E=4"),
        ("format-inclusion", "radix=3,p=2,E=0"),
        ("double-rounding-faithful-nearest", "radix=3,p=2,E=0"),
    ],
)
def test_holds_at(name, fmt):
    assert not fails(statement_of(name, fmt), binades=4)


@pytest.mark.parametrize(
    ("name", "fmt"),
    [
        ("add-error-directed", "p=2,E=0"),
        ("mul-error-unconditional", "p=2,E=1"),
        ("div-error-without-1", "p=2,E=1"),
        ("div-error-without-2", "p=2,E=0"),
        ("div-error-at-most-dividend", "p=2,E=0"),
        ("sqrt-error-unconditional", "p=2,E=1"),
        ("sqrt-error-faithful", "p=3,E=0"),
        ("one-ulp-implies-faithful", "p=2,E=0"),
    ],
)
def test_statement_false_on_purpose_fails(name, fmt):
    assert fails(statement_of(name, fmt))


@pytest.mark.parametrize(
    ("name", "fmt"),
    [
        ("add-error", "p=2,E=0"),
        ("add-error-exponent", "p=2,E=1"),
        ("add-far-exponents", "p=2,E=0"),
        ("div-condition-2-automatic", "p=2,E=0"),
        ("sqrt-error", "p=3,E=0"),
        ("sqrt-error-pair", "p=3,E=0"),
        ("double-rounding-faithful-nearest", "p=2,E=0"),
    ],
)
def test_rounding_must_be_to_nearest(name, fmt):
    assert fails(with_mode(statement_of(name, fmt), "nearest", "faithful"))


def _weaker_hypotheses():
    f, (x, y, q), (n,) = TINY, TINY.pairs("x y q"), integers("n")
    (value, divisor) = f.variables("x y")
    return [
        ("mul-error", "e(x) + e(y) >= -1", x.exponent + y.exponent >= -2),
        ("div-error", "e(y) + e(q) >= -1", y.exponent + q.exponent >= -2),
        ("div-error", "abs(q) != 1/2 or abs(x/y) >= 1/4", (abs(q) != f.eta) | (abs(value / y) >= f.eta / 8)),
        ("sqrt-error", "2*e(q) >= -1", 2 * q.exponent >= -2),
        ("add-error-close-exponents", "|e(x) - e(y)| <= 2", abs(x.exponent - y.exponent) <= 3),
        ("add-far-exponents", "e(x) - e(y) >= 4", x.exponent - y.exponent >= 3),
        ("remainder", "abs(n - x/y) <= 1/2 or n == trunc(x/y)", abs(n - value / divisor) < 1),
    ]


@pytest.mark.parametrize(("name", "text", "weaker"), _weaker_hypotheses(), ids=lambda v: v if type(v) is str else "")
def test_threshold_is_tight(name, text, weaker):
    assert fails(weakened(statement_of(name, TINY), text, weaker))


NO_SUBNORMALS, LOPSIDED = "p=2,E=1,subnormals=false", "Ni=1,Ns=3,E=1"


@pytest.mark.parametrize(
    ("name", "fmt", "parameters"),
    [
        *((name, NO_SUBNORMALS, {}) for name in ("mul-error", "add-error", "div-error", "sqrt-error", "remainder")),
        *((name, LOPSIDED, {}) for name in ("mul-error", "add-error", "div-error", "remainder")),
        *((name, "p=2,E=-3", {}) for name in ("sqrt-error", "sqrt-error-pair", "error-above-threshold")),
        ("correcting-terms-no-underflow", "p=2,E=-6", {}),
        ("add-error-exponent", "p=2,twos=true,E=0", {}),
        ("mul-error-exponent", LOPSIDED, {}),
        ("sqrt-error", "Ni=1,Ns=15,E=0", {}),
        ("mul-error-converse", "radix=4,p=2,E=1", {}),
        ("div-error-converse", "radix=4,p=2,E=1", {}),
        ("sqrt-error-converse", "radix=4,p=2,E=1", {}),
        ("sqrt-never-subnormal-ieee", "p=5,E=3", {}),
        ("format-inclusion", "p=3,E=0", {"k": -1}),
        ("add-example", "p=5,E=0", {"k": 5}),
    ],
)
def test_side_condition_matters(name, fmt, parameters):
    theorem = find_theorem(name)
    assert theorem.unmet(theorem.instance(fmt, parameters))
    assert fails(statement_of(name, fmt, **parameters), binades=2 if name.endswith("converse") else 5)


@pytest.mark.parametrize("name", ["mul-error", "add-error", "div-error", "sqrt-error", "remainder"])
def test_two_digits_are_not_needed(name):
    """The paper sets p >= 2 once for all its theorems. These have no counterexample with one binary digit."""
    assert not fails(statement_of(name, "p=1,E=1"))


def test_converse_reaches_pairs_above_the_exponent_of_the_largest_float():
    f = Format("p=2,emin=-2,emax=0")  # the float 1 is (1, 0), and f.pairs stops at (2, -1)
    evaluator = Evaluator(statement_of("mul-error-converse", f))
    inputs = dict.fromkeys(evaluator.statement.variables, Fraction(1))
    assert evaluator.admits(inputs)
    assert evaluator(inputs).status == "holds"


EXAMPLES = [
    "mul-example",
    "add-example",
    "div-example-1",
    "div-example-2",
    "sqrt-subnormal-example",
    "sqrt-example-even",
    "sqrt-example-odd",
    "sqrt-example-faithful",
]


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_example_holds_wherever_its_side_conditions_do(name):
    theorem = find_theorem(name)
    formats = [Format(p=p, E=E) for p in (4, 5, 6, 24) for E in range(8)] + [Format("binary16")]
    instances = [i for f in formats if not theorem.unmet(i := theorem.instance(f, {}))]
    assert instances
    assert all(evaluate(theorem.statement(instance).claim, {}) is True for instance in instances)
