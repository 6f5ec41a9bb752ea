"""What the Python and the C reproducer share."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from fpsmt.report.lines import WIDTH, Line, Span

_LONGEST_CODE = 2000  # characters in a line


class Names:
    """Identifiers that stay close to the user's names and clash with nothing."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._used = set(reserved)
        self._count = 0

    def like(self, name: str) -> str:
        identifier = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")[:24]
        if not identifier[:1].isalpha():
            return self.fresh("v")
        while self._is_taken(identifier):
            identifier += "_"
        self._used.add(identifier)
        return identifier

    def _is_taken(self, identifier: str) -> bool:
        return identifier in self._used

    def fresh(self, stem: str) -> str:
        self._count += 1
        return self.like(f"{stem}{self._count}")


def reproducer_lines(python: Sequence[str], c: Sequence[str]) -> list[Line]:
    return _listing("Python", python, comment="# {}") + _listing("C", c, comment="/* {} */")


def _listing(language: str, code: Sequence[str], comment: str) -> list[Line]:
    """Not indented, and under a title that is a comment, so that all of it can be pasted."""
    if any(len(line) > _LONGEST_CODE for line in code):
        code = [comment.format("Its numbers are too long to print. --json has them.")]
    return ["", [Span(comment.format(f"Reproduce in {language}"), "bold")], *code] if code else []


def folded(line: str, indent: str) -> list[str]:
    """Code broken at spaces, where it is too long. A long literal stays whole."""
    if len(line) <= WIDTH:
        return [line]
    from textwrap import wrap

    return wrap(line, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def python_assignment(name: str, text: str) -> list[str]:
    line = f"{name} = {text}"
    return [line] if len(line) <= WIDTH else folded(f"{name} = ({text})", "    ")


def python_integer(number: int) -> str:
    return str(number) if number.bit_length() < 2000 else hex(number)  # Python refuses long decimal literals


def python_fraction(number: Fraction) -> str:
    denominator = "" if number.denominator == 1 else f", {python_integer(number.denominator)}"
    return f"F({python_integer(number.numerator)}{denominator})"
