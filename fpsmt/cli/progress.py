"""A live display of long work, on standard error and only on a terminal."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from time import monotonic
from typing import TYPE_CHECKING

from fpsmt.cli.console import is_terminal, warm_up
from fpsmt.report.lines import Line, Span, spans
from fpsmt.report.result import report_of, subject_text

if TYPE_CHECKING:
    from rich.live import Live

    from fpsmt.prover.tasks import Progress

_PATIENCE = 0.5  # seconds; quicker work shows nothing
_BAR = 30
_MOST_ROWS = 8


class ProgressDisplay:
    """It redraws only when called: a thread of its own would make forking the workers unsafe."""

    def __init__(self, total: int, coloured_results: bool) -> None:
        self.total, self.done = total, 0
        self._coloured_results = coloured_results
        self._wanted = is_terminal(sys.stderr)
        self._started = monotonic()
        self._live: Live | None = None

    def update(self, running: Sequence[Progress]) -> None:
        if self._coloured_results:
            warm_up()
        for progress in running:
            if progress.is_shrinking:  # the report loads meanwhile
                report_of(progress.task.statement)
        if not self._wanted or monotonic() - self._started < _PATIENCE:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            console = Console(file=sys.stderr)
            self._live = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
            )
            self._live.start()
            console.show_cursor(True)  # a killed process could not bring it back
        rows = (Text.assemble(*spans(line)) for line in self._lines(running))
        self._live.update(Text("\n", no_wrap=True, overflow="crop").join(rows), refresh=True)

    def clear(self) -> None:
        """Make way for output. The next update brings the display back."""
        if self._live is not None:
            live, self._live = self._live, None
            live.stop()

    def _lines(self, running: Sequence[Progress]) -> list[Line]:
        lines: list[Line] = []
        for _, task, seconds, activities, part_done, _ in running[:_MOST_ROWS]:
            subject = subject_text(task.theorem, task.format, task.parameters)
            lines.append([Span(f"{seconds:6.1f} s ", "cyan"), subject, Span(f"  {', '.join(activities)}", "dim")])
            if part_done is not None:
                lines.append(inputs_bar(part_done))
        if self.total > 1:
            tally = f"{self.done} of {self.total}, {monotonic() - self._started:.0f} s"
            lines.append(_bar(self.done / self.total, tally))
        return lines


def inputs_bar(part_done: float) -> Line:
    return _bar(part_done, f"{int(100 * part_done)}% of the inputs have been run")


def _bar(part: float, tally: str) -> Line:
    filled = int(_BAR * part)
    return ["[", Span("#" * filled, "green"), Span("." * (_BAR - filled), "dim"), f"] {tally}"]
