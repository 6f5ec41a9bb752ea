"""`fpsmt solve` against Bitwuzla: TwoSum and the remainder of a division at binary64, and a folder of scripts."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.duels import Duel, Score, finish, parser_for, score, table
from benchmarks.qf_fp import CLAIMS, FORMATS

_THEOREMS = {"TwoSum": "two-sum", "Remainder of a division": "div-error"}


def _duel(path: Path) -> Duel:
    text = path.read_text(encoding="utf-8", errors="replace")
    status = re.search(r"\(set-info\s+:status\s+(sat|unsat)\)", text)
    # Bitwuzla knows neither the old name of one logic, nor a declared sort in QF_FP.
    script = re.sub(r"\(set-logic\s+\w+\)", "(set-logic ALL)", text)
    return Duel(path.name, script, ["solve", str(path)], status[1] if status else None)


def _keeps_up(result: Score) -> bool:
    in_time = result.ours.answer is not None and result.ours.seconds <= 2 * result.theirs.seconds + 0.5
    return in_time or result.theirs.answer is None


def _summarise(scores: Sequence[Score]) -> None:
    print("| | Solved | Wrong | Total time |\n|---|---:|---:|---:|")
    wrong = sum(result.is_wrong for result in scores)
    for tool, timings, errors in (
        ("fpsmt", [result.ours for result in scores], wrong),
        ("Bitwuzla", [result.theirs for result in scores], ""),
    ):
        solved, seconds = sum(bool(t.answer) for t in timings), sum(t.seconds for t in timings)
        print(f"| {tool} | {solved} of {len(scores)} | {errors} | {seconds:.1f} s |")
    behind = [result for result in scores if not _keeps_up(result)]
    print(f"\nPast twice Bitwuzla's time plus 0.5 s: {len(behind)} of {len(scores)}.")
    for result in scores:
        if result.is_wrong or result in behind:
            print(f"- {result.duel.name}: {result.ours.answer} in {result.ours}, against {result.theirs}")
    print()


def main(arguments: Sequence[str] | None = None) -> int:
    parser = parser_for(__doc__, "smtlib")
    parser.add_argument("folder", nargs="?", type=Path, help="of .smt2 files with one check-sat each")
    options = parser.parse_args(arguments)
    paths = sorted(options.folder.glob("*.smt2")) if options.folder else []
    if options.folder and not paths:
        parser.error(f"there is no .smt2 file in {options.folder}")
    scripts = {name: CLAIMS[claim].script(*FORMATS["binary64"]) for name, claim in _THEOREMS.items()}
    theorems = table((Duel(name, script, expected="unsat") for name, script in scripts.items()), options.limit)
    files = [score(_duel(path), options.limit) for path in paths]
    if files:
        _summarise(files)
    return finish([*theorems, *files])


if __name__ == "__main__":
    sys.exit(main())
