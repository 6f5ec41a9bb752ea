"""One class for every floating-point format."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm, log2
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from fpsmt import limits
from fpsmt.caching import cached_property
from fpsmt.errors import InputError
from fpsmt.offers import offered

if TYPE_CHECKING:
    from fpsmt import Exponent, Pair, Term


@lru_cache(maxsize=4096)
def radix_power(radix: int, exponent: int) -> Fraction:
    _check_exponent(radix, exponent, limits.MAX_VALUE_BITS)
    return Fraction(radix) ** exponent


def _check_exponent(radix: int, exponent: int, bits: int) -> None:
    if abs(exponent) > bits / log2(radix):
        raise InputError(f"an exponent is past the limit of {int(bits / log2(radix))} in radix {radix}")


def rational_gcd(*values: Fraction) -> Fraction:
    """The greatest number of which each is a whole multiple."""
    return Fraction(gcd(*(value.numerator for value in values)), lcm(*(value.denominator for value in values)))


class Format:
    """The values n * radix**e with -Ni <= n <= Ns and e >= -E, within an optional range.

    `Format("binary32")` and `Format("p=4,E=6")` read a name or a description. Otherwise give `p`, or `Ni` and `Ns`;
    and `E` (which bounds the exponent of the last digit) or `emin` (of the leading digit). With `emin="none"`
    there is no least exponent: `has_underflow` is false, and `E`, `emin`, `eta` and `least_normal` raise an InputError.

    Formats are immutable. Two are equal if they have the same finite values, special values and rules.
    """

    radix: int
    p: int  # the number of digits of Ns
    Ni: int
    Ns: int
    subnormals: bool
    emax: int | None
    largest: Fraction | None  # None, like `lowest`, if there is no greatest exponent
    lowest: Fraction | None
    name: str  # Format(f.name) == f
    is_open = False  # whether this is p=any, or derived from it
    has_underflow = True  # whether there is a least exponent
    has_infinity = has_nan = has_negative_zero = True  # as machine data; exact claims know only the finite values
    is_p3109 = False  # whether its operations follow P3109 where that differs from IEEE 754
    ties_by_exponent = False  # whether "even" speaks of the exponent, as in P3109's formats of one digit

    def __new__(
        cls,
        name: str | None = None,
        /,
        *,
        radix: int = 2,
        p: int | None = None,
        E: int | None = None,
        emin: int | Literal["none"] | None = None,
        emax: int | None = None,
        Ni: int | None = None,
        Ns: int | None = None,
        twos: bool = False,
        subnormals: bool = True,
    ) -> Format:
        if name is not None:
            if (radix, twos, subnormals) != (2, False, True) or any(v is not None for v in (p, E, emin, emax, Ni, Ns)):
                raise InputError("give a format's name or its parameters, not both")
            return cast(Format, offered("parse_format")(name))
        if any(hasattr(value, "scale") for value in (p, E, emin)):
            return _derived_from_open(radix, p, E, emin, plain=subnormals and not twos and Ni is Ns is emax is None)
        for key, value in {"radix": radix, "p": p, "E": E, "emin": emin, "emax": emax, "Ni": Ni, "Ns": Ns}.items():
            if value is not None and type(value) is not int and (key, value) != ("emin", "none"):
                raise InputError(f"a format's {key} must be an integer")
        if type(twos) is not bool or type(subnormals) is not bool:
            raise InputError("a format's twos and subnormals must be true or false")
        if not 2 <= radix <= limits.MAX_RADIX:
            raise InputError(f"the radix must be from 2 to {limits.MAX_RADIX}")
        words = [f"radix={radix}"] if radix != 2 else []
        p, Ni, Ns = _mantissa_range(radix, p, Ni, Ns, twos, words)
        E = _exponent_range(radix, p, E, emin, emax, words)
        if not subnormals:
            if E is None:
                raise InputError("with emin=none every value is normal; leave out subnormals=false")
            words.append("subnormals=false")
        unit = None if emax is None else radix_power(radix, emax - p + 1)
        self = object.__new__(cls)
        vars(self).update(radix=radix, p=p, Ni=Ni, Ns=Ns, subnormals=subnormals, emax=emax, name=",".join(words))
        vars(self).update(largest=unit and Ns * unit, lowest=unit and -Ni * unit)
        vars(self).update({"has_underflow": False} if E is None else {"E": E})
        if Ni != Ns:  # as in two's complement
            vars(self).update(has_infinity=False, has_nan=False, has_negative_zero=False)
        return self

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Format is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return Format, (self.name,)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        values = self.radix, self.Ni, self.Ns, self._least, self.subnormals, self.largest, self.lowest
        return *values, self.has_infinity, self.has_nan, self.has_negative_zero, self.is_p3109

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Format) and self._key == other._key)

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Format({self.name!r})"

    @cached_property
    def E(self) -> int:
        """Reached only where none was set, so that whatever needs a least exponent refuses."""
        raise InputError(f"this needs a least exponent, and {self.name} has none")

    @property
    def _least(self) -> int | Literal["none"]:
        return self.emin if self.has_underflow else "none"

    @property
    def emin(self) -> int:
        return self.p - 1 - self.E

    @property
    def least_exponent(self) -> int:
        return -self.E

    @property
    def eta(self) -> Fraction:
        """radix**-E, the spacing of the smallest values."""
        return self.power(-self.E)

    @property
    def has_precision(self) -> bool:
        """Whether this is a sign-magnitude format of p full digits."""
        return bool(self.Ni == self.Ns == self.radix**self.p - 1)

    @property
    def is_signed(self) -> bool:
        """Whether it has negative values. If not, `lowest` cuts them off, though Ni is Ns."""
        return self.lowest is None or self.lowest < 0

    @property
    def has_zero(self) -> bool:
        return self.lowest is None or self.lowest <= 0

    @property
    def is_symmetric(self) -> bool:
        """Whether the opposite of each value is a value."""
        return self.is_open or (self.Ni == self.Ns and self.is_signed)

    @property
    def has_ieee_specials(self) -> bool:
        return self.has_infinity and self.has_nan and self.has_negative_zero

    @cached_property
    def unbounded(self) -> Format:
        """The same grid of values with no `largest` and no `lowest`. It has zero and both signs."""
        if self.largest is None:
            return self
        low_end: dict[str, Any] = {"E": self.E} if self.has_underflow else {"emin": "none"}
        if self.Ns == self.radix**self.p - 1 and self.Ni - self.Ns in (0, 1):
            return Format(radix=self.radix, p=self.p, twos=self.Ni != self.Ns, subnormals=self.subnormals, **low_end)
        return Format(radix=self.radix, Ni=self.Ni, Ns=self.Ns, subnormals=self.subnormals, **low_end)

    def check_rounding(self, mode: str) -> None:
        """Refuses a mode whose meaning in this format is not that of `round_exactly`."""
        if self.ties_by_exponent and mode in ("rn", "ro"):
            raise InputError(f"in {self.name}, {mode} goes by the parity of the exponent, which is not modelled")

    def mantissa_bounds(self, negative: bool = False) -> tuple[int, int]:
        """The least and the greatest magnitude of a normal mantissa of that sign."""
        greatest = self.Ni if negative else self.Ns
        return greatest // self.radix + 1, greatest

    def least_normal(self, negative: bool = False) -> Fraction:
        """The least magnitude of a normal value of that sign."""
        return self.mantissa_bounds(negative)[0] * self.eta

    @overload
    def power(self, exponent: int) -> Fraction: ...
    @overload
    def power(self, exponent: Exponent) -> Term: ...
    def power(self, exponent: int | Exponent) -> Fraction | Term:
        """radix**exponent, exactly."""
        return radix_power(self.radix, exponent) if isinstance(exponent, int) else self.radix**exponent

    def variables(self, names: str) -> tuple[Term, ...]:
        """One variable over this format's values for each name in "x y"."""
        return tuple(offered("float_variables")(names, self))

    def pairs(self, names: str) -> tuple[Pair, ...]:
        """One variable over this format's bounded pairs (n, e), canonical or not, for each name in "x y"."""
        if not self.is_signed:
            raise InputError(f"pairs have mantissas of both signs, and {self.name} is unsigned")
        return tuple(offered("pair_variables")(names, self))

    def ieee(self, names: str, *, rounding: str = "rn", flush: bool = False) -> tuple[Any, ...]:
        """One machine value, over every bit pattern of this format, for each name in "x y"."""
        return tuple(offered("ieee_variables")(names, self, rounding, flush))


def _derived_from_open(radix: int, p: Any, E: Any, emin: Any, plain: bool) -> Format:
    if not plain or p is None or (E is None) == (emin is None) or (isinstance(emin, str) and emin != "none"):
        raise InputError("a format derived from p=any takes a radix, p, and E or emin, and nothing else")
    if E is None and not isinstance(emin, str):
        E = p - 1 - emin
    return cast(Format, offered("derived_format")(radix, p, E))


def _mantissa_range(
    radix: int, p: int | None, Ni: int | None, Ns: int | None, twos: bool, words: list[str]
) -> tuple[int, int, int]:
    too_wide = InputError(f"the precision is past the limit of {limits.MAX_PRECISION_BITS} bits")
    if p is not None:
        if Ni is not None or Ns is not None:
            raise InputError("a format takes p, or Ni and Ns, but not both")
        if p < 1:
            raise InputError("the precision p must be at least 1")
        if p > limits.MAX_PRECISION_BITS / log2(radix):
            raise too_wide
        words += [f"p={p}", "twos=true"] if twos else [f"p={p}"]
        return p, radix**p - 1 + twos, radix**p - 1
    if Ni is None or Ns is None:
        raise InputError("a format needs a precision: give p, or both Ni and Ns")
    if twos:
        raise InputError("twos=true goes with p; Ni and Ns already fix both bounds")
    if Ni < 1 or Ns < 1:
        raise InputError("Ni and Ns must be at least 1")
    if max(Ni, Ns) > 2**limits.MAX_PRECISION_BITS:
        raise too_wide
    words += [f"Ni={Ni}", f"Ns={Ns}"]
    p = 1
    while radix**p <= Ns:
        p += 1
    return p, Ni, Ns


def _exponent_range(
    radix: int, p: int, E: int | None, emin: int | str | None, emax: int | None, words: list[str]
) -> int | None:
    """E, if there is a least exponent."""
    for exponent in (E, emin, emax):
        if isinstance(exponent, int):
            _check_exponent(radix, exponent, limits.MAX_EXPONENT_BITS)
    if E is not None and emin is None:
        words.append(f"E={E}")
    elif E is None and emin is not None:
        words.append(f"emin={emin}")
        E = p - 1 - emin if isinstance(emin, int) else None
    else:
        raise InputError(
            "a format needs one least exponent: give E (of the last digit), emin (of the leading digit) or emin=none"
        )
    if emax is not None:
        if E is not None and emax < p - 1 - E:
            raise InputError(f"emax={emax} is below the least normal exponent, {p - 1 - E}")
        words.append(f"emax={emax}")
    return E


def is_plain_binary(fmt: Format) -> bool:
    """Of p full bits and either sign, with gradual underflow or none."""
    return not fmt.is_open and fmt.radix == 2 and fmt.has_precision and fmt.subnormals and fmt.p > 1
