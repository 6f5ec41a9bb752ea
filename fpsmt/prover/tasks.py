"""A statement with its labels: the unit of work, here or on another machine."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from fpsmt.errors import InputError
from fpsmt.library import in_library
from fpsmt.logic.open_format import LARGE_PRECISION, LEAST_PRECISION, any_precision
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim
from fpsmt.logic.theorem import Instance, Parameters, Theorem
from fpsmt.methods.posing import problem_of
from fpsmt.methods.problem import Problem, Wishes
from fpsmt.numbers.format import Format
from fpsmt.prover.result import Options, Result
from fpsmt.prover.strategy import engine_for
from fpsmt.readers.theorem_files import user_code

if TYPE_CHECKING:
    from fpsmt.machine.statement import MachineStatement
    from fpsmt.readers.claims.claims import ParsedClaim
    from fpsmt.readers.claims.program import Lemma

Expectation = Literal["proved", "refuted"]


@dataclass(frozen=True)
class Task:
    statement: Statement | MachineStatement
    theorem: str | None = None  # the id; None for a bare claim
    format: str | None = None
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    expected: Expectation | None = None
    unmet: tuple[str, ...] = ()  # the theorem's side conditions that this instance breaks
    notes: tuple[str, ...] = ()  # what the reader has to say of the claim
    machine_twin: Callable[[], MachineStatement | None] | None = None  # the same text as machine arithmetic
    lemmas: tuple[Lemma, ...] = ()  # to be proved first, and then assumed
    referee: Callable[[Result, Options], Result] | None = None  # has the last word on a verdict, by running the code

    def problem(self, options: Options) -> Problem:
        wishes = Wishes(options.engine, options.solver, options.strict, options.cross_check, self.expected)
        statement = self.statement
        if not isinstance(statement, Statement) and statement.libm_ulps != options.libm_ulps:
            statement = replace(statement, libm_ulps=Fraction(options.libm_ulps))
        if options.engine != "auto":
            wishes = replace(wishes, engine=engine_for(problem_of(statement, wishes), options.engine).name)
        problem = problem_of(statement, wishes)
        problem.machine_twin = self.machine_twin
        if problem.has_elementary:
            from fpsmt.numbers.balls import flint

            flint()  # once for all workers; or the refusal, if it is missing
        return problem


class Progress(NamedTuple):
    """One task that is being worked on."""

    position: int  # its index among the tasks
    task: Task
    seconds: float
    activities: tuple[str, ...]  # such as ("linear", "search")
    part_done: float | None = None  # from 0 to 1, if one of them knows where it ends
    is_shrinking: bool = False  # an input that its result will show


def text_task(claim: ParsedClaim) -> Task:
    statement = claim.statement
    fmt = statement.format.name if statement.format else None
    task = Task(statement, format=fmt, expected=claim.expected, notes=claim.notes, machine_twin=claim.machine_twin)
    return replace(task, lemmas=claim.lemmas)


def as_meant(statement: Statement) -> Statement | MachineStatement:
    """A claim written in Python is in machine arithmetic if it has a machine value in it."""
    if all(node.op != "machine" for node in statement.nodes):
        return statement
    from fpsmt.machine.api import machine_statement

    return machine_statement(statement.claim, statement.assumptions, statement.format)


def warnings_of(statement: Statement | MachineStatement) -> tuple[str, ...]:
    """Of a claim written in Python. Those of claim text come from its reader."""
    if isinstance(statement, Statement):
        return ()
    from fpsmt.readers.claims.machine_warnings import exact_arithmetic

    return tuple(exact_arithmetic([*statement.assumptions, statement.claim]))


def with_assumptions(task: Task, conditions: tuple[Claim, ...]) -> Task:
    """The task for another statement, of which no verdict is expected."""
    statement = task.statement
    if isinstance(statement, Statement):
        statement = as_meant(replace(statement, assumptions=(*statement.assumptions, *conditions)))
    else:
        from fpsmt.machine.builders import mixed

        statement = replace(statement, assumptions=(*statement.assumptions, *map(mixed, conditions)))
    return replace(task, statement=statement, expected=None)


def theorem_tasks(
    theorem: Theorem, format: Format | str | None = None, parameters: Parameters | None = None
) -> list[Task]:
    """One task at the format; with no format, one for each declared instance. `parameters` override its own."""
    declared = theorem.instances
    if format is None:
        instances = [theorem.instance(fmt, {**own, **(parameters or {})}) for fmt, own in declared]
    else:
        instances = [theorem.instance(format, parameters or {})]
    distinct = [instance for i, instance in enumerate(instances) if instance not in instances[:i]]
    return [_task(theorem, instance, instance in declared) for instance in distinct]


def _task(theorem: Theorem, instance: Instance, declared: bool) -> Task:
    if instance.format.is_open:
        return _open_task(theorem, instance, theorem.expect if declared else None)
    with user_code():
        statement, unmet = as_meant(theorem.statement(instance)), theorem.unmet(instance)
    expected, parameters = theorem.expect if declared else None, dict(instance.parameters)
    return Task(statement, theorem.id, instance.format.name, parameters, expected, unmet, warnings_of(statement))


def _open_task(theorem: Theorem, instance: Instance, expected: Expectation | None) -> Task:
    try:
        with user_code():
            instance, unmet = _from_least_precision(theorem, instance)
            statement = theorem.statement(instance)
    except InputError as error:
        refusal = f"{theorem.id} cannot be stated at p=any, where p and E are not numbers"
        refusal += ", or with emin=none" * (not instance.format.has_underflow)
        if in_library(theorem):  # only a theorem's author has a use for the line at fault
            own = theorem.instances[0].format
            raise InputError(f"{refusal}; give a definite format, such as {own}") from None
        raise InputError(f"{refusal}: {error}") from None
    return Task(statement, theorem.id, instance.format.name, dict(instance.parameters), expected, unmet)


def _from_least_precision(theorem: Theorem, instance: Instance) -> tuple[Instance, tuple[str, ...]]:
    """The open instance, started where the side conditions on p allow, and those that no precision meets."""
    radix, has_underflow = instance.format.radix, instance.format.has_underflow

    def unmet(p: int) -> tuple[str, ...]:
        low_end: dict[str, Any] = {"E": 2 * LARGE_PRECISION} if has_underflow else {"emin": "none"}
        return theorem.unmet(instance._replace(format=Format(radix=radix, p=p, **low_end)))

    always = unmet(LARGE_PRECISION)
    least = next(p for p in range(LEAST_PRECISION, LARGE_PRECISION + 1) if set(unmet(p)) <= set(always))
    return instance._replace(format=any_precision(radix, least, has_underflow)), always
