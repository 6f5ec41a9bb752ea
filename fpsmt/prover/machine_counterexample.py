"""A counterexample to a claim in machine arithmetic."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from fpsmt.machine.data import Datum
from fpsmt.machine.evaluator import Evaluation, Evaluator
from fpsmt.machine.statement import MachineStatement
from fpsmt.prover.result import Counterexample


class MachineCounterexample(Counterexample):
    """`assignment` has a Datum, an int, a Fraction or a bool for each variable of the statement."""

    statement: MachineStatement  # type: ignore[assignment]

    @cached_property
    def evaluation(self) -> Evaluation:  # type: ignore[override]
        return Evaluator(self.statement)(self.assignment)

    @property
    def inputs(self) -> dict[str, Any]:
        """The value of each of the user's variables: a Fraction, or one of the floats inf, -inf, nan and -0.0."""
        return {name: _public(value) for name, value in self.assignment.items() if not name.startswith("#")}

    @property
    def pairs(self) -> dict[str, tuple[int, int]]:
        return {}

    @property
    def exception(self) -> None:
        return None

    def __str__(self) -> str:
        return ", ".join(f"{name} = {self.assignment[name]}" for name in self.inputs) or "no inputs"

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return MachineCounterexample, (self.statement, self.assignment)


def _public(value: Any) -> Fraction | float:
    if not isinstance(value, Datum):
        return Fraction(value)
    is_special = value.kind != "finite" or (value.is_zero and value.negative)
    return float(str(value)) if is_special else value.value
