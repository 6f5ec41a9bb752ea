"""Two ways to take a midpoint, as pytest tests."""

from fpsmt import Claim, Format, implies, rn, theorem


@theorem(formats=["binary32", "binary64"])
def test_sum_first_stays_between(f: Format) -> Claim:
    a, b = f.variables("a b")
    middle = rn(rn(a + b) / 2)
    return implies(a <= b, (a <= middle) & (middle <= b))


@theorem(formats=["binary32", "binary64"], expect="refuted")
def test_halves_first_stays_between(f: Format) -> Claim:
    a, b = f.variables("a b")
    middle = rn(rn(a / 2) + rn(b / 2))
    return implies(a <= b, (a <= middle) & (middle <= b))
