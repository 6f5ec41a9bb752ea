"""The error analysis of `ranges`: what it encloses, what it proves, and that its tests can fail."""

from fractions import Fraction
from math import inf
from random import Random

import pytest

from fpsmt import Format
from fpsmt.graph.walks import postorder
from fpsmt.intervals import binades, spans
from fpsmt.intervals.boxes import first_box
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import TRUE, Goals, both, variables_of
from fpsmt.logic.terms import Claim, as_term
from fpsmt.methods.ranges import shapes
from fpsmt.methods.ranges import splitting as ranges
from fpsmt.methods.ranges.analysis import deviation, discrepancy, narrowing, tape
from fpsmt.methods.ranges.enclosure import enclosure
from fpsmt.numbers.intervals import EVERYTHING, Interval, within
from fpsmt.numbers.rounding import Root, all_values
from fpsmt.readers.claims import parse_statement
from tests.support.claims import random_statement
from tests.support.enumeration import all_inputs

pytestmark = pytest.mark.slow

FORMATS = ["p=4,emin=-3,emax=6", "radix=3,p=2,emin=-2,emax=4", "p=3,emin=-1,emax=7,subnormals=false"]
FORMATS += ["Ni=9,Ns=14,E=5,emax=6"]
ERRORS = [
    *(f"{mode}(x/3) - x/3" for mode in ("rn", "ra", "ru", "rd", "rz", "ro", "nearest", "faithful")),
    "rn(rn(rn(x/3) + 1) * x) - (x/3 + 1) * x",
    "rn(x + 0.3) - (x + 0.3)",
    "rn(rn(x*1.3) - x/7) - (x*1.3 - x/7)",
    "rn(x*1.3 + x/7) - (x*1.3 + x/7)",
    "rn(rn(x*1.1) * rn(x*0.9)) - 0.99*x*x",
    "(rn(x/3) - x/3) * (rn(x/5) - x/5)",
    "1 / rn(x*x + 1) - 1 / (x*x + 1)",
    "rn(1/x) * x - 1",
    "x - floor(x * 1.7) / 1.7",
    "abs(rn(x - floor(rn(x * 1.4) + 0.5) * 0.7))",
    "floor(floor(x * 1.3) * x) / 3 - x*x",
    "(rn(x/3) if x > 1 else abs(x)) - x/3",
    "rn(sqrt(abs(x))) - x/2",
    "(rn(x/3) - x/3) / ulp(x/3)",
]


def goal_of(claim, fmt, *assumptions):
    return Goals(parse_statement(claim, ["x"], list(assumptions), fmt)).fails


def check_extremes(error, fmt):
    """On stretches of x, the error's true extremes are not ruled out. Returns how many wider bounds were."""
    values, random, proved = all_values(Format(fmt)), Random(error + fmt), 0
    middle = len(values) // 2
    for _ in range(10):
        start = middle + random.randrange(-middle * 2 // 3, middle * 2 // 3)
        stretch = values[start : start + random.choice([2, 3, 6, 12])]
        statement = parse_statement(f"{error} == 0", ["x"], [], Format(fmt).unbounded)
        goal, x = Goals(statement).fails, statement.variable("x")
        term = next(node for node in reversed(postorder([goal])) if node.op == "eq").args[0]
        choices = [name for name in variables_of(term) if name != "x"]
        found = [evaluate(term, {"x": v} | dict.fromkeys(choices, c)) for v in stretch for c in (0, 1)]
        found = [value for value in found if isinstance(value, Fraction)]
        inside = both(as_term(stretch[0]) <= x, x <= stretch[-1])
        for reached in (as_term(max(found)) <= term, term <= min(found)):
            reached = both(inside, reached)
            given = given_bounds(reached)
            nodes = postorder([reached])
            assert enclosure(nodes, given | first_box(nodes, given)), stretch
            assert not ranges.is_ruled_out(reached), stretch
        proved += ranges.is_ruled_out(both(inside, as_term(max(found)) < term))
    return proved


@pytest.mark.parametrize("fmt", FORMATS)
def test_an_error_that_is_reached_is_not_ruled_out(fmt, as_any_comparison):
    assert sum(check_extremes(error, fmt) for error in ERRORS) > 5 * len(ERRORS)


def changed(function, change):
    return lambda *args, **keywords: change(function(*args, **keywords))


FAULTS = {
    "errors a little small": (binades.Binades, "error", lambda e: spans.times(e, spans.around(Fraction(3, 4)))),
    "errors of the wrong sign": (binades.Binades, "error", spans.negated),
    "any operand taken for a float": (shapes, "is_float", lambda _: True),
    "half a box lost": (narrowing, "halves", lambda parts: [parts[0], parts[0]]),
    "the lower end of a cut too high": (narrowing, "halves", lambda h: (h[0], Interval(h[1].high, h[1].high))),
    "a term taken for its ideal": (tape, "deviation", lambda _: spans.NOTHING),
    "a formula a little narrow": (discrepancy, "_range", lambda span: (span[0], sum(span) / 2)),
    "a floor taken to lose nothing": (deviation, "_lost_by_floor", lambda _: spans.NOTHING),
}


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(name, monkeypatch, as_any_comparison):
    owner, attribute, change = FAULTS[name]
    monkeypatch.setattr(owner, attribute, changed(getattr(owner, attribute), change))
    with pytest.raises(AssertionError):
        for error in ERRORS:
            check_extremes(error, FORMATS[0])


@pytest.mark.parametrize("infinite", [False, True])
def test_every_term_of_a_random_goal_is_enclosed(infinite):
    random, narrowed = Random(infinite), 0
    for seed in range(150):
        goal = Goals(random_statement(seed, infinite)).fails
        nodes, inputs = postorder([goal]), list(all_inputs(variables_of(goal)))
        for _ in range(6):
            place = random.randrange(len(inputs))
            points = [inputs[(place + step) % len(inputs)] for step in (0, 1, random.choice([2, 2, place]))]
            inputs_of = {n: [p[n.data.name] for p in points] for n in nodes if n.op == "var"}
            box = {n: Interval(min(values), max(values)) for n, values in inputs_of.items()}
            for node, known in enclosure([*nodes, TRUE], box).items():
                for value in (evaluate(node, point) for point in points):
                    if isinstance(value, bool):
                        assert known in (None, value), (seed, node)
                    elif isinstance(value, Fraction):
                        assert known.low <= value <= known.high, (seed, node)
                    elif isinstance(value, Root):
                        assert known.low**2 <= value.square <= known.high**2, (seed, node)
                narrowed += not isinstance(node, Claim) and node.op != "const" and known != EVERYTHING
    assert narrowed > 2000


def test_a_random_goal_is_ruled_out_only_if_no_input_meets_it():
    proved = 0
    for seed in range(80):
        goal = Goals(random_statement(seed)).fails
        if ranges.is_ruled_out(goal):
            proved += 1
            assert not any(evaluate(goal, inputs) is True for inputs in all_inputs(variables_of(goal))), seed
    assert proved > 5


@pytest.mark.parametrize("far", [Interval(1, inf), Interval(-inf, -1), EVERYTHING])
def test_a_factor_of_zero_beside_an_unbounded_one(far):
    x, y = Format("p=4,E=3").variables("x y")
    difference = x * y - x * x
    values = {x: spans.NOTHING, y: spans.enclosing(far), difference: spans.ANYTHING}
    assert discrepancy.Discrepancy(difference).bounds(values) == spans.NOTHING


def test_bounds_are_read_from_conjuncts_only():
    x = parse_statement("x == 0", ["x"], [], "binary32").variable("x")
    assert given_bounds(goal_of("x != 1", "binary32", "abs(x) < 3"))[x] == Interval(1, 1)
    assert given_bounds(goal_of("x == 1", "binary32", "not abs(x) > 3"))[x] == within(3)
    assert x not in given_bounds(goal_of("x == 1", "binary32", "x < 3 or x > 5", "abs(x) > 1"))


SINE = "z = rn(x*x); s = rn(x + rn(rn(z*x) * rn(rn(-1/6) + rn(z*rn(1/120))))); e = x - x^3/6 + x^5/120; "
NEWTON = "y = rn(48/17 - 32/17*x); " + "e = rn(1 - x*y); y = rn(y + y*e); " * 3
HORNER = "p = rn(rn(rn(rn(x*0.5) + 1)*x) + 1); "
RATIONAL = "q = rn(rn(rn(rn(x*x) + 27)*x) / rn(rn(9*rn(x*x)) + 27)); "


@pytest.mark.parametrize(
    ("claim", "fmt", "assumption", "is_true"),
    [
        (HORNER + "abs(p - (1 + x + x*x/2)) <= 2^-50", "binary64", "abs(x) <= 1", True),
        (HORNER + "abs(p - (1 + x + x*x/2)) <= 2^-52", "binary64", "abs(x) <= 1", False),
        (SINE + "abs(s - e) <= 2^-23 * abs(e)", "binary32", "abs(x) <= 0.78", True),
        (SINE + "abs(s - e) <= 2^-25 * abs(e)", "binary32", "abs(x) <= 0.78", False),
        (NEWTON + "abs(x*y - 1) <= 2^-23", "binary32", "0.5 <= x <= 1", True),
        (RATIONAL + "abs(q - x*(27 + x*x)/(27 + 9*x*x)) <= 2^-50", "binary64", "abs(x) <= 3", True),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_error_bounds_of_library_kernels(claim, fmt, assumption, is_true):
    goals = Goals(parse_statement(claim, ["x"], [assumption], fmt))
    assert ranges.is_ruled_out(goals.fails) == is_true
    assert all(map(ranges.is_ruled_out, goals.raises.values()))


REDUCTION = "k = floor(rn(x*1.4427) + 0.5); "


@pytest.mark.parametrize(
    ("claim", "assumption", "holds", "fails"),
    [
        (HORNER + "p - (1 + x + x*x/2) <= {}*u", "abs(x) <= 1", 5, 2),
        (HORNER + "p >= 0.5 - {}*u", "abs(x) <= 1", 8, -1000),
        (NEWTON + "x*y <= 1 + {}*u", "0.5 <= x <= 1", 4, -1),
        ("rn(1/x)*x >= 1 - {}*u", "1 <= x <= 2", 1.01, 0.9),
        ("r = rn(sqrt(x)); r*r <= x*(1 + {}*u)", "1 <= x <= 2", 2.1, 1.9),
        (REDUCTION + "abs(rn(x - k*0.693147)) <= {}", "abs(x) <= 10000", 0.38, 0.37),
        (SINE + "s - sin(x) <= {}", "abs(x) <= 0.78", 4e-5, 3e-5),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_large_parts_cancel_in_a_comparison_of_any_shape(claim, assumption, holds, fails):
    goals = (Goals(parse_statement(claim.format(n), ["x"], [assumption], "binary64")).fails for n in (holds, fails))
    assert list(map(ranges.is_ruled_out, goals)) == [True, False]
