"""What every engine offers. An engine is a module with `solve` and `export`; it runs inside a worker process."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from importlib import import_module
from typing import Literal, Protocol, cast

from fpsmt.logic.terms import Claim

ENGINES = {"linear": "fpsmt.methods.linear", "bv": "fpsmt.methods.bitvector", "int": "fpsmt.methods.integer"}


@dataclass(frozen=True)
class Answer:
    """Whether a goal (see `fpsmt.logic.goals`) can be satisfied.

    `sat`: by `inputs`, which has a value for each of the goal's variables. `unsat`: by no input at all.
    `bounded`: by none in the part that `detail` states. `unknown`: the engine gave up, and `detail` says why.
    """

    status: Literal["sat", "unsat", "bounded", "unknown"]
    inputs: Mapping[str, Fraction] = field(default_factory=dict)
    detail: str = ""
    solver: str = ""  # its name and version
    scripts: tuple[str, ...] = ()  # for `unsat`, if asked for: the SMT-LIB scripts whose `unsat` the answer rests on


class Engine(Protocol):
    def solve(self, goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
        """Run until there is an answer; the caller enforces time and memory limits."""

    def export(self, goal: Claim) -> str:
        """The final query, as an SMT-LIB 2.6 script with one check-sat."""


def load_engine(name: str) -> Engine:
    return cast(Engine, import_module(ENGINES[name]))
