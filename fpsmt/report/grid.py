"""A sweep's verdicts as a grid that is printed row by row, while later cells are still open."""

from collections import Counter, deque
from collections.abc import Iterable
from typing import NamedTuple

from fpsmt.prover.result import Result
from fpsmt.report.lines import Line, Span, wrapped
from fpsmt.report.result import STYLES, assuming, plain_notes_of, warnings_of

Cell = tuple[int | str, ...]  # a value on each axis
_ASSUMED = "proved assuming"
_SYMBOLS = {
    "proved": "P",
    _ASSUMED: "A",
    "refuted": "x",
    "bounded": "b",
    "vacuous": "v",
    "unknown": "?",
    "fault": "!",
    "not run": ".",
}
_UNMET = "*"
_MOST_REASONS = 4


class Axis(NamedTuple):
    name: str
    values: list[int | str]


class _Row(NamedTuple):
    heading: list[Line]  # what goes above it
    cells: list[Cell]


class Grid:
    """The first axis runs down and the second across, in as many blocks as the width calls for."""

    def __init__(self, title: str, axes: list[Axis], width: int) -> None:
        self._title: list[Line] = wrapped(title, width=width, style="bold")
        self._axes, self._width = axes, width
        self._results: dict[Cell, Result | None] = {}  # None: an internal fault
        self._margin = max(len(self._label(value)) for value in axes[0].values) + 3
        self._cell_width = max(len(str(value)) for value in axes[-1].values) + 2
        self._waiting = deque(self._rows())
        self.cells = [cell for row in self._waiting for cell in row.cells]

    def add(self, cell: Cell, result: Result | None) -> list[Line]:
        """The lines that this result completes."""
        self._results[cell] = result
        lines: list[Line] = []
        while self._waiting and all(cell in self._results for cell in self._waiting[0].cells):
            lines += self._drawn(self._waiting.popleft())
        return lines

    def ending(self) -> list[Line]:
        """Any rows that an interruption left open, and the legend."""
        rows = [line for row in self._waiting for line in self._drawn(row)]
        return [*rows, "", *self._legend(), *self._reasons()]

    def _label(self, value: int | str) -> str:
        return f"{self._axes[0].name}={value}"

    def _rows(self) -> list[_Row]:
        down = self._axes[0].values
        if len(self._axes) == 1:
            return [_Row([] if i else [*self._title, ""], [(value,)]) for i, value in enumerate(down)]
        name, across = self._axes[1]
        self._margin = max(self._margin, len(name) + 4)
        count = max(1, (self._width - self._margin) // self._cell_width)
        rows: list[_Row] = []
        for block in (across[start : start + count] for start in range(0, len(across), count)):
            numbers = "".join(f"{value} ".rjust(self._cell_width) for value in block)
            heading: list[Line] = [
                *([] if rows else self._title),
                "",
                [Span(f"{name}=".rjust(self._margin) + numbers, "bold")],
            ]
            rows += [_Row([] if i else heading, [(value, other) for other in block]) for i, value in enumerate(down)]
        return rows

    def _state(self, cell: Cell) -> str:
        result = self._results.get(cell)
        if result is None:
            return "fault" if cell in self._results else "not run"
        return _ASSUMED if result.verdict == "proved" and result.assumes else result.verdict

    def _words(self, cell: Cell) -> str:
        result = self._results.get(cell)
        return f"{result.verdict} {assuming(result.assumes)}".strip() if result is not None else self._state(cell)

    def _is_unmet(self, cell: Cell) -> bool:
        result = self._results.get(cell)
        return result is not None and bool(result.unmet)

    def _drawn(self, row: _Row) -> list[Line]:
        line = [Span(f"  {self._label(row.cells[0][0])}".ljust(self._margin), "bold")]
        for cell in row.cells:
            state, mark = self._state(cell), _UNMET if self._is_unmet(cell) else " "
            if len(self._axes) == 1:
                line.append(Span(f" {_SYMBOLS[state]}{mark}", _style(state)))
                line.append(Span(f" {self._words(cell)}"))
            else:
                line.append(Span(f"{_SYMBOLS[state]}{mark}".rjust(self._cell_width), _style(state)))
        return [*row.heading, line]

    def _legend(self) -> list[Line]:
        counts = Counter((self._state(cell), self._words(cell)) for cell in self.cells)
        lines: list[Line] = []
        for state, words in sorted(counts, key=lambda entry: list(_SYMBOLS).index(entry[0])):
            lead = [Span("  "), Span(f" {_SYMBOLS[state]} ", _style(state)), Span(" ")]
            lines += wrapped(f"{counts[state, words]} {words}", lead, self._width)
        results = [result for result in self._results.values() if result is not None]
        if unmet := dict.fromkeys(condition for result in results for condition in result.unmet):
            lines += wrapped(f"outside a side condition: {'; '.join(unmet)}", f"   {_UNMET}  ", self._width)
        for warning in _first_few(map(warnings_of, results)):
            lines += wrapped(warning, ["  ", Span("warning: ", "bold yellow")], self._width, "yellow")
        for note in _first_few(map(plain_notes_of, results)):
            lines += wrapped(note, "  note: ", self._width)
        return lines

    def _reasons(self) -> list[Line]:
        """Why cells are unknown, and how far the bounded ones reach: each text once, with its first cell."""
        first: dict[str, Cell] = {}
        for cell in self.cells:
            result = self._results.get(cell)
            if result is not None and result.verdict in ("unknown", "bounded"):
                first.setdefault(result.reason or result.scope, cell)
        lines: list[Line] = []
        for reason, cell in list(first.items())[:_MOST_REASONS]:
            place = ", ".join(f"{axis.name}={value}" for axis, value in zip(self._axes, cell, strict=True))
            lines += wrapped(reason, f"  {place}: ", self._width)
        return ["", *lines] if lines else []


def _first_few(lists: Iterable[list[str]]) -> list[str]:
    """Each text once."""
    return list(dict.fromkeys(text for texts in lists for text in texts))[:_MOST_REASONS]


def _style(state: str) -> str:
    colour = STYLES.get("proved" if state == _ASSUMED else state)
    return f"bold reverse {colour}" if colour else ""
