from types import SimpleNamespace

import pytest

from fpsmt.methods.engine import load_engine
from fpsmt.prover import methods
from fpsmt.prover.tasks import Task
from fpsmt.readers.text import parse_statement


@pytest.fixture
def task():
    def build(claim, variables="a,b", fmt="binary32", assume=()):
        return Task(parse_statement(claim, variables.split(), list(assume), fmt), format=fmt)

    return build


@pytest.fixture
def stand_in(monkeypatch):
    """Replace engines by functions of the goal. Workers are forked, so they see the replacement."""

    def replace(**solvers):
        def load(name):
            if name not in solvers:
                return load_engine(name)
            return SimpleNamespace(solve=lambda goal, *_: solvers[name](goal), export=lambda _: f"; query of {name}\n")

        monkeypatch.setattr(methods, "load_engine", load)

    return replace
