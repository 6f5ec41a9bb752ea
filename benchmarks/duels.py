"""fpsmt and Bitwuzla on the same question, each as a whole process, side by side in a table."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.measure import Run, run_once
from benchmarks.records import machine

FPSMT = (sys.executable, "-m", "fpsmt")
_BITWUZLA = "import sys, bitwuzla as b; b.Parser(b.TermManager(), b.Options()).parse(sys.argv[1])"
_ANSWERS = {"sat": "sat", "unsat": "unsat", "REFUTED": "sat", "PROVED": "unsat"}
_QUICK = 1.0  # seconds under which a time is the median of three


class Duel(NamedTuple):
    name: str
    script: str  # for Bitwuzla
    arguments: Sequence[str] | None = None  # for fpsmt; by default it solves the script
    expected: str | None = None  # "sat" or "unsat", if that is known


class Timing(NamedTuple):
    answer: str | None
    seconds: float
    timed_out: bool

    def __str__(self) -> str:
        return f"> {self.seconds:g} s" if self.timed_out else f"{self.seconds:.2f} s" if self.answer else "no answer"


class Score(NamedTuple):
    duel: Duel
    ours: Timing
    theirs: Timing

    @property
    def is_wrong(self) -> bool:
        right = self.duel.expected or self.theirs.answer
        return None not in (right, self.ours.answer) and right != self.ours.answer


def parser_for(description: str | None, module: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"python -m benchmarks.{module}", description=description)
    parser.add_argument("--limit", type=float, default=60, metavar="SECONDS", help="for one run; by default 60")
    return parser


def _answer(run: Run) -> str | None:
    return next((_ANSWERS[word] for word in run.output.split() if word in _ANSWERS), None)


def _timed(command: Sequence[str], limit: float) -> Timing:
    runs = [run_once(command, limit, watch_memory=False)]
    if runs[0].seconds < _QUICK:
        runs += [run_once(command, limit, watch_memory=False) for _ in range(2)]
    timed_out = runs[0].code is None
    return Timing(None if timed_out else _answer(runs[0]), median(run.seconds for run in runs), timed_out)


def score(duel: Duel, limit: float) -> Score:
    with TemporaryDirectory() as folder:
        path = Path(folder, "query.smt2")
        path.write_text(duel.script, encoding="utf-8")
        ours = _timed([*FPSMT, *(duel.arguments or ["solve", str(path)]), "--timeout", str(2 * limit)], limit)
        return Score(duel, ours, _timed([sys.executable, "-c", _BITWUZLA, str(path)], limit))


def table(duels: Iterable[Duel], limit: float) -> list[Score]:
    """Prints each row as it is measured. A time-out counts as the limit."""
    print("| | Answer | fpsmt | Bitwuzla | Times faster |\n|---|---|---:|---:|---:|")
    scores = []
    for duel in duels:
        scores.append(result := score(duel, limit))
        answer = f"WRONG: {result.ours.answer}" if result.is_wrong else result.ours.answer or "none"
        ratio = f"{'> ' * result.theirs.timed_out}{result.theirs.seconds / result.ours.seconds:.1f}"
        has_ratio = result.ours.answer and (result.theirs.answer or result.theirs.timed_out)
        print(
            f"| {duel.name} | {answer} | {result.ours} | {result.theirs} | {ratio if has_ratio else ''} |", flush=True
        )
    print()
    return scores


def finish(scores: Iterable[Score]) -> int:
    """The exit code: 1 if an answer was wrong."""
    print(f"On {machine()}.")
    return int(any(result.is_wrong for result in scores))
