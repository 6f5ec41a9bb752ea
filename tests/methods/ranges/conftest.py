import pytest

from fpsmt.methods.ranges import splitting
from fpsmt.methods.ranges.analysis import narrowing


@pytest.fixture
def as_any_comparison(monkeypatch):
    """Stated bounds and long sums have tests of their own."""
    monkeypatch.setattr(narrowing, "stated_bound", lambda _: None)
    monkeypatch.setattr(splitting, "is_outweighed", lambda _: False)
