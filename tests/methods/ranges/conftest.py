import pytest

from fpsmt.methods.ranges import splitting


@pytest.fixture
def polynomials_alone(monkeypatch):
    """The other parts have tests of their own."""
    monkeypatch.setattr(splitting, "ruling_out", lambda _: iter(()))
    monkeypatch.setattr(splitting, "is_outweighed", lambda _: False)
