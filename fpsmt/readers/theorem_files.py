"""Users' theorem files, and errors in them told in the user's terms."""

import linecache
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from types import ModuleType

from fpsmt.errors import InputError, InternalError, unknown_name
from fpsmt.logic.theorem import Theorem
from fpsmt.workers.imports import IN_COMMAND, own_process

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__))) + os.sep
_STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep


@contextmanager
def user_code() -> Iterator[None]:
    """An exception in the block becomes an InputError that shows the user's line."""
    try:
        # The command keeps standard output for its results. A library must not swap what all threads share.
        with redirect_stdout(sys.stderr) if IN_COMMAND.get() else nullcontext():
            yield
    except InternalError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(_located(error)) from None


def _located(error: BaseException) -> str:
    message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}".removesuffix(": ")
    place = None
    trace = error.__traceback__
    while trace:
        file = trace.tb_frame.f_code.co_filename
        if not file.startswith((_PACKAGE, _STANDARD_LIBRARY, "<frozen")) and "site-packages" not in file:
            place = file, trace.tb_lineno
        trace = trace.tb_next
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        place, message = (error.filename, error.lineno), f"{type(error).__name__}: {error.msg}"
    if place is None:
        return message
    file, line = place
    linecache.checkcache(file)
    source = linecache.getline(file, line).strip()
    return f"{file.removeprefix(os.getcwd() + os.sep)}:{line}: {message}" + (f"\n    {source}" if source else "")


def load_theorems(target: str) -> list[Theorem]:
    """The theorems that `FILE.py` defines, or the one that `FILE.py::name` picks by its function's name or its id."""
    path, _, name = target.partition("::")
    module = run_file(path)
    found = {key: value for key, value in vars(module).items() if isinstance(value, Theorem)}
    if not found:
        raise InputError(f"{path} defines no theorem; put @theorem on a function that takes a format")
    if name:
        by_name = {theorem.id: theorem for theorem in found.values()} | found
        if name not in by_name:
            raise unknown_name(f"theorem of {path}", name, by_name)
        return [by_name[name]]
    own = [theorem for theorem in found.values() if theorem.function.__module__ == module.__name__]
    return list(dict.fromkeys(own or found.values()))


def run_file(path: str) -> ModuleType:
    absolute = os.path.abspath(path)
    try:
        with open(absolute, "rb") as file:
            source = file.read()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    folder, base = os.path.split(absolute)
    module = ModuleType(f"_fpsmt_user_{os.path.splitext(base)[0]}")
    module.__file__ = absolute
    sys.modules[module.__name__] = module  # dataclasses look their module up
    if folder not in sys.path:
        sys.path.insert(0, folder)  # it stays, since a theorem may import a sibling when it is called
    own_process(False)
    with user_code():
        exec(compile(source, absolute, "exec", dont_inherit=True), vars(module))
    return module
