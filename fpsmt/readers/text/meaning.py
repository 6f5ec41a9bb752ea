"""Syntax trees to terms."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from fpsmt.errors import InputError
from fpsmt.logic import vocabulary
from fpsmt.logic.terms import UNARY, Claim, Node, Term, as_claim, as_term, bare, shown
from fpsmt.numbers.format import Format
from fpsmt.numbers.names import SPELLINGS, parse_format
from fpsmt.numbers.text import exact_text
from fpsmt.readers.text.descent import Descent, descend
from fpsmt.readers.text.functions import Function, Sort, find_function, is_function
from fpsmt.readers.text.literals import constant_power, literal_value
from fpsmt.readers.text.sizes import Sizes
from fpsmt.readers.text.source import Source
from fpsmt.readers.text.syntax import Tree
from fpsmt.readers.text.tokens import QUOTES

TRUTHS = {"true": True, "false": False}
_PREFIX: dict[str, tuple[Sort, Callable[..., Any]]] = {
    "-": ("number", operator.neg),
    "+": ("number", operator.pos),
    "not": ("condition", operator.invert),
}
_INFIX: dict[str, tuple[Sort, Callable[..., Any]]] = {
    "+": ("number", operator.add),
    "-": ("number", operator.sub),
    "*": ("number", operator.mul),
    "/": ("number", operator.truediv),
    "and": ("condition", vocabulary.all_of),
    "or": ("condition", vocabulary.any_of),
    "=>": ("condition", vocabulary.implies),
    "<=>": ("condition", operator.eq),
}
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
# What a name stands for. An error marks a name that cannot be used.
Scope = Mapping[str, Node | Format | InputError]


class Reader:
    """Gives the trees of one text their meaning."""

    def __init__(self, source: Source, scope: Scope, default: Format | None, sizes: Sizes) -> None:
        self._source, self._scope, self._default, self._sizes = source, scope, default, sizes

    def condition(self, tree: Tree) -> Claim:
        return as_claim(descend(self._value(tree, "condition")))

    def definition(self, tree: Tree) -> Node | Format:
        """The right side of a step."""
        name = tree.token.text
        names_format = isinstance(self._scope[name], Format) if name in self._scope else name.lower() in SPELLINGS
        if _is_format_call(tree) or (tree.kind == "leaf" and (names_format or tree.token.kind == "string")):
            return descend(self._format(tree))
        node: Node = descend(self._node(tree))
        return node

    def _value(self, tree: Tree, sort: Sort) -> Descent[Any]:
        if sort == "word":
            return tree.token.text.strip(QUOTES)
        return self._checked((yield self._node(tree)), tree, sort)

    def _checked(self, node: Node, tree: Tree, sort: Sort) -> Node:
        if sort == "condition" and not isinstance(node, Claim):
            message = "this is a number, but a condition is needed; compare it with ==, <= or another sign"
        elif sort in ("number", "number or root") and isinstance(node, Claim):
            message = "this is a condition, but a number is needed; to count it, write (1 if condition else 0)"
        elif sort != "number or root" and bare(node).op == "sqrt":
            message = "sqrt must stand directly under a rounding, as in rn(sqrt(x)); or else square both sides"
        else:
            return node
        raise self._source.error(tree.start, message)

    def _node(self, tree: Tree) -> Descent[Node]:
        sign = tree.token.text
        with self._source.blaming(tree.token.start):
            if tree.kind == "leaf":
                node = self._leaf(tree)
            elif tree.kind == "call":
                node = yield from self._call(tree)
            elif tree.kind == "chain":
                node = yield from self._chain(tree.parts)
            elif tree.kind == "if":
                then, test, otherwise = tree.parts
                node = yield from self._conditional(test, then, otherwise)
            elif tree.kind == "keyword":
                raise InputError("write == to compare; a single = names a step or a parameter of a format")
            elif sign == "**":
                node = yield from self._power(*tree.parts)
            else:
                sort, build = (_PREFIX if tree.kind == "prefix" else _INFIX)[sign]
                node = build(*(yield from self._values(tree.parts, [sort] * len(tree.parts))))
            self._sizes.admit(node)
        return node

    def _values(self, trees: Sequence[Tree], sorts: Sequence[Sort]) -> Descent[list[Any]]:
        values = []
        for tree, sort in zip(trees, sorts, strict=True):
            values.append((yield from self._value(tree, sort)))
        return values

    def _leaf(self, tree: Tree) -> Node:
        text = tree.token.text
        if tree.token.kind == "number":
            number = as_term(literal_value(text))
            return number if text.isdigit() or len(text) > 60 else shown(number, "{}", text)
        if tree.token.kind == "string":
            raise InputError("only the name of a format can stand in quotes, as in rn(x, 'binary32')")
        if text.lower() in TRUTHS:
            return as_claim(TRUTHS[text.lower()])
        found = self._scope.get(text)
        if isinstance(found, Node):
            return found
        raise found if isinstance(found, InputError) else InputError(self._not_a_value(text))

    def _not_a_value(self, name: str) -> str:
        if name in self._scope or name.lower() in SPELLINGS:
            return f"{name[:60]} is a format; it goes last in a call, as in rn(x, {name[:60]})"
        if name.lower() in ("inf", "infinity", "nan"):
            return "infinities and NaN are not values; write finite(x) to speak of overflow"
        if is_function(name):
            return f"{name} is a function; write {find_function(name).usage}"
        name = name[:60]
        nearest = [other for other in self._scope if other.lower() == name.lower()]
        nearest += get_close_matches(name, self._scope, n=1, cutoff=0.5)
        guess = f"did you mean {nearest[0][:60]!r}? If not, declare" if nearest else "declare"
        return f"{name!r} is neither a variable nor an earlier step; {guess} it with --var {name}"

    def _chain(self, parts: Sequence[Tree]) -> Descent[Node]:
        operands, signs = parts[::2], [part.token.text for part in parts[1::2]]
        first = yield from self._value(operands[0], "either" if {*signs} <= {"==", "!="} else "number")
        sort: Sort = "condition" if isinstance(first, Claim) else "number"
        values = [first, *(yield from self._values(operands[1:], [sort] * len(signs)))]
        links = [_COMPARISONS[sign](*values[i : i + 2]) for i, sign in enumerate(signs)]
        return as_claim(links[0]) if len(links) == 1 else vocabulary.all_of(*links)

    def _conditional(self, test: Tree, then: Tree, otherwise: Tree) -> Descent[Node]:
        condition, first = yield from self._values((test, then), ("condition", "either"))
        second = yield from self._value(otherwise, "condition" if isinstance(first, Claim) else "number")
        chosen: Node = vocabulary.where(condition, first, second)
        return chosen

    def _power(self, left: Tree, right: Tree) -> Descent[Node]:
        base: Term = yield from self._value(left, "number")
        exponent = yield from self._integer(right, "a power must be an integer constant; for a root, write rn(sqrt(x))")
        if value := self._sizes.constant(base):
            return shown(as_term(constant_power(value, exponent)), "{!t}^{}", base, str(exponent), precedence=UNARY)
        return base**exponent

    def _integer(self, tree: Tree, message: str) -> Descent[int]:
        value = self._sizes.constant((yield from self._value(tree, "number")))
        if value is None or value.denominator != 1:
            raise self._source.error(tree.start, message)
        return value.numerator

    def _call(self, tree: Tree) -> Descent[Node]:
        name = tree.token.text
        if _is_format_call(tree):
            raise InputError("a format goes last in a call, as in rn(x, Format(p=4, E=6))")
        if name in self._scope and not is_function(name):
            raise InputError(f"{name[:60]} is not a function; for a product, write {name[:60]}*(...)")
        function = find_function(name)
        sorts = function.parameters
        if function.repeats:
            sorts += sorts[-1:] * (len(tree.parts) - len(sorts))
        operands, rest = tree.parts[: len(sorts)], tree.parts[len(sorts) :]
        if len(operands) < len(sorts) or (rest and not function.takes_format):
            raise InputError(f"wrong number of arguments; write {function.usage}")
        if function.build is vocabulary.where:
            return (yield from self._conditional(*operands))
        arguments = yield from self._values(operands, sorts)
        if function.takes_format:
            arguments.append((yield from self._format_argument(function, rest)))
        node: Node = function.build(*arguments)
        return node

    def _format_argument(self, function: Function, trees: Sequence[Tree]) -> Descent[Format]:
        if not trees:
            if self._default is None:
                raise InputError(f"say which format is meant: add --format binary32, or write {function.usage}")
            return self._default
        first = trees[0]
        if first.kind == "keyword" and first.token.text not in ("fmt", "format"):
            return (yield from self._described_format(trees))
        if len(trees) > 1:
            raise self._source.error(trees[1].start, f"too many arguments; write {function.usage}")
        return (yield from self._format(first.parts[0] if first.kind == "keyword" else first))

    def _format(self, tree: Tree) -> Descent[Format]:
        if _is_format_call(tree):
            if len(tree.parts) == 1 and tree.parts[0].kind != "keyword":
                inner: Format = yield self._format(tree.parts[0])
                return inner
            with self._source.blaming(tree.start):
                return (yield from self._described_format(tree.parts))
        written = self._source.text[tree.start : tree.end]  # as text, since c3x-single parses as a difference
        found = self._scope.get(written)
        with self._source.blaming(tree.start):
            if isinstance(found, Format):
                return found
            if isinstance(found, InputError):
                raise found
            if found is not None and written.lower() not in SPELLINGS:
                raise InputError(f"expected a format, such as binary32, but {written[:60]} is not one")
            return parse_format(written.strip(QUOTES))

    def _described_format(self, trees: Sequence[Tree]) -> Descent[Format]:
        items = []
        for tree in trees:
            if tree.kind != "keyword":
                raise self._source.error(tree.start, "write a format's parameters as in Format(p=4, emin=-2, emax=3)")
            (argument,) = tree.parts
            value = argument.token.text
            if value.lower() not in TRUTHS:
                number = yield from self._integer(argument, "a format's parameter must be an integer constant")
                value = exact_text(Fraction(number))
            items.append(f"{tree.token.text}={value}")
        return parse_format(",".join(items)) if items else Format()


def _is_format_call(tree: Tree) -> bool:
    return tree.kind == "call" and tree.token.text.lower() == "format"
