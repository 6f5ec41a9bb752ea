"""A statement with its labels: the unit of work, here or on another machine."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from fpsmt.errors import InputError
from fpsmt.library import library
from fpsmt.logic.statement import Statement
from fpsmt.logic.theorem import Instance, Parameters, Theorem
from fpsmt.numbers.format import Format
from fpsmt.readers.python import user_code


@dataclass(frozen=True)
class Task:
    statement: Statement
    theorem: str | None = None  # the id; None for a bare claim
    format: str | None = None
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    expected: Literal["proved", "refuted"] | None = None
    unmet: tuple[str, ...] = ()  # the theorem's side conditions that this instance breaks


class Progress(NamedTuple):
    """One task that is being worked on."""

    position: int  # its index among the tasks
    task: Task
    seconds: float
    activities: tuple[str, ...]  # such as ("linear", "search")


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
        return _open_task(theorem, instance)
    with user_code():
        statement, unmet = theorem.statement(instance), theorem.unmet(instance)
    expected = theorem.expect if declared else None
    return Task(statement, theorem.id, instance.format.name, dict(instance.parameters), expected, unmet)


def _open_task(theorem: Theorem, instance: Instance) -> Task:
    from fpsmt.methods.precisions import from_least_precision

    try:
        with user_code():
            instance, unmet = from_least_precision(theorem, instance)
            statement = theorem.statement(instance)
    except InputError as error:
        refusal = f"{theorem.id} cannot be stated at p=any, where p and E are not numbers"
        if library().get(theorem.id) is theorem:  # only a theorem's author has a use for the line at fault
            own = theorem.instances[0].format
            raise InputError(f"{refusal}; give a definite format, such as {own}") from None
        raise InputError(f"{refusal}: {error}") from None
    return Task(statement, theorem.id, instance.format.name, dict(instance.parameters), None, unmet)
