"""The error analysis against enumeration. FPSMT_TEST_SCALE=20 tries twenty times as many computations."""

import os
from decimal import Decimal
from fractions import Fraction
from math import inf
from random import Random

import pytest

from fpsmt import Format
from fpsmt.intervals import binades, spans
from fpsmt.logic.goals import Goals
from fpsmt.methods.ranges import shapes
from fpsmt.methods.ranges.analysis import (
    deviation,
    discrepancy,
    narrowing,
    relative,
    steps,
    tape,
    underflow,
)
from fpsmt.methods.ranges.analysis.cuts import side_of
from fpsmt.methods.ranges.analysis.paths import Path
from fpsmt.numbers.intervals import Interval
from fpsmt.numbers.rounding import FUNCTIONS, round_exactly
from tests.support.computations import errors, random_question

pytestmark = pytest.mark.slow

SCALE = int(os.environ.get("FPSMT_TEST_SCALE", 1))
SEEDS = 140


def straight_paths(path):
    branches = [] if path.is_empty else path.branches()
    return [leaf for branch in branches for leaf in straight_paths(branch)] if branches else [path]


def estimate(paths, ends):
    """Over the paths, and with no help from evaluating a single input."""
    boxes = ((path, {node: side_of(ends[node].meet(side.ends)) for node, side in path.box.items()}) for path in paths)
    found = [path.estimate(box) for path, box in boxes if not any(side.ends.is_empty for side in box.values())]
    return max((inf if b.is_infinite() else Fraction(b) for b in found if b is not None), default=-1)


def is_ruled_out(goal):
    return narrowing.is_narrowed_away(goal, inf)


def check_shares(path, replays):
    """These two rules are seldom the tightest, so a fault in them would not show in an estimate."""
    trace, pair = path.trace(path.box), path.gauge.pair
    assert trace is not None, "a box with inputs in it is taken for empty"
    share, floor = underflow.mixed_deviation(pair, trace)
    for rule in ((share, floor), (relative.relative_deviation(pair, trace, path._tape.radix), spans.ZERO)):
        if all(part.is_finite() for part in rule):
            for replay in replays:
                allowed = Fraction(rule[0]) * abs(replay.reference) + Fraction(rule[1]) + Fraction(1, 2**250)
                assert abs(replay.computed - replay.reference) <= allowed


def check(seed):
    """Returns whether a bound a little above the worst error was proved."""
    question, points = random_question(seed)
    quiet = [(point, replay) for point, replay in errors(question, points) if not replay.exception]
    found = [(point, replay.error) for point, replay in quiet]
    if not found:
        return False
    whole, random = Path(question.quiet, question.measure), Random(seed)
    paths = [path for path in straight_paths(whole) if not path.is_empty]
    if not whole.gauge.discrepancy:
        check_shares(whole, [replay for _, replay in quiet])
    for _ in range(8):
        place = random.randrange(len(found))
        inside = [found[place], found[(place + random.choice([0, 0, 1, 2, place])) % len(found)]]
        ends = {node: Interval(*sorted(point[node] for point, _ in inside)) for node in inside[0][0]}
        worst = max(e for point, e in found if all(ends[node].low <= v <= ends[node].high for node, v in point.items()))
        assert estimate(paths, ends) >= worst, seed
        assert estimate([whole], ends) >= worst, seed
    worst = max(error for _, error in found)
    if worst in (0, inf):
        return False
    assert not is_ruled_out(Goals(question.statement(worst * Fraction(9999, 10000))).fails), seed
    return seed % 4 == 0 and is_ruled_out(Goals(question.statement(worst * Fraction(101, 100))).fails)


def test_no_estimate_is_below_an_error_and_no_bound_below_the_worst_is_proved():
    assert sum(map(check, range(SEEDS * SCALE))) > SEEDS * SCALE // 10


def changed(owner, name, change):
    original = getattr(owner, name)
    return owner, name, lambda *args: change(original(*args))


def shrunk(span):
    return spans.times(span, spans.around(Fraction(3, 4)))


FAULTS = {
    "errors a little small": changed(binades.Binades, "error", shrunk),
    "errors of the wrong sign": changed(binades.Binades, "error", spans.negated),
    "a constant rounded the wrong way": changed(binades, "_to_grid", spans.negated),
    "a grain too coarse": changed(binades.Binades, "grain", lambda grain: grain + 1),
    "results left unrounded": (binades.Binades, "results", lambda _, span: span),
    "any product taken to be exact": (steps, "fits", lambda *_: True),
    "any operand taken for a float": (shapes, "is_float", lambda *_: True),
    "relative errors not compounded": (relative, "compound", max),
    "underflow taken to lose nothing": changed(
        binades.Binades, "share_and_floor", lambda found: (found[0], spans.ZERO)
    ),
    "no slope at a corner": changed(deviation, "_slopes_at_corner", lambda found: [spans.NOTHING for _ in found]),
    "a flush taken to lose nothing": (deviation, "_flushed", lambda *_: spans.NOTHING),
    "the formulas taken to be equal": (discrepancy.Discrepancy, "bounds", lambda *_: spans.NOTHING),
    "a term taken for its ideal": (tape, "deviation", lambda *_: spans.NOTHING),
    "a branch lost": changed(Path, "branches", lambda found: found[:1]),
    "half a box lost": changed(narrowing, "halves", lambda found: [found[0], found[0]]),
}


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(name, monkeypatch):
    owner, attribute, faulty = FAULTS[name]
    monkeypatch.setattr(owner, attribute, (lambda *a, **k: faulty(*a, *k.values())))
    with pytest.raises(AssertionError):
        for seed in range(SEEDS):
            check(seed)


def test_each_operation_on_spans_holds_the_exact_results():
    random = Random(0)

    def some():
        ends = sorted(Fraction(random.randint(-40, 40), 7) * random.choice([0, 1, 1, 1, 10**70]) for _ in "ab")
        low, high = spans.enclosing(Interval(*ends))
        return (random.choice([low] * 5 + [-spans.INFINITY]), random.choice([high] * 5 + [spans.INFINITY])), ends

    for _ in range(1000):
        (a, xs), (b, ys) = some(), some()
        x, y = random.choice(xs), random.choice(ys)
        cases = {spans.plus: x + y, spans.minus: x - y, spans.times: x * y, spans.over: x / y if y else 0}
        for operation, exact in cases.items():
            low, high = operation(a, b)
            assert low <= exact <= high, (operation, a, b)
        low, high = spans.root(a)
        assert Fraction(low) ** 2 <= max(x, 0) and (high.is_infinite() or Fraction(high) ** 2 >= x)


@pytest.mark.parametrize("name", ["binary32", "binary64", "binary128", "decimal64", "p=317,emin=none"])
def test_roundings_near_the_ends_of_binades_that_no_decimal_is(name):
    fmt, random = Format(name).unbounded, Random(0)
    for _ in range(150):
        power = fmt.power(random.choice([random.randint(-200, 200), fmt.emin if fmt.has_underflow else 0]))
        offset = random.choice([0, 1, -1, 3]) * fmt.power(-random.choice([fmt.p - 1, fmt.p, fmt.p + 1, 400]))
        value, mode = power * (1 + offset) * random.choice([1, -1]), random.choice(FUNCTIONS)
        result, span = round_exactly(value, fmt, mode).value, spans.around(value)
        low, high = binades.binades_of(fmt).results(span)
        least, most = binades.binades_of(fmt).error(span, mode, -inf, False)
        assert low <= result <= high and least <= result - value <= most, (value, mode)


def test_a_span_past_every_format_is_still_enclosed():
    doubles = binades.binades_of(Format("binary64").unbounded)
    huge, tiny = Decimal("1e99999999999"), Decimal("1e-99999999999")
    assert doubles.results((tiny, huge)) == (0, spans.INFINITY)
    assert doubles.error((tiny, tiny), "rn", -inf, False)[1] == tiny
