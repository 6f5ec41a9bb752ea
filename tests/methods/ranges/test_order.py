"""The monotonicity rules of `ranges`, against enumeration."""

import operator
from functools import cache
from random import Random

import pytest

import fpsmt as fp
from fpsmt import Format
from fpsmt.graph.walks import postorder
from fpsmt.intervals.boxes import first_box
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import Goals, variables_of
from fpsmt.logic.statement import Statement
from fpsmt.methods.ranges import order
from fpsmt.methods.ranges.enclosure import enclosure
from fpsmt.methods.ranges.shapes import is_float
from fpsmt.methods.ranges.splitting import is_ruled_out
from fpsmt.numbers.rounding import is_representable
from tests.support.enumeration import all_inputs

FORMATS = ["p=2,emin=-1,emax=1", "radix=3,p=1,emin=-1,emax=1", "Ni=3,Ns=2,E=1,emax=1,subnormals=false"]
WIDE = Format("p=4,E=4")
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
ROUNDINGS = [fp.rn, fp.ru, fp.rd, fp.rz, fp.ro, fp.ra, fp.nearest, fp.faithful]


def twins(random, f, x, y, depth):
    """One random function, of x and of y."""
    if depth == 0:
        k = fp.constant(random.choice([0, 1, -1, 1.25, 2]))
        return random.choice([(x, y), (x, y), (x, y), (y, x), (x, x), (y, y), (k, k), (k, y), (x, k)])
    a, b = twins(random, f, x, y, depth - 1)
    if random.random() < 0.6:
        c, d = twins(random, f, x, y, random.randrange(depth))
        operation = random.choice([*ARITHMETIC, *ARITHMETIC, fp.min, fp.max])
        return random.choice([(operation(a, c), operation(b, d))] * 3 + [(operation(a, c), b), (a, operation(b, d))])
    mode, other, fmt = random.choice(ROUNDINGS), random.choice(ROUNDINGS), f.unbounded
    rounded = [(mode(a / 3, fmt), mode(b / 3, fmt)), (mode(a, fmt), b), (a, mode(b, fmt))]
    roots = mode(fp.sqrt(a), fmt), mode(fp.sqrt(b), fmt)
    if random.random() < 0.15:
        root = mode(fp.sqrt(other(b * b + random.choice([0, 0, x * x, -x * x]), WIDE)), fmt)
        return random.choice([(a, root), (root, a), (abs(a), root), (root, -a)])
    return random.choice([*rounded, roots, (mode(a, fmt), other(b, fmt)), (-a, -b), (fp.floor(a), fp.floor(b))])


@cache
def random_goal(seed):
    random = Random(seed)
    f = Format(random.choice(FORMATS))
    x, y = f.variables("x y")
    a, b = twins(random, f, x, y, random.choice([1, 2, 2, 3]))
    signs = random.choice([(), (x >= 0,), (x > 0,), (y <= 0,), (y < 0,), (x >= 1,)])
    return Goals(Statement(a <= b if random.random() < 0.7 else b <= a, (x <= y, *signs))).fails


@cache
def is_met(goal):
    return any(evaluate(goal, inputs) is True for inputs in all_inputs(variables_of(goal)))


def check_random_goals():
    """Returns how many of them the rules settled, and the intervals did not."""
    proved = 0
    for goal in map(random_goal, range(2500)):
        nodes, given = postorder([goal]), given_bounds(goal)
        bounds = given | first_box(nodes, given)
        if enclosure(nodes, bounds) and not enclosure(nodes, bounds, order.Facts(goal)):
            assert not is_met(goal), goal
            proved += 1
    return proved


def test_what_the_rules_rule_out_is_met_by_no_input():
    assert check_random_goals() > 200


FAULTS = {
    "the sign of a factor ignored": (order.Order, "_scaled", lambda self, a, b, _: self.at_most(a, b)),
    "any term taken for a float": (order, "is_float", lambda *_: True),
    "a maximum taken for a minimum": (order, "picks", lambda _: "min"),
    "a number taken for its square": (order, "_squares", lambda node: [node]),
    "a wrong neutral element": (order, "NEUTRAL", order.NEUTRAL | {"add": order.ONE}),
}


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(name, monkeypatch):
    monkeypatch.setattr(*FAULTS[name])
    with pytest.raises(AssertionError):
        check_random_goals()


@pytest.mark.parametrize(
    ("claim", "assumption"),
    [
        ("nearest(a/3) <= nearest(b/3)", "a <= b"),
        ("rn(a/3) < rn(b/3)", "a < b"),
        ("rn(1/b) <= rn(1/a)", "a <= b"),
        ("(1/b if b != 0 else 0) <= (1/a if a != 0 else 0)", "0 <= a <= b"),
        ("ru(a/3) <= rd(b/3)", "a <= b"),
        ("rn(a/3) <= rn(b/3, binary16)", "a <= b"),
    ],
)
def test_what_only_looks_monotone_is_left_open(task, claim, assumption):
    assert not is_ruled_out(Goals(task(claim, "a:real b:real", "binary32", [assumption]).statement).fails)


def test_a_composition_is_monotone_at_binary64(task):
    claim = task("rn(a*rn(a*a)) <= rn(b*rn(b*b))", "a,b", "binary64", ["-100 <= a <= b <= 100"])
    goals = Goals(claim.statement)
    assert is_ruled_out(goals.fails) and is_ruled_out(goals.raises["overflow"])


@pytest.mark.parametrize(
    "wide", ["p=3,E=4", "p=4,E=3", "p=4,E=4", "p=4,E=4,subnormals=false", "Ni=8,Ns=15,E=4", "p=5,E=6"]
)
def test_a_product_that_is_taken_for_a_float_is_one(wide):
    x, y = Format("p=2,E=2,emax=2").variables("x y")
    terms = [x, -abs(y), x * y, -x * abs(x), x * y * y]
    floats = [term for term in terms if is_float(term, Format(wide))]
    assert len(floats) == {"p=4,E=4": 4, "p=5,E=6": 5, "p=4,E=4,subnormals=false": 0}.get(wide, 2)
    for inputs in all_inputs(variables_of(x * y)):
        assert all(is_representable(evaluate(term, inputs), Format(wide)) for term in floats)
