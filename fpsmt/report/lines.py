"""Reports are lists of lines. Styles travel beside the text, so a user's text is never read as markup."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

WIDTH = 80
BODY_WIDTH = WIDTH - 2  # under a section's title
_UNSAFE = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"  # slow to compile, and seldom needed


class Span(NamedTuple):
    text: str
    style: str = ""  # as rich writes it: "bold red"


Line = Sequence[str | Span]  # a plain string is a line too


def spans(line: Line) -> list[Span]:
    """The parts of a line, with control characters spelled out."""
    parts = [Span(part) if isinstance(part, str) else part for part in ([line] if isinstance(line, str) else line)]
    return [part if part.text.isprintable() else Span(_spelled_out(part.text), part.style) for part in parts]


def _spelled_out(text: str) -> str:
    return re.sub(_UNSAFE, lambda match: ascii(match[0])[1:-1], text)


def plain(lines: Iterable[Line]) -> str:
    return "\n".join("".join(span.text for span in spans(line)).rstrip() for line in lines)


def indented(lines: Iterable[Line]) -> list[Line]:
    return [["  ", *spans(line)] if line else "" for line in lines]


def wrapped(text: str, lead: Line = "", width: int = WIDTH, style: str = "") -> list[Line]:
    """The text after `lead`, broken at spaces into lines that hang under its start."""
    first = spans(lead)
    margin = sum(len(span.text) for span in first)
    if margin > width // 2 and margin + len(text) > width:
        return [first, *wrapped(text, " " * 6, width, style)]
    rows = _rows(spans(text)[0].text, width - margin)
    return [[*(first if i == 0 else [" " * margin]), Span(row, style)] for i, row in enumerate(rows)]


def _rows(text: str, room: int) -> list[str]:
    rows, start = [], 0
    while len(text) - start > room:
        space = text.rfind(" ", start + 1, start + room + 1)
        end = space if space > 0 else start + room
        rows.append(text[start:end])
        start = end + (space > 0)
    return [*rows, text[start:]]


def clipped(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3].rstrip() + "..."


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def section(title: str, body: Sequence[Line]) -> list[Line]:
    """A blank line, a title and its indented body; nothing if there is no body."""
    return ["", [Span(title, "bold")], *indented(body)] if body else []


def labelled(rows: Sequence[tuple[str, str]], indent: int = 0, margin: int = 0) -> list[Line]:
    """Labels and their texts in two columns, to fit the body of a section."""
    margin = max([margin, *(len(label) + 2 for label, _ in rows)])
    leads = [Span(" " * indent + label.ljust(margin), "dim") for label, _ in rows]
    return [line for lead, (_, text) in zip(leads, rows, strict=True) for line in wrapped(text, [lead], BODY_WIDTH)]
