"""The theorems that come with fpsmt. They live in `theorems/` and are installed as `fpsmt.theorems`."""

import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from os import listdir
from os.path import dirname, join
from types import ModuleType

from fpsmt.errors import InternalError, unknown_name
from fpsmt.logic.theorem import Theorem

_PACKAGE = "fpsmt.theorems"


def library_module(name: str = "") -> ModuleType:
    """A module of the library, such as "papers"; with no name, the package."""
    if _PACKAGE not in sys.modules and find_spec(_PACKAGE) is None:  # a checkout that is not installed
        spec = spec_from_file_location(_PACKAGE, join(dirname(dirname(__file__)), "theorems", "__init__.py"))
        assert spec and spec.loader
        sys.modules[_PACKAGE] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_PACKAGE])
    return import_module(f"{_PACKAGE}.{name}" if name else _PACKAGE)


@cache
def library() -> dict[str, Theorem]:
    """Every theorem by id, file by file."""
    found: dict[str, Theorem] = {}
    for file in sorted(listdir(library_module().__path__[0])):
        if file.endswith(".py") and not file.startswith("_"):
            module = library_module(file.removesuffix(".py"))
            for value in vars(module).values():
                own = isinstance(value, Theorem) and value.function.__module__ == module.__name__
                if own and found.setdefault(value.id, value) is not value:
                    raise InternalError(f"two theorems have the id {value.id}")
    return found


def find_theorem(name: str) -> Theorem:
    theorems = library()
    if (found := theorems.get(name.strip().lower().replace("_", "-"))) is None:
        raise unknown_name("theorem", name, theorems)
    return found
