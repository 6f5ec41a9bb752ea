"""The function that a claim is about, with its arguments."""

from __future__ import annotations

import ast
import inspect
import os
import sys
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeVar

from fpsmt.caching import cached_property
from fpsmt.errors import InputError, unknown_name
from fpsmt.logic.theorem import Theorem
from fpsmt.machine.types import Integer, Place
from fpsmt.numbers.format import Format
from fpsmt.readers.python.interpreter.source import shown_path
from fpsmt.readers.python.marks import is_forall
from fpsmt.readers.python.parameters import Shapes, separated
from fpsmt.readers.python.shapes import Shape
from fpsmt.readers.theorem_files import run_file, user_code
from fpsmt.workers.imports import own_process

T = TypeVar("T")


@dataclass(frozen=True)
class Subject:
    function: Callable[..., object]
    given: Mapping[str, object] = field(default_factory=dict)  # arguments that do not vary, such as fixtures

    @cached_property
    def written(self) -> Any:
        """The function as its author wrote it, under any decorators."""
        function: Any = self.function
        while not isinstance(function := inspect.unwrap(function), FunctionType):
            if not hasattr(function, "__func__") and not hasattr(function, "func"):
                raise InputError(f"{function!r:.80} is not a function that is written in Python")
            function = getattr(function, "__func__", None) or function.func
        return function

    @property
    def place(self) -> Place:
        code = self.written.__code__
        return Place(shown_path(code.co_filename), code.co_firstlineno, f"def {code.co_name}(...)")


class Arguments:
    """A shape for each parameter that is passed."""

    def __init__(self, subject: Subject, ranges: Mapping[str, Integer]) -> None:
        self._subject, self.shapes = subject, Shapes(ranges)
        self._passed: dict[str, Shape] = {}
        self._by_position: list[str] = []
        try:
            for parameter in inspect.signature(subject.function).parameters.values():
                if (shape := self._shape(parameter)) is not None:
                    self._passed[parameter.name] = shape
                    self._by_position += [parameter.name] * (parameter.kind is parameter.POSITIONAL_ONLY)
        except (InputError, NameError) as error:
            raise InputError(f"{subject.place.file}:{subject.place.line}: {error}") from None
        self.variables = [variable for shape in self._passed.values() for variable in shape.variables]

    def _shape(self, parameter: inspect.Parameter) -> Shape | None:
        name, annotation = parameter.name, parameter.annotation
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise InputError(f"*{name} stands for any number of arguments; name each of them, or take a tuple")
        if name in self._subject.given:
            return _fixed(name, self._subject.given[name])
        if annotation is not parameter.empty:
            annotation = resolved(annotation, self._subject.written)
            if annotation is Format:
                raise InputError("a function of a Format is a theorem; put @theorem on it")
            return self.shapes.of(name, annotation)
        if parameter.default is parameter.empty:
            advice = f"say what it ranges over, as in {name}: float; or if it is a format, put @theorem on the function"
            raise InputError(f"the parameter {name} has no annotation; {advice}")
        return _fixed(name, parameter.default) if parameter.kind is parameter.POSITIONAL_ONLY else None

    def made(self, make: Callable[[Shape], T]) -> tuple[list[T], dict[str, T]]:
        """The positional arguments and the keywords."""
        values = {name: make(shape) for name, shape in self._passed.items()}
        return [values.pop(name) for name in self._by_position], values

    @property
    def spelling(self) -> list[Any]:
        function, written = self._subject.function, self._subject.written
        owner = getattr(function, "__self__", None)
        receiver = (
            "" if owner is None else f"{owner.__name__}." if isinstance(owner, type) else f"{type(owner).__name__}()."
        )
        name = written.__name__ if receiver else written.__qualname__.rpartition("<locals>.")[2]
        positional, keywords = self.made(lambda shape: shape.spelling)
        return [
            f"{receiver}{name}(",
            separated([*positional, *([f"{key}=", part] for key, part in keywords.items())]),
            ")",
        ]

    @property
    def imports(self) -> list[str]:
        """What the call needs beyond the names of the function's own module."""
        known = self._subject.written.__globals__
        names = {cls.__qualname__.partition(".")[0]: cls for cls in self.shapes.classes if "<" not in cls.__qualname__}
        return [f"from {cls.__module__} import {name}" for name, cls in names.items() if name not in known]


def resolved(annotation: object, function: FunctionType) -> object:
    """With the strings in it evaluated."""
    try:
        holder = SimpleNamespace(__annotations__={"it": annotation})
        return typing.get_type_hints(holder, function.__globals__, include_extras=True)["it"]
    except Exception as error:
        raise InputError(f"the annotation {annotation!r:.80} cannot be read: {error}") from None


def _fixed(name: str, value: object) -> Shape:
    try:
        text = repr(value) if ast.literal_eval(repr(value)) == value else name
    except Exception:
        text = name
    return Shape([], lambda run: value, lambda inputs: value, text)


def subjects_in(path: str, name: str | None) -> dict[str, Subject]:
    """The named function; or else each whose name starts with `claim`; or else each under @forall."""
    module = _imported(path)
    names = vars(module)
    functions = {key: value for key, value in names.items() if _is_function(value)}
    has_theorems = any(isinstance(value, Theorem) for key, value in names.items() if name in (None, key))
    own = {key: value for key, value in functions.items() if value.__module__ == module.__name__}
    if name is None:
        chosen = {key: value for key, value in own.items() if key.startswith("claim")}
        chosen = chosen or {key: value for key, value in own.items() if is_forall(value)}
    else:
        chosen = {name: functions[name]} if name in functions else {}
    if chosen:
        return {key: Subject(function) for key, function in chosen.items()}
    if has_theorems or (name is not None and any(getattr(value, "id", None) == name for value in names.values())):
        raise InputError(f"a Python file of theorems is for fpsmt prove; write: fpsmt prove {path}")
    if name is not None:
        raise InputError(f"{path}: {unknown_name('function', name, own)}")
    example = f"; or name one, as in {path}::{list(own)[-1]}" if own else ""
    raise InputError(f"{path} defines no function whose name starts with claim{example}")


def _is_function(value: object) -> bool:
    if isinstance(value, type | Theorem) or not callable(value):
        return False
    return isinstance(value, FunctionType) or isinstance(
        inspect.getattr_static(value, "__wrapped__", None), FunctionType
    )


def _imported(path: str) -> ModuleType:
    """A module of a package is imported by its full name, so that its relative imports work."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    folder, parts = os.path.dirname(os.path.abspath(path)), [os.path.basename(path).removesuffix(".py")]
    while os.path.isfile(os.path.join(folder, "__init__.py")):
        folder, package = os.path.split(folder)
        parts.insert(0, package)
    if len(parts) == 1 or not os.path.isfile(path) or not all(part.isidentifier() for part in parts):
        return run_file(path)
    if folder not in sys.path:
        sys.path.insert(0, folder)
    own_process(False)
    with user_code():
        module = import_module(".".join(parts).removesuffix(".__init__"))
    return module if os.path.samefile(module.__file__ or folder, path) else run_file(path)
