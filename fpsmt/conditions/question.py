"""What `when` is asked, and the statements whose proofs answer it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from fpsmt.errors import InputError, unknown_name
from fpsmt.graph.walks import postorder, replaced
from fpsmt.logic import terms, vocabulary
from fpsmt.logic.open_format import ETA, PRECISION
from fpsmt.logic.statement import Statement
from fpsmt.readers.claims.addenda import Addenda

if TYPE_CHECKING:
    from fpsmt.machine.statement import MachineStatement

Inputs = Mapping[str, Any]


class Question:
    """A condition speaks of the `visible` variables. The claim must hold for all values of the `hidden` ones."""

    def __init__(
        self, statement: Statement | MachineStatement, on: Sequence[str], strict: bool, unnamed: Collection[str] = ()
    ) -> None:
        self.statement: Any = statement
        self.strict, self.is_machine = strict, not isinstance(statement, Statement)
        self.addenda = Addenda(statement, unnamed)
        for name in on:
            if name not in self.addenda.inputs:
                raise unknown_name("variable of the claim", name, self.addenda.inputs)
        steps = [step for step in self.addenda.steps.values() if not isinstance(step, InputError)]
        spoken = set(on or [*self.addenda.inputs, *variables_in(steps)])  # a step may name the outcome of a choice
        spoken |= {PRECISION, ETA}
        self.visible = [key for key in statement.variables if key in spoken or key.partition(".")[0] in spoken]
        self.hidden = [key for key in statement.variables if key not in self.visible]

    def condition(self, text: str) -> Any:
        (node,) = self.addenda.read(text, "condition")
        return node

    def sufficiency(self, text: str) -> Any:
        return replace(self.statement, assumptions=(*self.statement.assumptions, self.condition(text)))

    def necessity(self, text: str, spoilers: Sequence[Inputs]) -> Any:
        """Outside the condition the claim fails: with the hidden variables, if any, as in one of the spoilers."""
        statement, condition = self.statement, self.condition(text)
        kept = tuple(part for part in statement.assumptions if variables_in([part]).isdisjoint(self.hidden))
        if self.is_machine:
            from fpsmt.machine.builders import any_of
            from fpsmt.machine.goals import MachineGoals

            fails: Any = MachineGoals(statement).fails
            cases = [self._fixed(fails, values) for values in spoilers] if self.hidden else [fails]
            declared = tuple(map(statement.variable, self.visible))
            return replace(statement, claim=any_of(condition, *cases), assumptions=kept, declared=declared)
        if not self.hidden:  # an exception makes an assumption false, so only inputs on which the claim is true count
            return Statement(condition, (*kept, statement.claim), statement.format)
        fails = vocabulary.all_of(*statement.assumptions, ~statement.claim)
        cases = [self._fixed(fails, values) for values in spoilers]
        return Statement(vocabulary.any_of(condition, *cases), kept, statement.format)

    def at(self, inputs: Inputs) -> Any:
        """The claim for all values of the hidden variables, at these values of the others."""
        statement, values = self.statement, {name: inputs[name] for name in self.visible}
        assumptions = tuple(self._fixed(part, values) for part in statement.assumptions)
        fixed = replace(statement, claim=self._fixed(statement.claim, values), assumptions=assumptions)
        return replace(fixed, declared=()) if self.is_machine else fixed

    def completed(self, inputs: Inputs) -> Inputs:
        """With a value for each variable that a derived statement has lost."""
        home = import_module("fpsmt.machine.evaluator" if self.is_machine else "fpsmt.logic.domains")
        return {name: inputs.get(name, home.some_value(kind)) for name, kind in self.statement.variables.items()}

    def _fixed(self, root: Any, values: Inputs) -> Any:
        def fix(node: Any, args: list[Any]) -> Any:
            is_fixed = node.op == "var" and node.data.name in values
            return self._constant(node, values[node.data.name]) if is_fixed else self._rebuilt(node, args)

        return replaced([root], fix)[root]

    def _constant(self, variable: Any, value: Any) -> Any:
        if not self.is_machine:
            return terms.as_term(value)
        from fpsmt.machine.builders import constant

        return constant(value, variable.type)

    def _rebuilt(self, node: Any, args: list[Any]) -> Any:
        if not self.is_machine:
            return terms.make(node.op, *args, data=node.data)
        from fpsmt.machine.terms import make

        return make(node.op, node.type, *args, data=node.data)


def variables_in(roots: Sequence[Any]) -> set[str]:
    return {node.data.name for node in postorder(roots) if node.op == "var"}
