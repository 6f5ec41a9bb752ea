"""Formulas over linear comparisons, and their SMT-LIB text.

pysmt would do, but to import it, check its types and print it took a third of the time of a usual proof.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal, cast

from fpsmt.logic.terms import postorder
from fpsmt.solvers.adapters import Adapter
from fpsmt.solvers.numerals import values_in

LONGEST_INLINE = 400  # characters; a longer formula gets a name, so that sharing and depth cost nothing
Connective = Literal["and", "or", "not"]


class Formula:
    """Compared by identity. One with no connective is its text: a comparison, `true` or `false`."""

    __slots__ = ("connective", "parts", "text")

    def __init__(self, connective: Connective | None, parts: tuple[Formula, ...] = (), text: str = "") -> None:
        self.connective, self.parts, self.text = connective, parts, text


def to_text(root: Formula) -> str:
    """The text of a short formula is kept with it, as lemmas share their parts."""

    def unwritten(node: Any) -> Any:
        return [part for part in node.parts if not part.text]

    names: dict[Formula, str] = {}
    bindings: list[str] = []
    for node in cast(list[Formula], postorder([] if root.text else [cast(Any, root)], unwritten)):
        text = f"({node.connective} {' '.join([part.text or names[part] for part in node.parts])})"
        if node is root:
            return "".join(bindings) + text + ")" * len(bindings)
        if len(text) <= LONGEST_INLINE and all(part.text for part in node.parts):
            node.text = text
        else:
            names[node] = f"f{len(names)}"
            bindings.append(f"(let (({names[node]} {text})) ")
    return root.text


class Script:
    def __init__(self, logic: str) -> None:
        sys.set_int_max_str_digits(0)
        self.commands = [f"(set-logic {logic})"]
        self._sent = 0

    def symbol(self, hint: str) -> str:
        """Declares a fresh one. The hint is cut down to plain characters, so that user text cannot become syntax."""
        name = f"v{len(self.commands)}_{re.sub(r'[^A-Za-z0-9]', '_', hint)[:30]}"
        self.declare(name)
        return name

    def declare(self, name: str, sort: str = "Real") -> None:
        self.commands.append(f"(declare-fun {name} () {sort})")

    def add(self, formula: Formula) -> None:
        self.commands.append(f"(assert {to_text(formula)})")

    def check(self, adapter: Adapter, effort: int | None = None) -> str:
        """sat, unsat or unknown, for all that has been added. One solver follows a script from its start."""
        adapter.run("\n".join(self.commands[self._sent :]))
        self._sent = len(self.commands)
        return adapter.check(effort)

    def text(self) -> str:
        return "\n".join(["(set-info :smt-lib-version 2.6)", *self.commands, "(check-sat)", ""])


def values_of(adapter: Adapter, symbols: Iterable[str]) -> list[Fraction]:
    """After sat."""
    names = list(symbols)
    return values_in(adapter.values(names)) if names else []
