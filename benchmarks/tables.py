"""Measurements as Markdown tables."""

import re
from collections.abc import Iterable, Mapping, Sequence
from statistics import median

from benchmarks.qf_fp import CLAIMS
from benchmarks.records import Key, Record
from benchmarks.sections import PEERS

Measured = Mapping[Key, Record]


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _time(record: Record | None) -> str:
    if record is None:
        return ""
    if record.outcome == "ok":
        return f"{record.seconds:.{3 if record.seconds < 0.1 else 2 if record.seconds < 10 else 0}f} s"
    return f"over {record.seconds:g} s" if record.outcome == "timeout" else record.outcome


def _memory(record: Record | None) -> str:
    return f"{record.megabytes:.0f} MB" if record and record.megabytes else ""


def fastest_peer(measured: Measured, ours: Key) -> Record | None:
    """Among those that were run. A time-out counts as the limit."""
    records = [measured.get(ours._replace(tool=peer)) for peer in PEERS]
    return min((r for r in records if r and r.outcome in ("ok", "timeout")), key=lambda r: r.seconds, default=None)


def _ratio(ours: Record | None, peer: Record | None) -> str:
    if ours is None or peer is None or "ok" not in (ours.outcome, peer.outcome):
        return ""
    if ours.outcome != "ok":
        return "**lost**"
    ratio = peer.seconds / ours.seconds
    text = f"{'over ' * (peer.outcome == 'timeout')}{ratio:.{0 if ratio >= 10 else 1 if ratio >= 1 else 2}f}×"
    return text if ratio >= 1 else f"**{text}, lost**"


def _peer_table(measured: Measured) -> str:
    rows = []
    keys = list(dict.fromkeys(key._replace(tool="fpsmt") for key in measured))
    for key in [key for key in keys if key.format == "binary64"] or keys:  # the plot has the other formats
        ours, peer = measured.get(key), fastest_peer(measured, key)
        times = [_time(measured.get(key._replace(tool=tool))) for tool in ("fpsmt", *PEERS)]
        name = f"{key.row} (false)" if CLAIMS[key.row].text else key.row
        rows.append([name, key.format, *times, _ratio(ours, peer), _memory(ours), _memory(peer)])
    return _markdown(
        ["Claim", "Format", "fpsmt", "Bitwuzla", "cvc5", "Z3", "Speed-up", "Memory", "Peer's memory"], rows
    )


def _grid(measured: Measured) -> str:
    columns = list(dict.fromkeys(key.format for key in measured))
    rows = []
    for key in dict.fromkeys(key._replace(format="") for key in measured):
        records = [measured.get(key._replace(format=column)) for column in columns]
        largest = max(filter(None, records), key=lambda record: record.megabytes)
        rows.append([key.row, *map(_time, records), _memory(largest)])
    return _markdown(["", *columns, "Peak memory"], rows)


def _list(measured: Measured) -> str:
    rows = [[f"{key.row} ({key.format})".removesuffix(" ()"), _time(r), _memory(r)] for key, r in measured.items()]
    if len(rows) > 2 and all(record.outcome == "ok" for record in measured.values()):
        rows.append(["**median**", _time(Record("ok", median(r.seconds for r in measured.values()))), ""])
    return _markdown(["", "Time", "Peak memory"], rows)


def tables(measured: Measured) -> dict[str, str]:
    """One for each section that has measurements, and under "machine" where they were taken."""
    layouts = {"peers": _peer_table, "theorems": _grid, "c3x": _grid, "building": _grid}
    found = {
        section: layouts.get(section, _list)({key: r for key, r in measured.items() if key.section == section})
        for section in dict.fromkeys(key.section for key in measured)
    }
    return found | {"machine": "\n".join(f"- {m}" for m in sorted({r.machine for r in measured.values()} - {""}))}


def with_tables(page: str, texts: Mapping[str, str]) -> str:
    """The page with each text between its `<!-- table: NAME -->` and `<!-- end -->`, which are added if missing."""
    for name, text in texts.items():
        block = f"<!-- table: {name} -->\n\n{text}\n\n<!-- end -->"
        old = re.search(rf"<!-- table: {name} -->.*?<!-- end -->", page, re.DOTALL)
        page = page.replace(old[0], block) if old else f"{page}\n{block}\n"
    return page
