"""The immutable term graph. Equal nodes are one object, so compare them with `is` and use them as dict keys.

| op | args | data |
|---|---|---|
| const | | a Fraction |
| var | | Variable(name, domain) |
| add sub mul div neg abs floor sqrt | terms | |
| ite | claim, term, term | |
| round | the argument, then for a relation its choice variable | Rounder(mode, format) |
| ulp | term | a Format |
| circuit | terms | a Circuit: one output of a hardware operation |
| truth | | a bool |
| lt le eq | terms | |
| not and or implies | claims (`and` and `or` take any number) | |
| representable | term | a Format |
| named | term or claim | the name of a step |
| shown | term or claim | a Notation: how to print it |
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from typing import Any, NamedTuple, NoReturn, TypeVar, cast
from weakref import WeakValueDictionary

from fpsmt import limits
from fpsmt.errors import InputError
from fpsmt.logic.domains import Domain, Floats
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode
from fpsmt.numbers.text import strip_radix
from fpsmt.offers import offered

CLAIM_OPS = frozenset({"truth", "lt", "le", "eq", "not", "and", "or", "implies", "representable"})
WRAPPERS = frozenset({"named", "shown"})
# How tightly printed operators bind.
IMPLIES, OR, AND, NOT, COMPARISON, SUM, PRODUCT, UNARY, ATOM = range(9)


class Variable(NamedTuple):
    name: str  # a choice variable's name starts with "#"
    domain: Domain


class Rounder(NamedTuple):
    mode: Mode
    format: Format


class Notation:
    """A template such as "min({}, {})" and its parts: nodes, formats, strings or further notations."""

    __slots__ = ("key", "parts", "precedence", "template")

    def __init__(self, template: str, *parts: Node | Format | Notation | str, precedence: int = ATOM) -> None:
        self.template, self.parts, self.precedence = template, parts, precedence
        self.key: Hashable = (template, *(p if isinstance(p, str) else id(p) for p in parts))


class Node:
    __slots__ = ("__weakref__", "args", "data", "op")
    op: str
    args: tuple[Node, ...]
    data: Any

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a term has no truth value: write (a <= b) & (b <= c) for a <= b <= c; &, | and ~ for and, or and not;"
            " where(c, a, b) for if; and fpsmt's min and max for Python's"
        )

    def __repr__(self) -> str:
        return str(offered("to_text")(self))

    def __reduce__(self) -> tuple[Any, ...]:
        items = postorder([self], all_parts)  # flat, as pickle would recurse
        index = {item: i for i, item in enumerate(items)}
        return _rebuild, ([_row(item, index) for item in items],)


def _row(item: Any, index: dict[Any, int]) -> tuple[str, list[Any], Any]:
    """An integer stands for the item in that earlier row."""
    if isinstance(item, Notation):
        parts = [index[part] if isinstance(part, Node | Notation) else part for part in item.parts]
        return "notation", parts, (item.template, item.precedence)
    return item.op, [index[arg] for arg in item.args], index[item.data] if item.op == "shown" else item.data


def _rebuild(rows: list[tuple[str, list[Any], Any]]) -> Node:
    items: list[Any] = []
    for op, references, data in rows:
        parts = [items[part] if isinstance(part, int) else part for part in references]
        if op == "notation":
            items.append(Notation(data[0], *parts, precedence=data[1]))
        else:
            items.append(make(op, *parts, data=items[data] if op == "shown" else data))
    return cast(Node, items[-1])


class Arithmetic:
    """The exact operators, for anything that stands for a real number."""

    __slots__ = ()

    def _term(self) -> Term:
        raise NotImplementedError

    def __add__(self, other: Real) -> Term:
        return term("add", self, other)

    def __radd__(self, other: Real) -> Term:
        return term("add", other, self)

    def __sub__(self, other: Real) -> Term:
        return term("sub", self, other)

    def __rsub__(self, other: Real) -> Term:
        return term("sub", other, self)

    def __mul__(self, other: Real) -> Term:
        return term("mul", self, other)

    def __rmul__(self, other: Real) -> Term:
        return term("mul", other, self)

    def __truediv__(self, other: Real) -> Term:
        return term("div", self, other)

    def __rtruediv__(self, other: Real) -> Term:
        return term("div", other, self)

    def __neg__(self) -> Term:
        return term("neg", self)

    def __pos__(self) -> Term:
        return self._term()

    def __abs__(self) -> Term:
        return term("abs", self)

    def __pow__(self, exponent: int) -> Term:
        if type(exponent) is not int or abs(exponent) > limits.MAX_POWER:
            raise InputError(f"the power of a term must be an integer constant of at most {limits.MAX_POWER}")
        base = self._term()
        result = base if exponent else 0 * base + 1  # the base may still raise an exception
        for digit in f"{abs(exponent):b}"[1:]:
            result = result * result * base if digit == "1" else result * result
        return shown(result if exponent >= 0 else 1 / result, "{!t}^{}", base, str(exponent), precedence=UNARY)

    def __lt__(self, other: Real) -> Claim:
        return claim("lt", as_term(self), as_term(other))

    def __le__(self, other: Real) -> Claim:
        return claim("le", as_term(self), as_term(other))

    def __gt__(self, other: Real) -> Claim:
        return self._written(as_term(other) < self, ">", other)

    def __ge__(self, other: Real) -> Claim:
        return self._written(as_term(other) <= self, ">=", other)

    def __eq__(self, other: Real) -> Claim:  # type: ignore[override]
        return claim("eq", as_term(self), as_term(other))

    def __ne__(self, other: Real) -> Claim:  # type: ignore[override]
        return self._written(~(self == other), "!=", other)

    def _written(self, meaning: Claim, sign: str, other: Real) -> Claim:
        return shown(meaning, f"{{}} {sign} {{}}", as_term(self), as_term(other), precedence=COMPARISON)

    def __and__(self, other: object) -> NoReturn:
        raise InputError("& and | bind tighter than comparisons: write (a <= b) & (b <= c), with the parentheses")

    __rand__ = __or__ = __ror__ = __and__
    __hash__ = object.__hash__


class Term(Node, Arithmetic):
    """A real number that may depend on variables. Its operators are exact."""

    __slots__ = ()

    def _term(self) -> Term:
        return self


class Claim(Node):
    """A truth that may depend on variables. Combine claims with &, | and ~."""

    __slots__ = ()

    def __and__(self, other: Truth) -> Claim:
        return claim("and", self, as_claim(other))

    def __rand__(self, other: Truth) -> Claim:
        return claim("and", as_claim(other), self)

    def __or__(self, other: Truth) -> Claim:
        return claim("or", self, as_claim(other))

    def __ror__(self, other: Truth) -> Claim:
        return claim("or", as_claim(other), self)

    def __invert__(self) -> Claim:
        return claim("not", self)

    def __eq__(self, other: Truth) -> Claim:  # type: ignore[override]
        right = as_claim(other)
        return shown((self & right) | (~self & ~right), "{} <=> {}", self, right, precedence=IMPLIES)

    def __ne__(self, other: Truth) -> Claim:  # type: ignore[override]
        return ~(self == other)

    __hash__ = object.__hash__


Real = Arithmetic | Fraction | int | float | Decimal
Truth = Claim | bool
N = TypeVar("N", bound=Node)
_nodes: WeakValueDictionary[Hashable, Node] = WeakValueDictionary()


def make(op: str, *args: Node, data: Any = None) -> Node:
    """The one node with that op, those arguments and that data."""
    key = (op, data.key if op == "shown" else data, *map(id, args))
    if (node := _nodes.get(key)) is None:
        node = Claim() if op in CLAIM_OPS or (op in WRAPPERS and isinstance(args[0], Claim)) else Term()
        node.op, node.args, node.data = op, args, data
        _nodes[key] = node
    return node


def term(op: str, *args: Real, data: Any = None) -> Term:
    return cast(Term, make(op, *map(as_term, args), data=data))


def claim(op: str, *args: Node, data: Any = None) -> Claim:
    return cast(Claim, make(op, *args, data=data))


def shown(meaning: N, template: str, *parts: Node | Format | Notation | str, precedence: int = ATOM) -> N:
    """`meaning`, printed by the template. A field written {!t} is bracketed unless it is an atom."""
    return cast(N, make("shown", meaning, data=Notation(template, *parts, precedence=precedence)))


def as_term(value: Real) -> Term:
    if isinstance(value, Arithmetic):
        return value._term()
    if isinstance(value, Claim | bool):
        raise InputError("expected a number but found a condition; write where(condition, 1, 0) to count it")
    if not isinstance(value, Fraction | int | float | Decimal):
        raise InputError(f"expected a number or a term, not {type(value).__name__}")
    if isinstance(value, float):
        _check_float(value)
    if isinstance(value, Decimal) and not (value.is_finite() and abs(value.adjusted()) < limits.MAX_CONSTANT_BITS / 3):
        raise InputError("a constant must be finite and within the limit on constants")
    exact = Fraction(value)
    if max(exact.numerator.bit_length(), exact.denominator.bit_length()) > limits.MAX_CONSTANT_BITS:
        raise InputError(f"a constant is past the limit of {limits.MAX_CONSTANT_BITS} bits")
    return cast(Term, make("const", data=exact))


def _check_float(value: float) -> None:
    """0.5 and 2**-53 mean what they say; 0.1 and 1/3 have been rounded by Python already."""
    if not isfinite(value):
        raise InputError("infinities and NaN are not values")
    exact = Fraction(value)
    if exact != Fraction(repr(value)) and abs(strip_radix(exact.numerator, 2)[0]) > 2**32:
        raise InputError(
            f"the Python float {value!r} may have been rounded: write Fraction('{value!r}') for that decimal,"
            f" Fraction({value!r}) for the binary64 value, or Fraction(n, d) for a ratio"
        )


def as_claim(value: Truth) -> Claim:
    if isinstance(value, Claim):
        return value
    if isinstance(value, bool):
        return claim("truth", data=value)
    raise InputError(f"expected a condition such as x <= y, not a {type(value).__name__}")


def split_names(names: str) -> list[str]:
    words = names.replace(",", " ").split()
    if not words or not all(word.isidentifier() for word in words) or len(set(words)) < len(words):
        raise InputError(f"expected distinct variable names such as 'x y', not {names[:60]!r}")
    return words


def variable(name: str, domain: Domain) -> Term:
    return term("var", data=Variable(name, domain))


def variables(names: str, domain: Domain) -> tuple[Term, ...]:
    return tuple(variable(name, domain) for name in split_names(names))


def float_variables(names: str, fmt: Format) -> tuple[Term, ...]:
    return variables(names, Floats(fmt))


def bare(node: N) -> N:
    """The node under any names and notations."""
    while node.op in WRAPPERS:
        node = cast(N, node.args[0])
    return node


def all_parts(item: Any) -> list[Any]:
    """What a node or a notation is made of, in its meaning and in its printed form."""
    if isinstance(item, Notation):
        return [part for part in item.parts if isinstance(part, Node | Notation)]
    return [*item.args, item.data] if item.op == "shown" else list(item.args)


def postorder(roots: Iterable[Node], children: Callable[[Node], Sequence[Node]] = lambda node: node.args) -> list[Node]:
    """Each node once, after its children, left to right. Passes loop over this, so depth costs no stack."""
    order: list[Node] = []
    seen: set[Node] = set()
    parents: list[tuple[Node, Iterator[Node]]] = []  # each with its siblings that are still to come
    pending = iter(roots)
    while True:
        for node in pending:
            if node not in seen:
                seen.add(node)
                parents.append((node, pending))
                pending = iter(children(node))
                break
        else:
            if not parents:
                return order
            node, pending = parents.pop()
            order.append(node)
