"""The table that ends a run over the library."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fpsmt.prover.result import Result
from fpsmt.report.lines import BODY_WIDTH, Line, Span, counted, section, wrapped
from fpsmt.report.result import assuming, headline, is_surprise

_HEADINGS = ("theorems", "instances", "proved", "refuted", "undecided", "unexpected", "seconds")


class Entry(NamedTuple):
    paper: str
    theorem: str
    result: Result | None  # None: an internal fault


def _results(entries: Sequence[Entry]) -> list[Result]:
    return [entry.result for entry in entries if entry.result is not None]


def _row(label: str, entries: Sequence[Entry], style: str = "") -> Line:
    results = _results(entries)
    proved, refuted = (sum(result.verdict == verdict for result in results) for verdict in ("proved", "refuted"))
    undecided = len(entries) - proved - refuted
    unexpected = sum(is_surprise(result) and result.verdict in ("proved", "refuted") for result in results)
    theorems, seconds = len({entry.theorem for entry in entries}), f"{sum(result.seconds for result in results):.1f}"
    cells = theorems, len(entries), proved, refuted, undecided, unexpected, seconds
    alarms = {"undecided": "bold yellow" * bool(undecided), "unexpected": "bold red" * bool(unexpected)}
    return [
        Span(f"{label:<8}", style),
        *(
            Span(f"{cell:>{len(name) + 2}}", alarms.get(name) or style)
            for name, cell in zip(_HEADINGS, cells, strict=True)
        ),
    ]


def library_table(entries: Sequence[Entry], planned: int, papers: Sequence[str]) -> list[Line]:
    """The results that were not the expected ones, then a row for each paper."""
    groups = {paper: [entry for entry in entries if entry.paper == paper] for paper in papers}
    surprises = filter(is_surprise, _results(entries))
    heading = "paper   " + "".join(f"  {name}" for name in _HEADINGS)
    return [
        *section("Not as expected", [line for result in surprises for line in headline(result, width=BODY_WIDTH)]),
        "",
        [Span(heading, "bold")],
        "-" * len(heading),
        *(_row(paper, group) for paper, group in groups.items() if group),
        "-" * len(heading),
        _row("all", entries, "bold"),
        "",
        *_assumptions(entries),
        _conclusion(entries, planned),
    ]


def _assumptions(entries: Sequence[Entry]) -> list[Line]:
    proofs = [result for result in _results(entries) if result.verdict == "proved"]
    counts = Counter(assuming(proof.assumes) for proof in proofs if proof.assumes)
    return [line for words, count in counts.most_common() for line in wrapped(f"{count} of them proved {words}.")]


def _conclusion(entries: Sequence[Entry], planned: int) -> Line:
    results = _results(entries)
    agreed = sum(result.verdict == result.expected for result in results)
    if agreed == planned:
        return [Span("Every verdict is the expected one.", "bold green")]
    counts = {
        "with no expected verdict": sum(result.expected is None for result in results),
        "with an internal fault": len(entries) - len(results),
        "not run": planned - len(entries),
    }
    rest = "".join(f"; {count} {what}" for what, count in counts.items() if count)
    return [Span(f"{agreed} of {counted(planned, 'instance')} as expected{rest}.", "bold yellow")]
