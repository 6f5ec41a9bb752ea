"""What a variable ranges over. Every variable's value is a Fraction."""

from dataclasses import dataclass
from fractions import Fraction

from fpsmt.numbers.format import Format, radix_power
from fpsmt.numbers.rounding import is_representable
from fpsmt.numbers.text import split_power


@dataclass(frozen=True)
class Floats:
    """The values of a format, within its range."""

    format: Format

    def __contains__(self, value: Fraction) -> bool:
        return is_representable(value, self.format)


@dataclass(frozen=True)
class Reals:
    def __contains__(self, value: Fraction) -> bool:
        return True


@dataclass(frozen=True)
class Integers:
    """From low to high; None is no bound. `pair_format` marks the mantissa "x.n" of a pair variable x."""

    low: int | None = None
    high: int | None = None
    pair_format: Format | None = None

    def __contains__(self, value: Fraction) -> bool:
        return value.denominator == 1 and _between(self.low, value.numerator, self.high)


@dataclass(frozen=True)
class Powers:
    """The values radix**e for e from low to high. A pair variable x keeps its radix**e in the variable "x.scale"."""

    radix: int
    low: int | None = None
    high: int | None = None

    def __contains__(self, value: Fraction) -> bool:
        if value <= 0:
            return False
        mantissa, exponent = split_power(value, self.radix)
        return mantissa == 1 and _between(self.low, exponent, self.high)


Domain = Floats | Reals | Integers | Powers
CHOICES = Integers(0, 1)  # of a rounding relation: 1 is the neighbour further from zero


def some_value(domain: Domain) -> Fraction:
    """A value in the domain, for a variable that does not matter."""
    if isinstance(domain, Floats | Reals):
        return Fraction(0 if Fraction(0) in domain else 1)
    plain = next(n for n in (0, domain.low, domain.high) if n is not None and _between(domain.low, n, domain.high))
    return radix_power(domain.radix, plain) if isinstance(domain, Powers) else Fraction(plain)


def _between(low: int | None, value: int, high: int | None) -> bool:
    return (low is None or low <= value) and (high is None or value <= high)
