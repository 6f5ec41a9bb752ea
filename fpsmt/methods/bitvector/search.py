"""Which queries to ask, and what their answers mean for the goal."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fpsmt import limits
from fpsmt.errors import InputError
from fpsmt.logic.domains import some_value
from fpsmt.logic.goals import variables_of
from fpsmt.logic.terms import Claim
from fpsmt.methods.bitvector.cases import cases
from fpsmt.methods.bitvector.encoder import Query
from fpsmt.methods.bitvector.facts import Facts
from fpsmt.methods.bitvector.inputs import NoWholeQuery, Window
from fpsmt.methods.bitvector.words import TooLarge
from fpsmt.methods.interface import Answer
from fpsmt.solvers.session import Session

SMALL_QUERY = 50_000  # gates; below this, windows would not find a counterexample any sooner
TOO_LARGE = "the bit-vector query would be too large, even for a few exponents; try a smaller precision"


def whole_query(facts: Facts) -> Query | None:
    """A query that covers every input, if there is one within the size limits."""
    radius = facts.reach
    with suppress(TooLarge, NoWholeQuery):
        for _ in range(3):  # the needed radius stops growing once the query has its final shape, if it has one
            query = Query(facts, Window(radius, whole=True))
            if radius >= query.w.openings.sufficient:
                return query
            radius = 2 ** query.w.openings.sufficient.bit_length() - 1
    return None


def _windows(facts: Facts, reach: int) -> Iterator[Query]:
    """Queries over growing windows, up to that radius or to the size limits."""
    radius = 4
    with suppress(TooLarge):
        while True:
            query = Query(facts, Window(min(radius, reach)))
            yield query
            if radius >= reach or not query.inputs.limits:
                return
            radius *= 8


def _ask(query: Query, solver: str, keep_scripts: bool) -> Answer:
    query.write()
    session = Session(query.script, solver)
    status = session.check()
    if status == "sat":
        inputs = query.inputs.read(lambda symbol: session.values([symbol])[0])
        if inputs is None:
            return Answer("unknown", detail="an input satisfies the query, but its exponents are too large to replay")
        return Answer("sat", inputs, solver=session.version)
    if status != "unsat":
        return Answer("unknown", detail=f"{session.version} gave up on the bit-vector query", solver=session.version)
    if query.inputs.limits:
        return Answer("bounded", detail="; ".join(query.inputs.limits), solver=session.version)
    return Answer("unsat", solver=session.version, scripts=(query.script.text(),) if keep_scripts else ())


def solve(goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
    answers = []
    for case in cases(goal):
        answers.append(answer := _solve_case(Facts(case), solver, keep_scripts))
        if answer.status == "sat":
            spare = {name: some_value(domain) for name, domain in variables_of(goal).items()}
            return replace(answer, inputs={**spare, **answer.inputs})
    for status in ("unknown", "bounded"):
        if found := [answer for answer in answers if answer.status == status]:
            return replace(found[0], detail="; ".join(dict.fromkeys(answer.detail for answer in found)))
    return replace(answers[0], scripts=tuple(script for answer in answers for script in answer.scripts))


def _solve_case(facts: Facts, solver: str, keep_scripts: bool) -> Answer:
    whole = whole_query(facts)
    answer = Answer("unknown", detail=TOO_LARGE)
    if whole is None or whole.w.gates > SMALL_QUERY:
        for query in _windows(facts, facts.reach):
            if whole is not None and 4 * query.w.gates > whole.w.gates:
                break
            if (answer := _ask(query, solver, keep_scripts)).status != "bounded":
                return answer
    if whole is None:
        return answer
    answer = _ask(whole, solver, keep_scripts)
    if answer.status == "unknown" and whole.w.openings.unknowns:  # look for a solution with smaller exponents
        smaller = (_ask(query, solver, keep_scripts) for query in _windows(facts, limits.MAX_EXPONENT_BITS))
        return next((found for found in smaller if found.status == "sat"), answer)
    return answer


def export(goal: Claim) -> str:
    facts = Facts(goal)
    query = whole_query(facts) or next(reversed(list(_windows(facts, facts.reach))), None)
    if query is None:
        raise InputError(TOO_LARGE)
    query.write()
    comments = "".join(f"; only {limit.encode('ascii', 'replace').decode()}\n" for limit in query.inputs.limits)
    return comments + query.script.text()
