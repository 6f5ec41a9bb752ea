"""What one check-sat asks, and its outcome."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from fpsmt.readers.smtlib.nodes import Model, Node, cone
from fpsmt.readers.smtlib.printing import definitions, reference
from fpsmt.readers.smtlib.sorts import REAL, STANDARD_FLOATS

LOGIC = "QF_BVFP"
NOT_LINEAR = "the arithmetic on reals is not linear, which is outside QF_FPLRA"


class Outcome(NamedTuple):
    status: Literal["sat", "unsat", "unknown"]
    model: Model = {}  # for `sat`; it has been replayed
    reason: str = ""  # for `unknown`


class Query:
    def __init__(self, assertions: Sequence[Node]) -> None:
        self.assertions = assertions
        self.nodes = cone(assertions)

    @property
    def suits_a_solver(self) -> bool:
        """Whether it has no reals, and only the formats that solvers are trusted with."""
        sorts = {node.sort for node in self.nodes}
        return REAL not in sorts and all(sort in STANDARD_FLOATS.values() for sort in sorts if sort.is_float)

    def script(self) -> str:
        """The same terms in the same order, since a solver's time turns on both."""
        assertions = [f"(assert {reference(node)})" for node in self.assertions]
        return "\n".join([f"(set-logic {LOGIC})", *definitions(self.nodes), *assertions, ""])


def is_linear(node: Node) -> bool:
    """Whether this one operation is within linear real arithmetic."""
    if node.op == "*":
        return any(arg.op == "literal" for arg in node.args)
    return node.op != "/" or (node.args[1].op == "literal" and node.args[1].value != 0)
