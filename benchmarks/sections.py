"""What is measured: each section is a list of commands with their right answers."""

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.claims import Check, field_cases
from benchmarks.qf_fp import CLAIMS, FORMATS
from benchmarks.records import Key
from fpsmt import Format
from fpsmt.library import library

PEERS = ("bitwuzla", "cvc5", "z3")
ROUNDINGS = (20, 200)
_HERE = Path(__file__).parent
_FIRST_THEOREMS = ("sterbenz", "add-error", "mul-error", "div-error", "sqrt-error")
_WIDE_FORMATS = ("binary32", "binary64", "binary128", "decimal64", "p=37,E=501", "radix=3,p=9,E=20", "p=any")
_CLASSICS = ("odd-double-rounding", "fast-two-sum", "two-sum", "two-product")


class Job(NamedTuple):
    key: Key
    command: Sequence[str]
    code: int = 0  # the right exit code
    answer: str | None = None  # the right output, if it is to be checked
    patience: int = 1  # how many times the usual limit it may take
    times_itself: bool = False  # whether it prints its own seconds


def _fpsmt(section: str, row: str, fmt: str, arguments: Sequence[str], limit: float, verdict: str = "proved") -> Job:
    command = [sys.executable, "-m", "fpsmt", *arguments, "--timeout", str(2 * limit)]
    return Job(Key(section, row, fmt, "fpsmt"), command, code=int(verdict == "refuted"))


def _peers(limit: float) -> Iterator[Job]:
    for name, claim in CLAIMS.items():
        for fmt, widths in FORMATS.items():
            if claim.text is None:
                yield _fpsmt("peers", name, fmt, ["prove", name, "--format", fmt], limit)
            else:
                f = Format(fmt)
                text = claim.text.format(wide=repr(Format(p=f.p + 3, emin=f.emin, emax=f.emax)))
                yield _fpsmt("peers", name, fmt, Check(text, ["x,y,z"], fmt, "refuted").arguments, limit, "refuted")
            for peer in PEERS:
                command = [sys.executable, str(_HERE / "peer.py"), peer, claim.script(*widths)]
                yield Job(Key("peers", name, fmt, peer), command, answer="sat" if claim.text else "unsat")


def _theorems(limit: float) -> Iterator[Job]:
    rows = [(name, fmt) for name in _FIRST_THEOREMS for fmt in _WIDE_FORMATS]
    rows += [(name, fmt) for name in _CLASSICS for fmt in _WIDE_FORMATS[:3]]
    for name, fmt in [*rows, ("fast-two-sum", "p=any")]:
        yield _fpsmt("theorems", name, fmt, ["prove", name, "--format", fmt], limit)


def _field(section: str, limit: float) -> Iterator[Job]:
    for name, case in field_cases().items():
        if case.further == (section == "further"):
            yield _fpsmt(section, name, case.format, case.arguments, limit, case.verdict)


def _c3x(limit: float) -> Iterator[Job]:
    for name, theorem in library().items():
        if name.startswith("c3x-"):
            first = ["prove", name, "--format", theorem.instances[0].format.name, "--engine", "bv"]
            yield _fpsmt("c3x", name, "every declared instance", ["prove", name], limit, theorem.expect)
            yield _fpsmt("c3x", name, "the first, by `--engine bv`", first, limit, theorem.expect)


def _commands(limit: float) -> Iterator[Job]:
    for row, patience in (("list", 1), ("prove --all --jobs 2", 10)):
        yield Job(Key("commands", row, "", "fpsmt"), [sys.executable, "-m", "fpsmt", *row.split()], patience=patience)


def _building(limit: float) -> Iterator[Job]:
    for stage in ("parse", "linear", "bv", "int"):
        for count in ROUNDINGS:
            command = [sys.executable, "-m", "benchmarks.building", stage, str(count)]
            yield Job(Key("building", stage, f"{count} roundings", "fpsmt"), command, times_itself=True)


SECTIONS: dict[str, Callable[[float], Iterator[Job]]] = {
    "peers": _peers,
    "theorems": _theorems,
    "field": lambda limit: _field("field", limit),
    "further": lambda limit: _field("further", limit),
    "c3x": _c3x,
    "commands": _commands,
    "building": _building,
}
