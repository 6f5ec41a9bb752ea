"""The only place that writes to the terminal. In a pipe there is nothing to colour, so rich is not imported."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, TextIO

from fpsmt.report.lines import WIDTH, Line, Span, plain, spans

if TYPE_CHECKING:
    from rich.console import Console


def _coloured(stream: TextIO) -> bool:
    return not os.environ.get("NO_COLOR") and (stream.isatty() or bool(os.environ.get("FORCE_COLOR")))


@cache
def rich_console(stream: TextIO) -> Console:
    from rich.console import Console

    return Console(file=stream, markup=False, emoji=False, highlight=False)


def warm_up() -> None:
    """Pay for importing rich now, while something else is being waited for."""
    if _coloured(sys.stdout):
        rich_console(sys.stdout)


def show(lines: Iterable[Line], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    if _coloured(stream):
        from rich.segment import Segment, Segments
        from rich.style import Style

        parts = (span for line in lines for span in (*spans(line), Span("\n")))
        segments = [Segment(text, Style.parse(style) if style else None) for text, style in parts]
        with rich_console(stream).capture() as captured:  # left to write itself, rich exits with 1 on a closed pipe
            rich_console(stream).print(Segments(segments), crop=False, end="")
        stream.write(captured.get())
    else:
        stream.write("".join(plain([line]) + "\n" for line in lines))
    stream.flush()


def show_json(record: Mapping[str, object]) -> None:
    import json

    print(json.dumps(record), flush=True)


def show_error(message: str) -> None:
    """One line, unless the message itself quotes a source line to point into it."""
    first, *rest = message.split("\n")
    show([[Span("error: ", "bold red"), first], *rest], sys.stderr)


def terminal_width() -> int:
    from shutil import get_terminal_size

    return get_terminal_size((WIDTH, 24)).columns
