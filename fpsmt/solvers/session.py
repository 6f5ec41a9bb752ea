"""pysmt formulas to SMT-LIB, and an incremental conversation with one solver."""

import re
import sys
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from pysmt.environment import Environment, pop_env, push_env
from pysmt.smtlib.printers import to_smtlib

from fpsmt.logic.terms import postorder
from fpsmt.solvers.adapters import ADAPTERS
from fpsmt.solvers.choice import choose_solver
from fpsmt.solvers.numerals import values_in

Formula = Any  # a pysmt FNode; pysmt has no type annotations


class Script:
    """A query in its own pysmt environment. Build formulas with `manager` only, and name symbols with `symbol`."""

    def __init__(self, logic: str, environment: Any = None) -> None:
        sys.set_int_max_str_digits(0)  # pysmt prints constants with str
        self.environment = environment or Environment()
        self.manager = self.environment.formula_manager
        self.logic = logic
        self.commands = [f"(set-logic {logic})"]
        self._declared: set[Formula] = set()

    def symbol(self, hint: str, sort: Any) -> Formula:
        """A fresh symbol. The hint is cut down to plain characters, so that user text cannot become syntax."""
        plain = re.sub(r"[^A-Za-z0-9]", "_", hint)[:30]
        return self.manager.Symbol(f"v{len(self.manager.symbols)}_{plain}", sort)

    def declare(self, symbols: Iterable[Formula]) -> None:
        for symbol in sorted(set(symbols) - self._declared, key=lambda symbol: symbol.node_id()):
            self._declared.add(symbol)
            self.commands.append(f"(declare-fun {symbol.symbol_name()} {symbol.symbol_type().as_smtlib()})")

    def add(self, formula: Formula) -> None:
        nodes: list[Formula] = postorder([formula], type(formula).args)
        symbols = frozenset(node for node in nodes if node.is_symbol())
        # The printer asks pysmt for these too, and pysmt would keep a set for every node: quadratic time and memory.
        self.environment.fvo.memoization[formula] = symbols
        self.declare(symbols)
        push_env(self.environment)  # the printers look up the current environment
        try:
            # SMT-LIB reserves symbols that start with a dot, which pysmt's `let` names do.
            self.commands.append(f"(assert {to_smtlib(formula, daggify=True).replace('.def_', 'def_')})")
        finally:
            pop_env()

    def text(self) -> str:
        return "\n".join(["(set-info :smt-lib-version 2.6)", *self.commands, "(check-sat)", ""])


class Session:
    """A solver that follows a growing script."""

    def __init__(self, script: Script, solver: str = "auto") -> None:
        self.script = script
        self._adapter = ADAPTERS[choose_solver(solver, script.logic)]()
        self._sent = 0
        self.version = self._adapter.version

    def check(self, effort: int | None = None) -> str:
        """sat, unsat or unknown, for all that the script has asserted so far."""
        self._adapter.run("\n".join(self.script.commands[self._sent :]))
        self._sent = len(self.script.commands)
        return self._adapter.check(effort)

    def values(self, symbols: Iterable[Formula]) -> list[Fraction]:
        """After sat, the values of declared symbols. A bit-vector is read as unsigned, a truth as 0 or 1."""
        names = [symbol.symbol_name() for symbol in symbols]
        return values_in(self._adapter.values(names)) if names else []


def check_text(text: str, solver: str) -> tuple[str, str]:
    """A solver's answer to a whole script with one check-sat, and the solver's version."""
    adapter = ADAPTERS[solver]()
    adapter.run(text.replace("(check-sat)", ""))
    return adapter.check(None), adapter.version
