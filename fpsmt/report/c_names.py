"""A user's names and text, made safe to stand in a C program."""

import re
from collections.abc import Iterable

from fpsmt.report.code import Names
from fpsmt.report.lines import clipped

_KEYWORDS = """alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern
    false float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert
    struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while"""
_LOWER_CASE_MACROS = "errno i386 linux math_errhandling stderr stdin stdout sun unix"
_CALLED = "main printf fesetround memcpy"
_MATHEMATICS = [name + suffix for name in ("fma", "sqrt", "fabs", "floor") for suffix in ("", "f", "l")]
_LONGEST_COMMENT = 200


class CNames(Names):
    def __init__(self, reserved: Iterable[str] = ()) -> None:
        super().__init__([*_KEYWORDS.split(), *_LOWER_CASE_MACROS.split(), *_CALLED.split(), *_MATHEMATICS, *reserved])

    def _is_taken(self, identifier: str) -> bool:
        # Every C library has its own macros, from EOF to M_PIl. They start with a capital, and none ends with "_".
        may_be_a_macro = identifier[0].isupper() and len(identifier) > 2 and not identifier.endswith("_")
        return may_be_a_macro or super()._is_taken(identifier)


def comment(text: str) -> str:
    harmless = re.sub(r"[^ -~]|(?<=\*)/|(?<=/)\*", "?", clipped(text, _LONGEST_COMMENT))
    return f"/* {harmless} */"
