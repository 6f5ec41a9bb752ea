"""The theorems that come with fpsmt. They live in `theorems/` and are installed as `fpsmt.theorems`."""

from functools import cache
from importlib import import_module
from os import listdir
from types import ModuleType

from fpsmt.errors import InternalError, unknown_name
from fpsmt.logic.theorem import Theorem

_PACKAGE = "fpsmt.theorems"


def library_module(name: str = "") -> ModuleType:
    """A module of the library, such as "papers"; with no name, the package."""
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
