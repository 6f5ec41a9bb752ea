"""Run Clang's parser, for the one target and with our own standard headers."""

import os
import re
from typing import Any

from clang import cindex

from fpsmt.errors import InputError
from fpsmt.readers.c import INCLUDE_DIR, CSettings
from fpsmt.readers.c.files import printable, source_bytes
from fpsmt.readers.c.frontend.pragmas import Pragmas
from fpsmt.readers.c.frontend.sources import Sources
from fpsmt.readers.c.frontend.unit import Unit

_STANDARD_DIR = os.path.join(os.path.dirname(INCLUDE_DIR), "standard")
_HOST_DIRS = ("/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include")  # for other libraries' headers
_FLAGS = (
    *("-x", "c", "--target=x86_64-unknown-linux-gnu", "-nostdinc", "-ffp-contract=off", "-w", "-ferror-limit=5"),
    # gcc 12 accepts these, and they matter only where a claim reaches them
    *("-Wno-implicit-function-declaration", "-Wno-implicit-int", "-Wno-int-conversion"),
    *("-Wno-incompatible-pointer-types", "-Wno-incompatible-function-pointer-types"),
    *("-include", os.path.join(_STANDARD_DIR, "fpsmt_prelude.h")),
)
_DIALECTS = ("-std=gnu17", "-std=gnu23")  # the first has old-style definitions; the second has bool with no header
_MOST_ERRORS = 3


class ParserFailed(Exception):
    pass


def load_library() -> None:
    try:
        cindex.Index.create()
    except cindex.LibclangError as error:
        raise InputError(f"libclang cannot be loaded: {str(error).partition('To provide')[0]}") from None


def parse(path: str, settings: CSettings) -> Unit:
    data = source_bytes(path)
    name = path.encode(errors="replace").decode()  # the bindings take UTF-8 only
    name = f"./{name}" if name.startswith(("-", "@")) else name
    sources, complaints = Sources(name, data), []
    for dialect in _DIALECTS:
        parsed = _parsed(name, data, [dialect, *_arguments(settings)])
        _check_inclusions(parsed, sources)
        errors = [error for error in parsed.diagnostics if error.severity >= cindex.Diagnostic.Error]
        if not errors:
            return Unit(parsed, sources, Pragmas(parsed, sources, settings.define))
        complaints.append(list(dict.fromkeys(_described(error, sources) for error in errors)))
    raise InputError("\n".join(min(complaints, key=len)[:_MOST_ERRORS]))


def _arguments(settings: CSettings) -> list[str]:
    arguments = list(_FLAGS)
    for folder in settings.include:
        arguments += ["-I", os.path.join(os.curdir, folder)]
    for folder in (INCLUDE_DIR, _STANDARD_DIR, os.path.join(cindex.Config.resource_dir, "include")):
        arguments += ["-isystem", folder]
    for folder in _HOST_DIRS:
        arguments += ["-idirafter", folder]
    return [*arguments, *(f"-D{definition}" for definition in settings.define)]


def _parsed(name: str, data: bytes, arguments: list[str]) -> Any:
    try:
        return cindex.Index.create().parse(name, arguments, unsaved_files=[(name, data)])
    except cindex.TranslationUnitLoadError:  # libclang has caught its own crash, which may be for lack of memory
        raise ParserFailed from None


def _check_inclusions(parsed: Any, sources: Sources) -> None:
    for inclusion in parsed.get_includes():
        if not os.path.isfile(inclusion.include.name):
            place = sources.place_at(inclusion.location)
            raise InputError(f"{place.file}:{place.line}: {printable(inclusion.include.name)} is not a regular file")


def _described(error: Any, sources: Sources) -> str:
    message = printable(error.spelling)[:300]
    if re.search(r"file not found", message):
        message += "; give its folder with -I"
    if error.location.file is None:
        return message
    place = sources.place_at(error.location)
    return f"{place.file}:{place.line}:{error.location.column}: {message}\n  {place.text}"
