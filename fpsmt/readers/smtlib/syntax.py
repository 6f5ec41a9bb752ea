"""The small parts of SMT-LIB's syntax: symbols, numerals, literals and lists of pairs."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fpsmt import limits
from fpsmt.errors import InputError
from fpsmt.readers.sexpressions import Expression, Group, PlacedError, head, word
from fpsmt.readers.smtlib.nodes import Node, literal
from fpsmt.readers.smtlib.sorts import REAL, vector_sort

_LITERAL = re.compile(r"#b(?P<binary>[01]+)|#x(?P<hexadecimal>[0-9a-fA-F]+)|(?P<real>[0-9]+(\.[0-9]+)?)")


class Identifier(NamedTuple):
    name: str
    indices: tuple[int, ...] = ()


def symbol(expression: Expression) -> str:
    if isinstance(expression, Group) or expression.kind == "string" or re.match(r"[0-9#:]", word(expression)):
        raise PlacedError("a name is expected here", expression.place)
    return expression.text


def numeral(expression: Expression) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", word(expression)):
        raise PlacedError("a whole number of at most 18 digits is expected here", expression.place)
    return int(word(expression))


def items(expression: Expression) -> list[Expression]:
    if not isinstance(expression, Group):
        raise PlacedError("a list in brackets is expected here", expression.place)
    return expression.items


def bindings(expression: Expression) -> dict[str, Expression]:
    """The pairs of `((x e) (y f))`."""
    pairs: dict[str, Expression] = {}
    for pair in items(expression):
        if len(items(pair)) != 2:
            raise PlacedError("a name and one expression are expected in these brackets", pair.place)
        name, meaning = items(pair)
        if symbol(name) in pairs:
            raise PlacedError(f"{symbol(name)[:60]} is bound twice", name.place)
        pairs[symbol(name)] = meaning
    return pairs


def identifier(expression: Expression) -> Identifier:
    if head(expression) == "_" and len(items(expression)) > 2:
        _, name, *indices = items(expression)
        return Identifier(symbol(name), tuple(map(numeral, indices)))
    return Identifier(symbol(expression))


def written_literal(expression: Expression) -> Node | None:
    """A number or a bit-vector, if that is what this is. A numeral is a real, since the logics have no integers."""
    if head(expression) == "_":
        name, indices = identifier(expression)
        if re.fullmatch(r"bv[0-9]+", name) and len(indices) == 1:
            sort = vector_sort(indices[0])
            return literal(sort, int(_number(name[2:])) % 2**sort.width)
    if not (match := _LITERAL.fullmatch(word(expression))):
        return None
    if digits := match["binary"]:
        return literal(vector_sort(len(digits)), int(digits, 2))
    if digits := match["hexadecimal"]:
        return literal(vector_sort(4 * len(digits)), int(digits, 16))
    return literal(REAL, _number(match["real"]))


def _number(digits: str) -> Fraction:
    if len(digits) > limits.MAX_TEXT_CONSTANT_BITS // 3:
        raise InputError(f"a number has more than {limits.MAX_TEXT_CONSTANT_BITS // 3} digits")
    return Fraction(Decimal(digits))  # `int` refuses long numbers
