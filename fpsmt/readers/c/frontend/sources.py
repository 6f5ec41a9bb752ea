"""The text of the files that were parsed: for places in a report, and for the pragmas that libclang does not show."""

import os
import re
from itertools import takewhile
from typing import Any, NamedTuple

from fpsmt.readers.c import datatypes as c
from fpsmt.readers.c import tree
from fpsmt.readers.c.files import printable, source_bytes

_LONGEST_LINE = 160  # characters that a report keeps
_MARK_AND_SPACE = b"\xef\xbb\xbf \t"
_CHANGES_ARITHMETIC = re.compile(
    rb"""(?:^\s*\#\s*pragma\s+|_Pragma\s*\(\s*")
        (STDC\s+FP_CONTRACT\s+ON | STDC\s+FENV_ROUND | float_control\s*\(\s*precise\s*,\s*off
         | clang\s+fp\s.*(?:\(\s*(?:on|fast)|eval_method) | scalar_storage_order)
      | (?:\#\s*pragma\s+GCC\s+|\(\(\s*_*)(optimize.*(?:["f,]fast-math|Ofast|"f?-?f?(?:unsafe|finite|associative)-math))
      | \(\(\s*_*(scalar_storage_order)""",
    re.VERBOSE,
)


class _Change(NamedTuple):
    place: tree.Place
    is_outermost: bool  # a pragma at the margin, which goes on into other files


class Sources:
    def __init__(self, main: str, data: bytes) -> None:
        self._lines = {main: data.splitlines()}
        self._places: dict[tuple[str, int], tree.Place] = {}
        self._changes: list[_Change] = []
        self._paths: dict[str, str] = {}  # by the name that a place shows

    def place(self, cursor: Any) -> tree.Place:
        """Within a macro, the place where it is used."""
        return self.place_at(cursor.location)

    def place_at(self, location: Any) -> tree.Place:
        return self._place("<built-in>" if location.file is None else location.file.name, location.line)

    def expects_refuted(self, place: tree.Place) -> bool:
        """Whether a comment that starts with "expect refuted" stands in the lines directly above the place."""
        above = reversed(self._lines_of(self._paths[place.file])[: place.line - 1])
        comments = takewhile(lambda line: line.lstrip(_MARK_AND_SPACE).startswith((b"//", b"/*", b"*")), above)
        return any(line.lstrip(_MARK_AND_SPACE + b"/*").startswith(b"expect refuted") for line in comments)

    def scan(self, paths: list[str]) -> None:
        """Find the pragmas and the attributes that let a compiler compute otherwise than is modelled."""
        for path in dict.fromkeys(paths):
            for number, line in enumerate(self._lines_of(path), 1):
                if (b"ragma" in line or b"optimize" in line or b"storage" in line) and _CHANGES_ARITHMETIC.search(line):
                    self._changes.append(_Change(self._place(path, number), line.startswith(b"#")))

    def changed_arithmetic(self, end: tree.Place) -> tree.Unsupported | None:
        """The first that may apply to a function that ends at this place."""
        for place, is_outermost in self._changes:
            if place.line <= end.line if place.file == end.file else is_outermost:
                return tree.Unsupported(c.VOID, place, "a pragma or an attribute that changes the arithmetic")
        return None

    def _place(self, path: str, line: int) -> tree.Place:
        if (path, line) not in self._places:
            lines = self._lines_of(path)
            text = _decoded(lines[line - 1][: 8 * _LONGEST_LINE]) if 0 < line <= len(lines) else ""
            text = printable(" ".join(text.split()))
            text = text if len(text) <= _LONGEST_LINE else text[: _LONGEST_LINE - 3] + "..."
            shown = printable(path.removeprefix("./"))
            self._paths[shown] = path
            self._places[path, line] = tree.Place(shown, line, text)
        return self._places[path, line]

    def _lines_of(self, path: str) -> list[bytes]:
        if path not in self._lines:
            self._lines[path] = source_bytes(path).splitlines() if os.path.isfile(path) else []
        return self._lines[path]


def _decoded(line: bytes) -> str:
    try:
        return line.decode("utf-8-sig")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")
