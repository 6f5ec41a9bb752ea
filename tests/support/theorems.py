"""A library theorem at a tiny format, judged by evaluation alone."""

import os
from dataclasses import replace
from fractions import Fraction
from random import Random

from fpsmt.library import find_theorem
from fpsmt.logic.evaluator import Evaluator
from tests.support.hypotheses import assert_hypotheses_matter, statement_of
from tests.support.search import counterexample

SAMPLES = int(300 * float(os.environ.get("FPSMT_TEST_SCALE", "1")))
COARSE = ("odd-rounding-mode", "faithful-count")  # so many variables that the reals must be few


def _statement_expected(verdict, name, fmt, parameters):
    theorem = find_theorem(name)
    instance = theorem.instance(fmt, parameters)
    assert theorem.expect == verdict
    assert not theorem.unmet(instance)
    return theorem.statement(instance)


def assert_true_at(name, fmt, parameters):
    statement = _statement_expected("proved", name, fmt, parameters)
    binades = 6 if name.startswith("odd-sum") else 3
    assert counterexample(statement, binades, cuts=2 if name in COARSE else 8) is None


def assert_false_at(name, fmt, parameters):
    assert counterexample(_statement_expected("refuted", name, fmt, parameters), cuts=8) is not None


def fails(statement, binades=4, cuts=4):
    return counterexample(statement, binades, cuts) is not None


def holds_whole(statement):
    """Searched whole, as one direction of an equivalence is idle at any one format."""
    return counterexample(replace(statement, claim=~~statement.claim), binades=3) is None


def assert_tight_at(name, fmt, excused):
    """It holds, and fails without any one hypothesis but those that are excused."""
    statement = statement_of(name, fmt)
    assert not fails(statement)
    assert_hypotheses_matter(statement, excused)


def status_at(name, fmt, inputs, **parameters):
    """What the evaluator says of the theorem on Python numbers, or on floats in hexadecimal."""
    evaluator = Evaluator(statement_of(name, fmt, **parameters))
    values = {key: Fraction(float.fromhex(v) if isinstance(v, str) else v) for key, v in inputs.items()}
    assert evaluator.admits(values)
    return evaluator(values).status


def assert_tells_apart(true_name, twin_name, fmt, inputs):
    """The twin fails on an input to which the true statement applies."""
    assert (status_at(true_name, fmt, inputs), status_at(twin_name, fmt, inputs)) == ("holds", "fails")


def assert_holds_on_samples(name, p, **parameters):
    """At a small precision random inputs come close to the worst case. A variable xl is a low word of xh."""
    evaluator, random = Evaluator(statement_of(name, f"p={p},emin=none", **parameters)), Random(p)
    statuses = set()
    for _ in range(SAMPLES):
        inputs = {}
        for variable in evaluator.statement.variables:
            mantissa = random.choice((-1, 1)) * random.randrange(2 ** (p - 1), 2**p)
            exponent = random.choice((0, 0, -1, -1, -2, -p)) - p * variable.endswith("l")
            inputs[variable] = mantissa * Fraction(2) ** exponent
        statuses.add(evaluator(inputs).status)
    assert statuses - {"idle"} == {"holds"}
