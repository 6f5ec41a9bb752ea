from types import SimpleNamespace

import pytest

from fpsmt.methods.registry import ENGINES


@pytest.fixture
def stand_in(monkeypatch):
    """Replace engines by functions of the goal. Workers are forked, so they see the replacement."""

    def replace(**solvers):
        for name, solve in solvers.items():
            fake = SimpleNamespace(
                solve=lambda goal, *_, f=solve: f(goal), export=lambda _, n=name: f"; query of {n}\n"
            )
            monkeypatch.setattr(ENGINES[name], "load", lambda fake=fake: fake)

    return replace
