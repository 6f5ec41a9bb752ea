"""One class for every floating-point format."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, lru_cache
from math import log2
from typing import TYPE_CHECKING, Any, cast, overload

from fpsmt import limits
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


class Format:
    """The values n * radix**e with -Ni <= n <= Ns and e >= -E, within an optional range.

    `Format("binary32")` and `Format("p=4,E=6")` read a name or a description. Otherwise give `p`, or `Ni` and `Ns`;
    and `E` (which bounds the exponent of the last digit) or `emin` (of the leading digit). Formats are immutable.
    """

    radix: int
    p: int  # the number of digits of Ns
    Ni: int
    Ns: int
    E: int
    subnormals: bool
    emax: int | None
    largest: Fraction | None  # None, like `lowest`, if there is no greatest exponent
    lowest: Fraction | None
    name: str  # Format(f.name) == f
    is_open = False  # whether this is p=any, or derived from it

    def __new__(
        cls,
        name: str | None = None,
        /,
        *,
        radix: int = 2,
        p: int | None = None,
        E: int | None = None,
        emin: int | None = None,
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
            if value is not None and type(value) is not int:
                raise InputError(f"a format's {key} must be an integer")
        if type(twos) is not bool or type(subnormals) is not bool:
            raise InputError("a format's twos and subnormals must be true or false")
        if not 2 <= radix <= limits.MAX_RADIX:
            raise InputError(f"the radix must be from 2 to {limits.MAX_RADIX}")
        words = [f"radix={radix}"] if radix != 2 else []
        p, Ni, Ns = _mantissa_range(radix, p, Ni, Ns, twos, words)
        E = _exponent_range(radix, p, E, emin, emax, words)
        if not subnormals:
            words.append("subnormals=false")
        unit = None if emax is None else radix_power(radix, emax - p + 1)
        self = object.__new__(cls)
        vars(self).update(radix=radix, p=p, Ni=Ni, Ns=Ns, E=E, subnormals=subnormals, emax=emax, name=",".join(words))
        vars(self).update(largest=unit and Ns * unit, lowest=unit and -Ni * unit)
        return self

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Format is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return Format, (self.name,)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.radix, self.Ni, self.Ns, self.E, self.subnormals, self.largest, self.lowest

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

    @cached_property
    def unbounded(self) -> Format:
        """The same format with no greatest exponent."""
        if self.largest is None:
            return self
        if self.Ns == self.radix**self.p - 1 and self.Ni - self.Ns in (0, 1):
            return Format(radix=self.radix, p=self.p, E=self.E, twos=self.Ni != self.Ns, subnormals=self.subnormals)
        return Format(radix=self.radix, Ni=self.Ni, Ns=self.Ns, E=self.E, subnormals=self.subnormals)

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
        return tuple(offered("pair_variables")(names, self))

    def ieee(self, names: str, *, rounding: str = "rn", flush: bool = False) -> tuple[Any, ...]:
        """One machine value, over every bit pattern of this format, for each name in "x y"."""
        return tuple(offered("ieee_variables")(names, self, rounding, flush))


def _derived_from_open(radix: int, p: Any, E: Any, emin: Any, plain: bool) -> Format:
    if not plain or p is None or (E is None) == (emin is None):
        raise InputError("a format derived from p=any takes a radix, p, and E or emin, and nothing else")
    return cast(Format, offered("derived_format")(radix, p, p - 1 - emin if E is None else E))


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


def _exponent_range(radix: int, p: int, E: int | None, emin: int | None, emax: int | None, words: list[str]) -> int:
    for exponent in (E, emin, emax):
        _check_exponent(radix, exponent or 0, limits.MAX_EXPONENT_BITS)
    if E is not None and emin is None:
        words.append(f"E={E}")
    elif E is None and emin is not None:
        words.append(f"emin={emin}")
        E = p - 1 - emin
    else:
        raise InputError("a format needs one least exponent: give E (of the last digit) or emin (of the leading digit)")
    if emax is not None:
        if emax < p - 1 - E:
            raise InputError(f"emax={emax} is below the least normal exponent, {p - 1 - E}")
        words.append(f"emax={emax}")
    return E
