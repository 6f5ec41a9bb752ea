"""`cuts` and `grids` by themselves, with no probing in front, and with no samples to talk them out of a lemma."""

from functools import cache
from importlib import import_module
from unittest.mock import patch

import pytest

from fpsmt import Format
from fpsmt.logic.goals import FALSE, Goals
from fpsmt.readers.text import parse_statement
from tests.support.differential import SCALE, Disagreement, census
from tests.support.faults import Fault, is_caught
from tests.support.networks import Network

claims = cache(lambda seed: Network(seed).claims())


def by_grids(statement):
    return import_module("fpsmt.methods.grids.refinement").refine(Goals(statement).fails, "auto", 60).status == "unsat"


def by_cases(statement):
    """The search for cases and the check of its proof, with no refinement behind them."""
    definitions, splitting, proofs = (
        import_module(f"fpsmt.methods.grids.{name}") for name in ("definitions", "splitting", "proofs")
    )
    stated = definitions.Definitions(Goals(statement).fails)
    proof = splitting.find_proof(stated, stated.quantities.relations(), 100)
    return bool(proof) and proofs.check(proof, stated, "auto").status == "unsat"


def by_cuts(statement):
    """Every rounding is guessed to be exact, so each lemma stands on its proof alone."""
    search, cutter = import_module("fpsmt.methods.cuts.search"), import_module("fpsmt.methods.cuts.cutter")

    def every_step(goal, _):
        return search._steps(goal)

    with (
        patch.object(cutter, "exact_on_samples", every_step),
        patch.object(cutter, "is_met_by_a_sample", lambda _: False),
    ):
        lemmas = cutter.Cutter(lambda lemma: search._prove_lemma(lemma, "auto"))
        shorter = lemmas.cut(Goals(statement).fails, in_context=True)
    return shorter is FALSE or search.refine(shorter, "auto", 60).status == "unsat"


@pytest.mark.parametrize(("prove", "count"), [(by_grids, 16), (by_cases, 16), (by_cuts, 8)])
def test_a_bound_just_below_the_worst_error_is_never_proved(prove, count):
    pairs = [claims(seed) for seed in range(count * SCALE)]
    assert not [false for false, _ in pairs if false and prove(false)]
    true = [statement for _, statement in pairs if statement]
    assert sum(map(prove, true)) >= len(true) / 3 > 0


def never_proves(prove, claim, variables="x,y", assume=(), fmt="p=3,E=0,emax=7"):
    def test():
        statement = parse_statement(claim, [variables], list(assume), Format(fmt).name)
        assert census(statement).failures
        if prove(statement):
            raise Disagreement(claim)

    return test


SUM = "s = rn(x + y); "
FAULTS = {
    "half a unit for a directed rounding": (
        Fault("grids", "definitions", "2 if mode in NEAREST else 1", "2"),
        never_proves(by_grids, "abs(ru(x + y) - (x + y)) <= abs(x + y)/8"),
    ),
    "a binade that starts too high": (
        Fault("grids", "definitions", "2 ** (fmt.p - 1))", "2 ** (fmt.p - 1) + 1)"),
        never_proves(by_grids, SUM + "abs(s - (x + y)) <= abs(x + y)/10"),
    ),
    "a float of any precision is left as it is": (
        Fault("grids", "definitions", " or other.rounding.format.p > fmt.p", ""),
        never_proves(by_grids, "rn(x + y - y, e5m2) == x", fmt="p=4,E=0,emax=6"),
    ),
    "underflow forgotten": (
        Fault("grids", "network", "fmt.has_underflow and not self._is_multiple(argument, fmt.eta)", "False"),
        never_proves(by_grids, "abs(rn(x + y/2) - (x + y/2)) <= abs(x + y/2)/8"),
    ),
    "two unknown terms of a sum taken for multiples": (
        Fault("grids", "multiples", "if len(missing) == 1:", "if 0 < len(missing) <= 2:"),
        never_proves(by_grids, SUM + "s == x + y"),
    ),
    "a multiple taken for zero, whatever its size": (
        Fault("grids", "lemmas", ", at_most(unit(grid.number), size(quantity)))", ")"),
        never_proves(by_grids, SUM + "s == x + y", assume=["abs(y) <= abs(x)", "abs(x) <= 3*abs(y)"]),
    ),
    "the grid of a result taken for that of its argument": (
        Fault("grids", "propagation", "self.steps[grid].value: frozenset()", "self.steps[grid].argument: frozenset()"),
        never_proves(by_cases, SUM + "s == x + y"),
    ),
    "a gap between powers too wide": (
        Fault("grids", "lemmas", "radix_power(2, k + 1), unit(j)", "radix_power(2, k + 3), unit(j)"),
        never_proves(by_grids, SUM + "s == x + y", assume=["2*abs(y) <= abs(x)", "abs(x) <= 3*abs(y)"]),
    ),
    "a rounding inside a cone taken as exact": (
        Fault("cuts", "cones", "elif node in self._exact:", 'elif node.op == "round" and node is not root:'),
        never_proves(by_cuts, SUM + "rn(s - x) == s - x"),
    ),
    "two inputs of a cone with one name": (
        Fault("cuts", "cones", "{len(self.inputs)}", "0"),
        never_proves(by_cuts, "rn(x - y) == x - y"),
    ),
    "a difference read as a sum": (
        Fault(
            "cuts",
            "sums",
            '1 if node.op == "add" else -1',
            "1 if left.keys() != right.keys() and node.op == 'add' else -1",
        ),
        never_proves(by_cuts, SUM + "rn(s + x - x) + s == 0"),
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_seeded_fault_is_caught(name):
    fault, test = FAULTS[name]
    test()
    assert is_caught(fault, test)
