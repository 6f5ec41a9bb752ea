"""Claims in the form that `fpsmt check` takes."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Check(NamedTuple):
    claim: str
    var: Sequence[str]
    format: str
    verdict: str
    assume: Sequence[str] = ()
    strict: bool = False
    further: bool = False  # not one of the first 18 field cases

    @property
    def arguments(self) -> list[str]:
        options = [*(f"--var={v}" for v in self.var), *(f"--assume={a}" for a in self.assume)]
        return ["check", self.claim, "--format", self.format, *options, *["--strict"] * self.strict]


def field_cases() -> dict[str, Check]:
    cases = tomllib.loads(Path(__file__).with_name("field_cases.toml").read_text(encoding="utf-8"))
    return {name: Check(**case) for name, case in cases.items()}
