"""The time that `fpsmt check` takes on C files, and whether each counterexample fails under gcc too.

The folder holds NAME.c for each entry of its cases.json, a list of {"name": NAME, "verdict": "proved" or "refuted"}.
With no folder, the examples are run. The claims about FP16 are run if its header is installed.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.measure import run_once
from benchmarks.records import machine
from fpsmt.readers.c import INCLUDE_DIR

HERE = Path(__file__).parent
_CLAIM = re.compile(r"(expect refuted.*\n(?://.*\n)*)?^\w+ (claim\w*)\(", re.MULTILINE)
_GCC = ["gcc", "-w", "-ffp-contract=off", "-fno-builtin", "-fsanitize=undefined,float-cast-overflow"]


class Case(NamedTuple):
    file: Path
    function: str
    verdict: str
    include: tuple[Path, ...] = ()


def listed_cases(folder: Path) -> list[Case]:
    entries = json.loads((folder / "cases.json").read_text())
    return [Case(folder / f"{entry['name']}.c", "claim", entry["verdict"]) for entry in entries]


def own_cases(file: Path, *include: Path) -> list[Case]:
    claims = _CLAIM.findall(file.read_text())
    return [Case(file, name, "refuted" if marked else "proved", include) for marked, name in claims]


def under_gcc(case: Case, result: dict[str, Any]) -> str:
    if not result.get("counterexample") or not shutil.which("gcc"):
        return ""
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "main.c"), Path(folder, "main")
        source.write_text(f'#include "{case.file.resolve()}"\n{result["counterexample"]["main"]}\n')
        headers = [f"-I{path}" for path in (INCLUDE_DIR, *case.include)]
        command = [*_GCC, "-fno-sanitize-recover=all", *headers, str(source), "-o", str(program), "-lm"]
        if subprocess.run(command, capture_output=True).returncode:
            return "does not compile"
        return "fails" if subprocess.run([program], capture_output=True).returncode else "DOES NOT FAIL"


def print_table(title: str, cases: list[Case], limit: float) -> None:
    print(f"\n{title}\n\n| Claim | Verdict | Method | Seconds | Under gcc |\n|---|---|---|---:|---|")
    times, right = [], 0
    for case in cases:
        command = [sys.executable, "-m", "fpsmt", "check", f"{case.file}::{case.function}", "--json"]
        run = run_once([*command, f"--timeout={limit}", *(f"-I{path}" for path in case.include)], limit + 5, False)
        result = json.loads(run.output) if run.output else {"verdict": "no result"}
        verdict = result["verdict"] + f" (expected {case.verdict})" * (result["verdict"] != case.verdict)
        name = case.file.stem + f"::{case.function}" * (case.function != "claim")
        cells = [name, verdict, result.get("engine") or "", f"{run.seconds:.2f}", under_gcc(case, result)]
        print(f"| {' | '.join(cells)} |", flush=True)
        times.append(run.seconds)
        right += verdict == case.verdict
    print(f"\n{right} of {len(cases)} as expected; median {median(times):.2f} s, longest {max(times):.2f} s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--newlib", type=Path, help="the folder of newlib's sources that holds libm/ and libc/")
    parser.add_argument("--limit", type=float, default=60, metavar="SECONDS", help="for each claim (default: 60)")
    args = parser.parse_args()
    print(machine())
    if args.folder:
        print_table("Cases", listed_cases(args.folder), args.limit)
    else:
        examples = sorted((HERE.parent / "examples").glob("*.c"))
        print_table("Examples", [case for file in examples for case in own_cases(file)], args.limit)
    if Path("/usr/include/fp16.h").exists():
        print_table("FP16", own_cases(HERE / "c" / "fp16.c"), args.limit)
    if args.newlib:
        folders = args.newlib, args.newlib / "libm" / "common", args.newlib / "libc" / "include"
        files = sorted((HERE / "c").glob("newlib_*.c"))
        print_table("newlib", [case for file in files for case in own_cases(file, *folders)], args.limit)


if __name__ == "__main__":
    main()
