"""The correcting terms of all the operations at once, under the simple conditions of the paper's introduction."""

from fpsmt import Claim, Format, Term, all_of, faithful, implies, named, nearest, representable, sqrt, theorem

from ..helpers.conditions import NATURAL_E, PRECISION
from ..helpers.instances import ANY_P, UNBOUNDED
from ..helpers.papers import EXACT
from ..helpers.quotients import condition_2


class _Operations:
    """Two floats, their rounded results and the correcting terms, in a format with no overflow."""

    def __init__(self, f: Format) -> None:
        x, y = f.variables("x y")
        self.x, self.y = x, y
        self.quotient = named("quotient", faithful(x / y, f))
        root = named("root", nearest(sqrt(x), f))
        self.sum_error = named("sum_error", x + y - nearest(x + y, f))
        self.product_error = named("product_error", x * y - faithful(x * y, f))
        self.quotient_error = named("quotient_error", x - self.quotient * y)
        self.root_error = named("root_error", x - root * root)


@theorem(source=EXACT("Result 1"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION | NATURAL_E)
def correcting_terms_no_underflow(f: Format) -> Claim:
    """Away from underflow, all four correcting terms are floats. Here that means a normal quotient, and a product,
    dividend or radicand at least p digits above the least normal value."""
    f = f.unbounded
    op = _Operations(f)
    safe = f.power(f.p) * f.least_normal()
    x, y = op.x, op.y
    return all_of(
        representable(op.sum_error, f),
        implies(abs(x * y) >= safe, representable(op.product_error, f)),
        implies(all_of(y != 0, abs(x) >= safe, abs(x / y) >= f.least_normal()), representable(op.quotient_error, f)),
        implies(x >= safe, representable(op.root_error, f)),
    )


def _above_threshold(f: Format, needs_condition_2: bool) -> Claim:
    op = _Operations(f)
    divides = [op.y != 0, condition_2(op.x, op.y, op.quotient, f)] if needs_condition_2 else [op.y != 0]

    def is_float_if_large(error: Term, *guards: Claim) -> Claim:
        return implies(all_of(*guards, abs(error) >= f.least_normal()), representable(error, f))

    return all_of(
        is_float_if_large(op.product_error),
        is_float_if_large(op.quotient_error, *divides),
        is_float_if_large(op.root_error, op.x >= 0),
    )


@theorem(source=EXACT("§1"), formats=UNBOUNDED, expect="refuted", requires=PRECISION | NATURAL_E)
def error_above_threshold_as_printed(f: Format) -> Claim:
    """The correcting term of a product, a quotient or a nearest root is a float if it is no smaller than the least
    normal value."""
    return _above_threshold(f.unbounded, needs_condition_2=False)


@theorem(source=EXACT("§1, repaired"), formats=UNBOUNDED, requires=PRECISION | NATURAL_E)
def error_above_threshold(f: Format) -> Claim:
    """The correcting term of a product, a nearest root, or a quotient that meets condition (2) of Theorem 5, is a
    float if it is no smaller than the least normal value."""
    return _above_threshold(f.unbounded, needs_condition_2=True)
