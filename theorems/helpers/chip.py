"""What the C3x theorems share: their instances, their side conditions, and the terms of their hypotheses."""

from fpsmt import Claim, Format, Term, c3x, named, rd, ru

from .conditions import Conditions

Instances = list[tuple[str, dict[str, int | str]]]

SINGLE = "c3x-single"
EXTENDED = "c3x-extended"
EITHER_R1: Instances = [(SINGLE, {"r1": "shift"}), (SINGLE, {"r1": "ignore"})]  # and R2 as it is by default


def readings(fmt: str) -> Instances:
    """The format under all four readings of R1 and R2. The recommended ones come first."""
    return [(fmt, {"r1": r1, "r2": r2}) for r2 in ("after", "before") for r1 in ("shift", "ignore")]


def _is_single(f: Format) -> bool:
    return f.radix == 2 and f.p > 1 and f == c3x.Datapath.for_format(f).single


WORDS: Conditions = {
    "a C3x format, or a miniature of one": lambda f: _is_single(f) or f in map(Format, (EXTENDED, "c3x-short"))
}
SINGLES: Conditions = {"c3x-single, or a miniature of it": _is_single}
GUARDED: Conditions = SINGLES | {"at least 2 guard bits": lambda f, guard: guard >= 2}


def unit(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> c3x.Datapath:
    return c3x.Datapath.for_format(f, guard_bits=guard, r1=r1, r2=r2)


def gradual(f: Format) -> Format:
    """The papers' model of the format: it has subnormals, and no greatest exponent."""
    return Format(radix=f.radix, Ni=f.Ni, Ns=f.Ns, E=f.E)


def rangeless(f: Format, more_bits: int = 0) -> Format:
    """The format's precision, with exponents enough that no sum or product of its values underflows or overflows."""
    below_any_product = 2 * (abs(f.E) + 2 * f.p)
    return Format(p=f.p + more_bits, E=below_any_product, twos=True)


def underflows(value: Term, f: Format) -> Claim:
    """Not zero, yet below the least exponent. In two's complement, -2^emin is below it too."""
    return (value != 0) & (-f.least_normal() <= value) & (value < f.least_normal())


def in_normal_range(value: Term, f: Format) -> Claim:
    """Zero, or between two nonzero values of the format that have its sign."""
    assert f.lowest is not None and f.largest is not None
    positive = (f.least_normal() <= value) & (value <= f.largest)
    negative = (f.lowest <= value) & (value <= -f.least_normal(negative=True))
    return (value == 0) | positive | negative


def within_factor_two(x: Term, y: Term) -> Claim:
    """Sterbenz's condition, for either sign."""
    return named("close", ((y / 2 <= x) & (x <= 2 * y)) | ((2 * y <= x) & (x <= y / 2)))


def nearest_ties_up(value: Term, f: Format) -> Term:
    """With one more bit, rounding down gives the neighbour below, unless the value has reached the midpoint."""
    return named("nearest", ru(rd(value, rangeless(f, more_bits=1)), rangeless(f)))
