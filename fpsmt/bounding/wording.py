"""Terms as claim text that reads back the same: the `fpsmt check` command for a bound, and a rounding in brief."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import count

from fpsmt.bounding.reference import is_undefined
from fpsmt.errors import InputError
from fpsmt.logic.domains import Domain, Floats, Integers
from fpsmt.logic.printer import precedence_of_number, to_texts
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import WRAPPERS, Node, Notation, bare, make, postorder
from fpsmt.methods.ranges.analysis.shapes import replaced
from fpsmt.numbers.format import Format
from fpsmt.numbers.text import short_text, split_power
from fpsmt.readers.text.declarations import check_name

_LONGEST_STEP = 30  # operations
_BRIEF_WIDTH = 64


def literal(value: Fraction) -> str:
    """As a decimal, if that is short."""
    mantissa, exponent = split_power(value, 10) if value else (value, 0)
    if mantissa.denominator != 1 or abs(mantissa) > 10**20:
        return short_text(value)
    decimal = Decimal(f"{mantissa}e{exponent}")
    text = format(decimal, "f" if -5 < decimal.adjusted() < 7 else "e").replace("e+", "e")
    return text if len(text) <= len(short_text(value)) + 3 else short_text(value)


def _as_decimal(node: Node) -> Notation | None:
    return Notation(text := literal(node.data), precedence=precedence_of_number(text)) if node.op == "const" else None


def is_plain_name(name: str) -> bool:
    try:
        check_name(name)
    except InputError:
        return False
    return True


def declarations(names: Mapping[Node, str], default: Format | None = None) -> list[str]:
    """The values of --var."""
    by_domain: dict[Domain, list[str]] = defaultdict(list)
    for node, name in names.items():
        by_domain[node.data.domain].append(name)
    return [",".join(group) + _type_text(domain, default) for domain, group in by_domain.items()]


def _type_text(domain: Domain, default: Format | None) -> str:
    if isinstance(domain, Floats):
        return "" if domain.format == default else f":{domain.format}"
    if not isinstance(domain, Integers):
        return ":real"
    if domain.high is None:
        return ":int" if domain.low is None else ":nat"
    return f":{domain.low}..{domain.high}"


class _Script:
    """Steps for the terms that have names, or are shared, or long; so the text grows only as the graph does."""

    def __init__(self, roots: list[Node]) -> None:
        plain = replaced(
            roots, lambda node, args: args[0] if node.op in WRAPPERS else make(node.op, *args, data=node.data)
        )
        nodes = postorder(
            (plain[root] for root in roots), lambda node: node.args[:1] if node.op == "round" else node.args
        )
        self._taken = {node.data.name for node in nodes if node.op == "var"} | _RESERVED
        self._spare = (f"t{number}" for number in count(1))
        self.variables = {node: self._variable_name(node.data.name) for node in nodes if node.op == "var"}
        wishes = {plain[node]: node.data for node in plain if node.op == "named" and not is_undefined(node)}
        uses = Counter(arg for node in nodes for arg in node.args)
        sizes: dict[Node, int] = {}
        new: dict[Node, Node] = {
            node: make("var", data=node.data._replace(name=n)) for node, n in self.variables.items()
        }
        self.steps: list[Node] = []
        for node in nodes:
            new.setdefault(node, make(node.op, *(new.get(arg, arg) for arg in node.args), data=node.data))
            sizes[node] = bool(node.args) + sum(sizes.get(arg, 0) for arg in node.args)
            is_shared = uses[node] > 1 and (sizes[node] > 2 or len(node.args) == 2 and node.op == "round")
            if node.args and node.op != "sqrt" and (node in wishes or is_shared or sizes[node] > _LONGEST_STEP):
                new[node], sizes[node] = make("named", new[node], data=self._fresh(wishes.get(node, ""))), 0
                self.steps.append(new[node])
        self.roots = [new[plain[root]] for root in roots]

    def _variable_name(self, name: str) -> str:
        is_kept = is_plain_name(name) and name not in _RESERVED
        return name if is_kept else self._fresh(re.sub(r"\W", "_", name).strip("_") + "_")

    def _fresh(self, wish: str) -> str:
        name = next(name for name in _first(wish, self._spare) if is_plain_name(name) and name not in self._taken)
        self._taken.add(name)
        return name


_RESERVED = {"abs", "rn", "ra", "ru", "rd", "rz", "ro", "ulp", "sqrt", "floor", "nearest", "faithful", "Format"}


def _first(wish: str, others: Iterator[str]) -> Iterator[str]:
    yield wish
    yield from (name for name in others)


def check_command(statement: Statement) -> str:
    """With --strict, so that it also proves that nothing overflows or divides by zero."""
    assumptions = [part for claim in statement.assumptions for part in _parts(claim)]
    script, fmt = _Script([statement.claim, *assumptions]), statement.format
    texts = to_texts([*script.roots, *(step.args[0] for step in script.steps)], fmt, _as_decimal)
    lines = [f"{step.data} = {texts[step.args[0]]}" for step in script.steps]
    words = ["fpsmt", "check", "; ".join([*lines, texts[script.roots[0]]])]
    for flag, values in (
        ("--var", declarations(script.variables, fmt)),
        ("--format", [fmt.name] if fmt else []),
        (
            "--assume",
            [" and ".join(f"({texts[c]})" if c.op in _LOOSE else texts[c] for c in script.roots[1:])]
            if assumptions
            else [],
        ),
    ):
        words += [word for value in values for word in (flag, value)]
    return shlex.join([*words, "--strict"])


_LOOSE = ("or", "implies")


def _parts(claim: Node) -> list[Node]:
    def inner(node: Node) -> tuple[Node, ...]:
        return node.args if node.op in ("and", *WRAPPERS) else ()

    return [node for node in postorder([claim], inner) if not inner(node)]


def brief(rounding: Node) -> str:
    """An operation, or what a rounding rounds, as it would be written in code."""
    name = f"{rounding.data} = " if rounding.op == "named" else ""
    argument = bare(bare(rounding).args[0]) if bare(rounding).op == "round" else rounding

    def as_code(node: Node) -> Notation | None:
        return Notation("{}", node.args[0]) if node.op == "round" else _as_decimal(node)

    texts = to_texts([argument], None, as_code)
    if argument.op == "const":
        return f"{name}the literal {texts[argument]}"
    text = texts[argument]
    for operand in argument.args:
        if len(text) > _BRIEF_WIDTH and len(whole := texts.get(operand, "")) > _BRIEF_WIDTH // 2:
            side = _BRIEF_WIDTH // 4 - 3
            text = text.replace(whole, f"[{whole[:side].strip()} ... {whole[-side:].strip()}]", 1)
    return name + (text if len(text) <= 2 * _BRIEF_WIDTH else text[: 2 * _BRIEF_WIDTH] + "...")
