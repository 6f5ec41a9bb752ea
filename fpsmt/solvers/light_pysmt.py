"""Imports pysmt without its optional Z3 numerals and gmpy2, which fpsmt does not use and which triple the time."""

import sys
from importlib import import_module

_hidden = [name for name in ("z3", "z3.z3num", "gmpy2") if name not in sys.modules]
sys.modules.update(dict.fromkeys(_hidden))  # type: ignore[arg-type]  # None makes an import fail
try:
    import_module("pysmt.constants")
finally:
    for _name in _hidden:
        del sys.modules[_name]
