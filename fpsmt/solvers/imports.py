"""Imports on behalf of the workers. A program that uses fpsmt as a library finds its own imports untouched."""

import os
import sys
from contextlib import suppress
from importlib import import_module
from threading import RLock, get_ident

between_imports = RLock()  # held while forking, so that a worker inherits the engines whole
_process_is_ours = False


def own_process() -> None:
    """Say that this process runs fpsmt and nothing else, which allows a faster import of pysmt."""
    global _process_is_ours
    _process_is_ours = True


def preload(module: str) -> None:
    """Import a module for the workers to come. If that fails, the one that needs it will say why."""
    with between_imports, suppress(Exception):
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


def forget_unfinished_imports() -> None:
    """In a fork, the imports that other threads had begun never end. Waiting for one would hang, so start it afresh."""
    locks = getattr(sys.modules["_frozen_importlib"], "_module_locks", {})
    for name, reference in list(locks.items()):
        owner = getattr(reference(), "owner", None)
        if owner == get_ident():
            continue
        locks.pop(name, None)
        spec = getattr(sys.modules.get(name), "__spec__", None)
        if getattr(spec, "_initializing", False):
            # A package's submodules go too: importing it again would not bind them to it.
            for loaded in [loaded for loaded in sys.modules if f"{loaded}.".startswith(f"{name}.")]:
                del sys.modules[loaded]
            package, _, attribute = name.rpartition(".")
            getattr(sys.modules.get(package), "__dict__", {}).pop(attribute, None)
