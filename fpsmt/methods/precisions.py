"""Statements at p=any. One proof covers every precision; inputs are looked for at definite ones, the least first."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice

from fpsmt.logic.domains import some_value
from fpsmt.logic.evaluator import Evaluator, Inputs
from fpsmt.logic.open_format import ETA, LEAST_PRECISION, PRECISION, Opening, any_precision, instantiated, opening
from fpsmt.logic.statement import Statement
from fpsmt.logic.theorem import Instance, Theorem
from fpsmt.methods.search import deep_search, quick_probe
from fpsmt.methods.search.clues import Clues, magnitude
from fpsmt.methods.search.moves import Trial
from fpsmt.numbers.format import Format
from fpsmt.prover.evidence import Question, Witness, goal_of, question_answered

_LARGE = 64  # a precision at which side conditions such as p >= 24 are met
_SEARCH_TRIALS = 1500


def from_least_precision(theorem: Theorem, instance: Instance) -> tuple[Instance, tuple[str, ...]]:
    """The open instance, started where the side conditions on p allow, and those that no precision meets."""
    radix = instance.format.radix

    def unmet(p: int) -> tuple[str, ...]:
        return theorem.unmet(instance._replace(format=Format(radix=radix, p=p, E=2 * _LARGE)))

    always = unmet(_LARGE)
    least = next(p for p in range(LEAST_PRECISION, _LARGE + 1) if set(unmet(p)) <= set(always))
    return instance._replace(format=any_precision(radix, least)), always


def at_its_precision(statement: Statement, assignment: Inputs) -> tuple[Statement, dict[str, Fraction]]:
    """The definite statement that a witness belongs to, and its inputs."""
    if PRECISION not in assignment:
        if statement.format and statement.format.is_open:  # but the claim does not depend on it
            unused = Opening(statement.format.radix, LEAST_PRECISION)
            statement = instantiated(statement, unused.values(unused.least, 0))
        return statement, dict(assignment)
    inputs = {name: value for name, value in assignment.items() if name not in (PRECISION, ETA)}
    return instantiated(statement, {name: assignment[name] for name in (PRECISION, ETA)}), inputs


def probe(statement: Statement, strict: bool) -> Iterator[Witness]:
    """Inputs to which the statement applies, or that raise. Counterexamples wait their turn in `climb`."""
    open_range = _range(statement)
    for p, E in ((open_range.least, 0), (_LARGE + open_range.least, 4 * _LARGE)):
        fixed = instantiated(statement, parameters := open_range.values(p, E))
        found = _witnesses(fixed, islice(quick_probe(fixed), 150), strict, "probing")
        yield from (w._replace(assignment={**w.assignment, **parameters}) for w in found if w.question != "claim")


def climb(statement: Statement, question: Question, strict: bool, solver: str) -> Iterator[Witness]:
    """Search each precision in turn, with a few least exponents, until the question has a witness."""
    open_range = _range(statement)
    first = range(open_range.least, open_range.least + 10)
    depth = _depth(instantiated(statement, open_range.values(open_range.least, 0)), open_range.radix)
    for p in (*first, *(p for p in (16, 24, 53, 64, 113) if p > first[-1])):
        for E in (0, 1, 2, 3 * p + 3, *([depth + p] if depth > 2 * p + 3 else [])):
            fixed = instantiated(statement, parameters := open_range.values(p, E))
            searched = islice(deep_search(fixed), _SEARCH_TRIALS) if fixed.variables else ()
            trials = chain(quick_probe(fixed), searched, _solved(fixed, question, strict, solver))
            for witness in _witnesses(fixed, trials, strict, "search"):
                if witness.question in (question, "claim"):
                    yield witness._replace(assignment={**witness.assignment, **parameters})
                    return


def _depth(statement: Statement, radix: int) -> int:
    """An E that reaches below every constant and every format of the statement."""
    clues = Clues(statement)
    return max(-magnitude(value, radix) for value in clues.limits + clues.constants) + 1


def _range(statement: Statement) -> Opening:
    found = opening(statement)
    assert found is not None
    return found


def _solved(statement: Statement, question: Question, strict: bool, solver: str) -> Iterator[Trial]:
    from fpsmt.methods.linear.search import find_briefly

    if (found := find_briefly(goal_of(statement, question, strict), solver)) is not None:
        inputs = {name: found.get(name, some_value(domain)) for name, domain in statement.variables.items()}
        yield Trial(inputs, Evaluator(statement)(inputs))


def _witnesses(statement: Statement, trials: Iterator[Trial], strict: bool, method: str) -> Iterator[Witness]:
    evaluator, seen = Evaluator(statement), set()
    for inputs, evaluation in trials:
        question = question_answered(evaluation, strict)
        if question and question not in seen and evaluator.admits(inputs):
            seen.add(question)
            yield Witness(question, method, inputs)
