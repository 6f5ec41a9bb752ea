"""What is stated at once: the goal, and the bounds that each float and rounding obeys. Nearly all of it is convex."""

from collections.abc import Iterator

from fpsmt.logic.terms import Claim, Node
from fpsmt.methods.grids.formulas import ZERO, at_most, either, is_zero, signed, size, times, unit
from fpsmt.methods.grids.network import Network
from fpsmt.methods.grids.quantities import Quantities, Step
from fpsmt.solvers.numerals import real_text

NEAREST = ("rn", "ra", "nearest")
_CONNECTIVES = {"lt": "<", "le": "<=", "not": "not", "and": "and", "or": "or"}


class Definitions:
    def __init__(self, goal: Claim) -> None:
        self.network = Network(goal)
        self.quantities = Quantities(self.network)
        self.truths: list[str] = []  # the Boolean unknowns
        self.facts = list(self._claims(goal))  # which add quantities, so they come first
        for step in self.quantities.steps:
            self.facts += [*_binade(step), *_error(step), *self._nearer_floats(step)]
        self.facts += [at_most(ZERO, size(number)) for number in range(len(self.quantities.forms))]
        self.facts.append(is_zero(size(0)))

    def _claims(self, goal: Claim) -> Iterator[str]:
        forms, names = self.network.forms, {}
        for node in self.network.nodes:
            args = [signed(forms[arg]) if arg in forms else names[arg] for arg in node.args]
            if node.op == "abs":
                yield f"(= {signed(forms[node])} {size(self.quantities.of(forms[node.args[0]]))})"
            elif node.op == "ite":
                yield f"(ite {args[0]} {self._same(node, node.args[1])} {self._same(node, node.args[2])})"
            elif node not in forms:
                names[node] = f"b{len(self.truths)}"
                self.truths.append(names[node])
                if meaning := self._meaning(node, args):
                    yield f"(= {names[node]} {meaning})"
        yield names[goal]

    def _meaning(self, node: Node, args: list[str]) -> str | None:
        if node.op in _CONNECTIVES:
            return f"({_CONNECTIVES[node.op]} {' '.join(args)})"
        if node.op == "eq":
            return self._same(*node.args)
        if node in self.network.tests:
            return is_zero(size(self.quantities.of(self.network.tests[node].error)))
        return str(node.data).lower() if node.op == "truth" else None

    def _same(self, left: Node, right: Node) -> str:
        return is_zero(size(self.quantities.of(self.network.forms[left] - self.network.forms[right])))

    def _nearer_floats(self, step: Step) -> Iterator[str]:
        """A float is left as it is, and no float is nearer to the argument than a nearest one."""
        argument, _, fmt, mode, may_underflow = step.rounding
        for other in self.quantities.steps:
            if step.is_float or may_underflow or other.rounding.format.p > fmt.p:
                continue
            for difference in (argument - other.rounding.value, argument + other.rounding.value):
                distance = self.quantities.find(difference)
                if distance == 0 or (distance not in (None, step.error) and mode in NEAREST):
                    yield at_most(size(step.error), size(distance or 0))


def _binade(step: Step) -> Iterator[str]:
    fmt, spacing = step.rounding.format, unit(step.number)
    least, top = times(2 ** (fmt.p - 1), spacing), times(2**fmt.p, spacing)
    yield at_most(real_text(fmt.eta) if step.rounding.may_underflow else ZERO, spacing)
    is_subnormal = [at_most(spacing, real_text(fmt.eta))] if step.rounding.may_underflow else []
    for quantity in dict.fromkeys((step.argument, step.value)):
        yield either(*is_subnormal, at_most(least, size(quantity)))
        yield at_most(size(quantity), times(2**fmt.p - 1, spacing) if step.is_float else top)


def _error(step: Step) -> Iterator[str]:
    if step.is_float:
        return
    mode = step.rounding.mode
    yield at_most(times(2 if mode in NEAREST else 1, size(step.error)), unit(step.number))
    if mode == "rz":
        yield at_most(size(step.value), size(step.argument))
    elif mode in ("ru", "rd"):
        yield at_most(ZERO, signed(step.rounding.error if mode == "ru" else -step.rounding.error))
