"""The theorems that come with fpsmt. They live in `theorems/` and are installed as `fpsmt.theorems`."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from os import listdir
from os.path import isfile, join
from types import ModuleType
from typing import Any

from fpsmt.errors import InternalError, unknown_name
from fpsmt.logic.theorem import Theorem

_PACKAGE = "fpsmt.theorems"
_HELPERS = "helpers"  # the one folder that is no subject
_ERRATA = "errata"  # the one file of a subject that holds no theorems


def library_module(name: str = "") -> ModuleType:
    """A module of the library, such as "helpers.papers"; with no name, the package."""
    return import_module(f"{_PACKAGE}.{name}" if name else _PACKAGE)


def _path(*parts: str) -> str:
    return join(library_module().__path__[0], *parts)


def subjects() -> list[str]:
    """The names of the folders of theorems."""
    return [name for name in sorted(listdir(_path())) if name != _HELPERS and isfile(_path(name, "__init__.py"))]


def _theorem_files() -> Iterator[tuple[str, str]]:
    """The module name and the path of each file of theorems."""
    for subject in subjects():
        for file in sorted(listdir(_path(subject))):
            stem = file.removesuffix(".py")
            if stem.isidentifier() and stem != file and stem not in ("__init__", _ERRATA):
                yield f"{subject}.{stem}", _path(subject, file)


def _theorems_in(module_name: str) -> list[Theorem]:
    return [value for value in vars(library_module(module_name)).values() if isinstance(value, Theorem)]


@cache
def library() -> dict[str, Theorem]:
    """Every theorem by id, file by file."""
    found: dict[str, Theorem] = {}
    for module_name, _ in _theorem_files():
        for theorem in _theorems_in(module_name):
            if found.setdefault(theorem.id, theorem) is not theorem:
                raise InternalError(f"two theorems have the id {theorem.id}")
    return found


@cache
def _theorem_defined_as(theorem_id: str) -> Theorem | None:
    """Reading every file costs far less than importing it, so only one that has the theorem's `def` is imported."""
    definition = f"\ndef {theorem_id.replace('-', '_')}(".encode(errors="replace")
    for module_name, path in _theorem_files():
        with open(path, "rb") as file:
            if definition not in file.read():
                continue
        for theorem in _theorems_in(module_name):
            if theorem.id == theorem_id:
                return theorem
    return None


def find_theorem(name: str) -> Theorem:
    theorem_id = name.strip().lower().replace("_", "-")
    found = _theorem_defined_as(theorem_id) or library().get(theorem_id)
    if found is None:
        raise unknown_name("theorem", name, library())
    return found


def in_library(theorem: Theorem) -> bool:
    return theorem.function.__module__.startswith(f"{_PACKAGE}.")


def subject_of(theorem: Theorem) -> str:
    """The folder of a theorem of the library."""
    return theorem.function.__module__.removeprefix(f"{_PACKAGE}.").partition(".")[0]


def errata(subject: str | None = None) -> dict[str, Any]:
    """The `Erratum` of each statement that is false as printed, by its id: all, or those of one subject."""
    folders = [name for name in ([subject] if subject else subjects()) if isfile(_path(name, f"{_ERRATA}.py"))]
    return {erratum.id: erratum for name in folders for erratum in library_module(f"{name}.{_ERRATA}").ERRATA}
