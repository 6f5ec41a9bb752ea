"""Imports on behalf of the workers. A program that uses fpsmt as a library finds its own imports untouched."""

import os
import sys
from contextlib import suppress
from contextvars import ContextVar
from importlib import import_module

IN_COMMAND = ContextVar("in_command", default=False)  # whether this thread is running the command line
_process_is_ours = False


def own_process(is_ours: bool = True) -> None:
    """Say whether this process runs fpsmt and nothing else, which allows a faster import of pysmt, and a faster end."""
    global _process_is_ours
    _process_is_ours = is_ours


def is_own_process() -> bool:
    return _process_is_ours


def preload(module: str) -> None:
    """Import a module for the workers to come. If that fails, the one that needs it will say why."""
    with suppress(Exception):
        if module == "fpsmt.solvers.session" and _process_is_ours:
            _import_pysmt_lightly()
        import_module(module)


def _import_pysmt_lightly() -> None:
    """Without its optional Z3 numerals and gmpy2, which triple the time. Nobody in this process can have them later."""
    optional = ["z3", "z3.z3num"] if "PYSMT_GMPY" in os.environ else ["z3", "z3.z3num", "gmpy2"]
    hidden = [name for name in optional if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None makes an import fail
    try:
        import_module("pysmt.constants")
    finally:
        for name in hidden:
            del sys.modules[name]
