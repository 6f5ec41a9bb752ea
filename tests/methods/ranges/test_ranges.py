import os
from fractions import Fraction

import pytest

from fpsmt import Format
from fpsmt.graph.walks import postorder
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.goals import Goals, negated, variables_of
from fpsmt.logic.terms import Claim, Term
from fpsmt.methods.ranges.splitting import is_ruled_out
from fpsmt.prover.decide import decide
from fpsmt.prover.result import Options
from tests.support.claims import random_statement
from tests.support.enumeration import all_inputs

pytestmark = pytest.mark.slow

SCALE = int(os.environ.get("FPSMT_TEST_SCALE", 1))
SQUARINGS = "a = rn(a*a); " * 200


@pytest.mark.parametrize(
    "claim", ["a < 1e90000", SQUARINGS + "a >= 0", "rn(" * 1500 + "a" + ")" * 1500 + " == a"], ids=len
)
def test_a_huge_but_easy_claim_is_proved(task, claim):
    assert decide(task(claim, "a", "binary64"), Options()).verdict == "proved"


@pytest.mark.parametrize(
    "claim",
    [SQUARINGS + "a > 0", SQUARINGS + "a <= 1e20000", "a*1e-80000 >= 0", "abs(a)*1e-80000 <= 0", "a < 65504"],
    ids=len,
)
def test_ends_that_are_reached_or_too_long_rule_nothing_out(task, claim):
    statement = task(claim.replace("rn(a*a)", 'rn(a*a, "p=11,E=24")'), "a", "binary16").statement
    assert not is_ruled_out(Goals(statement).fails)


@pytest.mark.parametrize("infinite", [False, True])
def test_no_value_that_a_random_term_takes_is_ruled_out(infinite):
    assert check_values(range((2 if infinite else 12) * SCALE), infinite) > 50


def check_values(seeds, infinite):
    """Returns how many values that are far off were ruled out."""
    excluded = 0
    for seed in seeds:
        goal = Goals(random_statement(seed, infinite)).fails
        inputs = list(all_inputs(variables_of(goal)))
        for assignment in (*inputs[:: len(inputs) // 6 + 1], inputs[-1]):
            for node in postorder([goal]):
                value = evaluate(node, assignment)
                if isinstance(node, Claim) and isinstance(value, bool):
                    assert not is_ruled_out(node if value else negated(node)), (seed, node)
                elif isinstance(node, Term) and isinstance(value, Fraction):
                    assert not is_ruled_out((node == value) & (node <= value) & ~(node < value)), (seed, node)
                    excluded += is_ruled_out(node == value + 10**9)
    return excluded


def test_ranges_also_settle_vacuity_and_exceptions(task):
    assert decide(task("a < 0", "a", "binary64", ["a > 1e90000"]), Options()).verdict == "vacuous"
    result = decide(task("rn(a/3) < 1e90000", "a", "binary64"), Options())
    assert (result.verdict, result.assumes) == ("proved", ())


def test_only_a_rounding_to_the_same_format_is_dropped(task):
    def roundings(claim):
        return [n.data.format for n in postorder([Goals(task(claim).statement).fails]) if n.op == "round"]

    assert roundings("ru(rn(a + b)) < a") == [Format("binary32").unbounded]
    assert len(roundings("rn(rn(a + b, binary64)) < a")) == 2
