"""Three theorems about one algorithm."""

from fpsmt import Claim, Format, Term, implies, named, rn, theorem, ulp


def fast_two_sum(a: Term, b: Term) -> tuple[Term, Term]:
    s = named("s", rn(a + b))
    z = named("z", rn(s - a))
    return s, named("e", rn(b - z))


@theorem(formats=["binary32"])
def loses_nothing(f: Format) -> Claim:
    """With the larger operand first, the two results add up to a + b."""
    a, b = f.variables("a b")
    s, e = fast_two_sum(a, b)
    return implies(abs(a) >= abs(b), s + e == a + b)


@theorem(formats=["binary32"])
def correction_is_small(f: Format) -> Claim:
    """The correction is at most half an ulp of the sum."""
    a, b = f.variables("a b")
    s, e = fast_two_sum(a, b)
    return implies(abs(a) >= abs(b), abs(e) <= ulp(s) / 2)


@theorem(formats=["binary32"], expect="refuted")
def order_is_irrelevant(f: Format) -> Claim:
    """Swapping the operands does not change the correction."""
    a, b = f.variables("a b")
    return fast_two_sum(a, b)[1] == fast_two_sum(b, a)[1]
