"""Measurements, kept one to a line so that an interrupted run resumes where it stopped."""

import json
import os
import platform
import re
import threading
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple


class Key(NamedTuple):
    section: str
    row: str
    format: str
    tool: str


class Record(NamedTuple):
    outcome: str  # "ok", "timeout", "skipped", or what came back in place of the right answer
    seconds: float = 0.0
    megabytes: float = 0.0
    runs: int = 0
    machine: str = ""


class Records(dict[Key, Record]):
    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.Lock()
        for line in path.read_text().splitlines() if path.exists() else []:
            fields = json.loads(line)
            key = Key(*(fields.pop(name) for name in Key._fields))
            self[key] = Record(**fields)

    def save(self, key: Key, record: Record) -> None:
        with self._lock:
            self[key] = record
            draft = self._path.with_suffix(".new")
            draft.write_text("".join(json.dumps(k._asdict() | r._asdict()) + "\n" for k, r in sorted(self.items())))
            draft.replace(self._path)


@cache
def machine() -> str:
    cpu_file = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_file.read_text()) if cpu_file.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parts = [model[1] if model else platform.machine(), f"{cores} cores", f"Python {platform.python_version()}"]
    for package in ("bitwuzla", "cvc5", "z3-solver"):
        try:
            parts.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            parts.append(f"no {package}")
    return ", ".join(parts)
