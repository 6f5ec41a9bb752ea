"""Sums whose errors cancel, and sums at p=any: known bounds are proved, and none below an error that is reached."""

import operator
from fractions import Fraction
from functools import cache, reduce
from random import Random

import pytest

from fpsmt import Format, ra, rn, ru, rz
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.goals import Goals
from fpsmt.logic.open_format import any_precision
from fpsmt.logic.statement import Statement
from fpsmt.methods.exact_steps.search import solve
from fpsmt.methods.ranges.sums import balance, cancelling, functions, open_survey
from fpsmt.numbers.rounding import all_values
from tests.support.differential import SCALE

ANY, DOUBLE = any_precision(2), Format("p=53,E=1074")
ALMOST = Fraction(999_999, 10**6)


def is_proved(claim, *assumptions):
    return balance.is_outweighed(Goals(Statement(claim, assumptions)).fails)


def inputs(fmt, count):
    return fmt.variables(" ".join(f"x{i}" for i in range(count)))


def kahan(xs, fmt):
    total, lost = xs[0], 0
    for x in xs[1:]:
        term = rn(x - lost, fmt)
        new = rn(total + term, fmt)
        total, lost = new, rn(rn(new - total, fmt) - term, fmt)
    return total


def is_within(computed, xs, factor, *assumptions):
    return is_proved(abs(computed - sum(xs)) <= factor * sum(map(abs, xs)), *assumptions)


@pytest.mark.parametrize(("fmt", "n"), [(DOUBLE, 4), (DOUBLE, 16), (ANY, 4)])
def test_the_error_of_a_compensated_sum_does_not_grow_with_n_to_first_order(fmt, n):
    xs, u = inputs(fmt, n), fmt.power(-fmt.p)
    assert is_within(kahan(xs, fmt), xs, 3 * u + 4 * n * u * u)
    assert not is_within(kahan(xs, fmt), xs, u + 4 * n * u * u)


def test_a_sum_of_exact_errors_is_as_good_as_twice_the_precision():
    xs, u = inputs(DOUBLE, 8), DOUBLE.power(-53)
    total, errors = xs[0], 0
    for x in xs[1:]:
        new = rn(total + x, DOUBLE)
        part = rn(new - x, DOUBLE)
        error = rn(rn(total - part, DOUBLE) + rn(x - rn(new - part, DOUBLE), DOUBLE), DOUBLE)
        total, errors = new, rn(errors + error, DOUBLE)
    gamma = 7 * u / (1 - 7 * u)
    claim = abs(rn(total + errors, DOUBLE) - sum(xs)) <= u * abs(sum(xs)) + gamma**2 * sum(map(abs, xs))
    assert solve(Goals(Statement(claim)).fails).status == "unsat"


def test_a_hypothesis_on_the_precision_is_used():
    xs, u = inputs(ANY, 9), ANY.power(-ANY.p)
    computed, gamma = reduce(lambda a, b: rn(a + b, ANY), xs), 8 * u / (1 - 8 * u)
    assert is_within(computed, xs, gamma, 8 * u < 1)
    assert not is_within(computed, xs, gamma)  # which is negative at p=2
    assert not is_within(computed, xs, gamma, 4 * u <= 1)


def network(seed, fmt):
    """Random sums of three inputs and of earlier results: an error, and what it is measured against."""
    random, xs = Random(seed), inputs(fmt, 3)
    mode, pool = random.choice([rn, rn, rn, ra, ru, rz]), [(x, x) for x in xs]
    for _ in range(random.randint(2, 5)):
        (a, exact_a), (b, exact_b) = pool[-1], random.choice(pool)
        factor = random.choice([1, 1, 1, -1, -1, -1, 3])
        pool.append((mode(a + factor * b, fmt), exact_a + factor * exact_b))
    computed, exact = pool[-1]
    sizes = sum(map(abs, xs))
    return abs(computed - exact), random.choice([sizes, sizes, abs(exact) + sizes / 8])


@cache
def worst_error(seed):
    """In units of u, at p=2 or p=3."""
    fmt = Format(p=2 + seed % 2, E=0)
    error, size = network(seed, fmt)
    values, random = list(all_values(fmt, 4)), Random(seed)
    points = [
        dict(zip(["x0", "x1", "x2"], at, strict=True)) for at in (random.choices(values, k=3) for _ in range(150))
    ]
    return fmt, max(evaluate(error, at) / (evaluate(size, at) or 1) for at in points) * 2**fmt.p


def check_networks(count):
    """Returns how many wide bounds were proved."""
    proved = 0
    for seed in range(count):
        definite, worst = worst_error(seed)
        for fmt in (definite, ANY) if worst else ():
            (error, size), u = network(seed, fmt), fmt.power(-fmt.p)
            assert not is_proved(error <= ALMOST * worst * u * size), seed
            proved += is_proved(error <= 10 * worst * u * size)
    return proved


def test_no_bound_below_an_error_that_is_reached_is_proved():
    assert check_networks(16 * SCALE) > 2 + 8 * SCALE


FAULTS = {
    "errors that always cancel": (cancelling, "magnitude", lambda number: number),
    "any sum taken for that of the bound": (cancelling.Cancelling, "_is_size_of", lambda *_: True),
    "small precisions forgotten": (open_survey, "accuracy_at", lambda gap, *rest: FULL_ACCURACY(gap / 2, *rest)),
    "underflow forgotten": (open_survey.OpenSurvey, "_grain", lambda *_: 0),
}
FULL_ACCURACY = open_survey.accuracy_at


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(name, monkeypatch):
    monkeypatch.setattr(*FAULTS[name])
    with pytest.raises(AssertionError):
        check_edges()
        check_networks(16)


def check_edges():
    x, y, z = inputs(ANY, 3)
    u = ANY.power(-ANY.p)
    assert not is_proved(abs(rn(x + y, ANY) - ru(x + y, ANY)) <= 3 * u / 2 * (abs(x) + abs(y)))
    assert not is_proved(abs(rn(x / 2, ANY) - x / 2) <= 2 * u * abs(x))
    assert not is_proved(abs(rn(x + y, ANY) - (x + y)) <= u * abs(x + z))
    assert not is_proved(abs(rn(x + y, ANY) - (x + y)) <= (u - u * u) * abs(x + y))


def test_claims_that_are_only_just_false_are_not_proved():
    check_edges()


def test_what_is_said_of_a_function_is_true_of_its_values():
    random, operators = Random(0), [operator.add, operator.sub, operator.mul, operator.truediv]
    points = [Fraction(4), Fraction(5), Fraction(8), Fraction(2**20)]
    pool, sure = [(functions.at_least(points[0]), points)], 0
    for _ in range(300):
        constant = Fraction(random.randint(-6, 6), random.choice([1, 2]))
        pair = [random.choice(pool[:25]), random.choice([random.choice(pool[:8]), (constant, [constant] * 4)])]
        (a, left), (b, right), operation = *random.sample(pair, 2), random.choice(operators)
        try:
            function = operation(a, b)
        except functions.Undecided:
            continue
        pool.append((function, values := list(map(operation, left, right))))
        for compare in (operator.lt, operator.le, operator.gt, operator.ge):
            sure += compare(function, 1)
            assert not compare(function, 1) or all(compare(value, 1) for value in values)
    assert sure > 200
