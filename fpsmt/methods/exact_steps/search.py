"""Decides a goal: shortens it by lemmas, and hands what is left to the method that suits it."""

from fpsmt.errors import InputError
from fpsmt.graph.walks import postorder
from fpsmt.logic.goals import FALSE
from fpsmt.logic.terms import Claim, Node
from fpsmt.methods.exact_steps.cones import has_a_product
from fpsmt.methods.exact_steps.cutter import Cutter
from fpsmt.methods.interface import Answer
from fpsmt.methods.linear_relaxation import search as linear
from fpsmt.methods.reductions.record import Record
from fpsmt.methods.reductions.splitting import parts
from fpsmt.methods.rounded_sums import refinement as sums

ENDLESS, LEMMA_ROUNDS = 10**9, 40
FEW_STEPS = 3  # in a lemma that the linear engine is asked to prove


def solve(goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
    """`unsat` or `unknown`: an input that meets a shortened goal need not meet this one."""
    record = Record()
    if Search(solver, record, needs_queries=keep_scripts).is_ruled_out(goal):
        return record.proof(keep_scripts)
    return Answer("unknown", detail="its lemmas do not settle the claim")


def export(goal: Claim) -> str:
    raise InputError("a proof by cuts is many queries, and not one; export that of another engine")


class Search:
    """Its proofs go into the record."""

    def __init__(self, solver: str, record: Record, needs_queries: bool = True) -> None:
        """With `needs_queries`, it leaves out the error analysis of `ranges`, which no solver confirms."""
        self._solver, self._record, self._needs_queries = solver, record, needs_queries
        self._linear, self.cutter = linear.Search(solver, record), Cutter(self._prove_lemma, record)

    def is_ruled_out(self, goal: Claim) -> bool:
        pieces = list(parts(goal, self._record)) if rounds_to_odd(goal) else []
        if len(pieces) > 1:  # a later conclusion may need an earlier one for its cut
            return all(self._by_cuts(weaker) or self._by_linear(part) for weaker, part in pieces)
        return self._by_cuts(goal)

    def _by_cuts(self, goal: Claim) -> bool:
        shorter = self.cutter.cut(goal)
        if shorter is FALSE or (shorter is not goal and self._by_ranges(shorter)):
            return True
        if not rounds_to_odd(shorter):
            shorter = self.cutter.cut(shorter, in_context=True)
        if shorter is FALSE or (
            _is_of_sums(shorter) and sums.is_ruled_out(shorter, self._solver, ENDLESS, self._record)
        ):
            return True
        if shorter is goal:  # the other engines are at work on this very goal
            return False
        return (_has_products(shorter) and self._by_chains(shorter)) or self._by_linear(shorter)

    def _by_ranges(self, goal: Claim) -> bool:
        from fpsmt.methods.ranges.sums.balance import is_outweighed

        return not self._needs_queries and is_outweighed(goal) and self._record.closes(goal, Answer("unsat"))

    def _by_chains(self, goal: Claim) -> bool:
        from fpsmt.methods.rounded_products import proof as chains

        return chains.decide(goal, self._solver, self._record).status == "unsat"

    def _by_linear(self, goal: Claim) -> bool:
        return self._linear.decide(goal).status == "unsat"

    def _prove_lemma(self, goal: Claim) -> bool:
        if len(_steps(goal)) <= FEW_STEPS and not _is_of_sums(goal):
            return self._linear.is_impossible(goal, linear.STEP)
        return sums.is_ruled_out(goal, self._solver, LEMMA_ROUNDS, self._record)


def _steps(goal: Claim) -> list[Node]:
    return [node for node in postorder([goal]) if node.op == "round"]


def _is_of_sums(goal: Claim) -> bool:
    return not _has_products(goal) and not rounds_to_odd(goal)


def _has_products(goal: Claim) -> bool:
    return any(has_a_product(step.args[0]) for step in _steps(goal))


def rounds_to_odd(goal: Claim) -> bool:
    return any(step.data.mode == "ro" for step in _steps(goal))
