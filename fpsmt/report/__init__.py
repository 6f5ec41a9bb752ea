"""Results as text and as JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fpsmt.prover.result import Result


def result_text(result: Result) -> str:
    """The whole report as plain text, 80 columns wide."""
    from fpsmt.report.lines import plain
    from fpsmt.report.result import result_lines

    return plain(result_lines(result))


def result_json(result: Result) -> str:
    """One line of JSON, which `fpsmt replay` can check again."""
    import json

    from fpsmt.report.saved.record import result_record

    return json.dumps(result_record(result))
