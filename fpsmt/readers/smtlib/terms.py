"""From an s-expression to a node. The work still to do is kept in a list, so depth costs no stack."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial

from fpsmt.errors import InputError
from fpsmt.readers.sexpressions import Atom, Expression, Group, Place, PlacedError, head, word
from fpsmt.readers.smtlib.context import Context
from fpsmt.readers.smtlib.nodes import Function, Node, apply, cone
from fpsmt.readers.smtlib.signatures import OPERATORS
from fpsmt.readers.smtlib.sorts import Sort
from fpsmt.readers.smtlib.syntax import Identifier, bindings, identifier, symbol, written_literal

_BINDERS = ("forall", "exists", "match", "lambda")


def read_term(
    expression: Expression, context: Context, sort: Sort | None = None, parameters: Mapping[str, Node] | None = None
) -> Node:
    """The term, which must be of `sort` if one is given."""
    reader = _Reader(context, parameters or {})
    node = reader.read(expression)
    if sort is not None and node.sort != sort:
        raise PlacedError(f"this is a {node.sort}, where a {sort} is expected", expression.place)
    for name, labelled in reader.labels:
        context.define(name, labelled)
        context.labelled[name] = labelled
    return node


def labels_of(expression: Expression) -> list[str]:
    """The names that `(! term :named name)` gives."""
    if not isinstance(expression, Group) or head(expression) != "!":
        return []
    attributes = expression.items[2:]
    return [symbol(value) for key, value in zip(attributes, attributes[1:], strict=False) if word(key) == ":named"]


class _Reader:
    def __init__(self, context: Context, parameters: Mapping[str, Node]) -> None:
        self._context, self._parameters = context, set(parameters.values())
        self._bound = defaultdict(list, {name: [node] for name, node in parameters.items()})  # innermost last
        self._steps: list[tuple[Callable[[], None], Place]] = []  # the next one last
        self._results: list[Node] = []
        self.labels: list[tuple[str, Node]] = []

    def read(self, expression: Expression) -> Node:
        self._read_next([expression])
        while self._steps:
            step, place = self._steps.pop()
            try:
                step()
            except PlacedError:
                raise
            except InputError as error:
                raise PlacedError(str(error), place) from None
        return self._results.pop()

    def _read_next(self, expressions: list[Expression]) -> None:
        self._steps += [(partial(self._start, expression), expression.place) for expression in reversed(expressions)]

    def _take(self, count: int) -> list[Node]:
        return [self._results.pop() for _ in range(count)][::-1]

    def _start(self, expression: Expression) -> None:
        if node := written_literal(expression):
            self._results.append(node)
        elif isinstance(expression, Atom) or head(expression) == "_":
            self._apply(identifier(expression), 0)
        elif len(expression.items) < 2 and head(expression) not in ("and", "or"):
            raise InputError("an operator and its operands are expected in these brackets")
        else:
            self._start_group(expression)

    def _start_group(self, group: Group) -> None:
        first, *rest = group.items
        finish: Callable[[], None]
        match word(first), rest:
            case "let", [pairs, body]:
                meanings = bindings(pairs)
                finish, operands = partial(self._enter, list(meanings), body), list(meanings.values())
            case "as", [term, sort]:
                finish, operands = partial(self._require, self._context.sort(sort)), [term]
            case "!", [term, *_]:
                finish, operands = partial(self._label, labels_of(group)), [term]
            case "let" | "as", _:
                raise InputError(f"{word(first)} takes two operands")
            case binder, _ if binder in _BINDERS:
                raise InputError(f"{binder} is outside the quantifier-free logics")
            case _:
                if isinstance(first, Group) and head(first) == "as" and len(first.items) == 3:
                    self._steps.append((partial(self._require, self._context.sort(first.items[2])), group.place))
                    first = first.items[1]
                finish, operands = partial(self._apply, identifier(first), len(rest)), rest
        self._steps.append((finish, group.place))
        self._read_next(operands)

    def _enter(self, names: list[str], body: Expression) -> None:
        for name, node in zip(names, self._take(len(names)), strict=True):
            self._bound[name].append(node)
        self._steps.append((partial(self._leave, names), body.place))
        self._read_next([body])

    def _leave(self, names: list[str]) -> None:
        for name in names:
            self._bound[name].pop()

    def _require(self, sort: Sort) -> None:
        if self._results[-1].sort != sort:
            raise InputError(f"this is a {self._results[-1].sort}, not a {sort}")

    def _label(self, names: list[str]) -> None:
        node = self._results[-1]
        if names and self._parameters and not self._parameters.isdisjoint(cone([node])):
            raise InputError("a named term cannot hold a function's parameter")
        self.labels += [(name, node) for name in names]

    def _apply(self, operator: Identifier, count: int) -> None:
        name, args = operator.name, self._take(count)
        meaning = None if operator.indices else self._meaning(name)
        if meaning is None:
            if not args and not operator.indices and name not in OPERATORS:
                raise InputError(f"{name[:60]} is not declared")
            self._results.append(apply(name, *args, indices=operator.indices))
            return
        expected = [parameter.sort for parameter in meaning.parameters] if isinstance(meaning, Function) else []
        if [arg.sort for arg in args] != expected:
            raise InputError(f"{name[:60]} takes {', '.join(map(str, expected[:10])) or 'no operands'}")
        self._results.append(meaning(args) if isinstance(meaning, Function) else meaning)

    def _meaning(self, name: str) -> Node | Function | None:
        bound = self._bound.get(name)
        return bound[-1] if bound else self._context.symbols.get(name)
