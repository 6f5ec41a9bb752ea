"""Finding the canonical pair of a value: the specification, the PVS function, and the Coq algorithm FNI."""

from fpsmt import (
    Claim,
    Exponent,
    Format,
    Pair,
    Term,
    all_of,
    canonical,
    exponents,
    implies,
    integers,
    min,
    pair,
    same_pair,
    theorem,
    unbounded_pairs,
    where,
)
from fpsmt import normalize as canonical_pair

from ..helpers.papers import PVS, SUB, TWOS, cite

_FORMATS = ["binary32", "radix=10,Ni=5000000,Ns=9999999,E=101"]


def _shifts(x: Pair, f: Format) -> list[Pair]:
    """x, then x with its mantissa moved 1, 2... digits to the left, as far as any mantissa but 0 stays in range."""
    found = [x]
    while f.radix ** len(found) <= max(f.Ni, f.Ns):
        found.append(pair(f.radix ** len(found) * x.mantissa, x.exponent - len(found), f))
    return found


def _longest_shift(x: Pair, f: Format) -> Pair:
    """The longest shift that both the mantissa's bound and the least exponent allow."""
    bound = where(x.mantissa > 0, f.Ns, f.Ni)
    result, *longer = _shifts(x, f)
    for y in longer:
        result = where((abs(y.mantissa) <= bound) & (y.exponent >= -f.E), y, result)
    return where(x.mantissa == 0, pair(0, -f.E, f), result).called("longest_shift({})", x)


def _pvs_normalize(x: Pair, f: Format) -> Pair:
    """Shift by one digit until the exponent is least or the mantissa would leave its range."""
    *shorter, result = _shifts(x, f)
    for y in reversed(shorter):
        full = (f.radix * y.mantissa > f.Ns) | (f.radix * y.mantissa < -f.Ni)
        result = where((y.exponent == -f.E) | full, y, result)
    return where(x.mantissa == 0, pair(0, -f.E, f), result).called("Fnormalize({})", x)


@theorem(
    source=cite(TWOS("§3.3"), SUB("§3.1"), PVS("§2.2", "Fnormalize")),
    formats=_FORMATS,
)
def normalize(f: Format) -> Claim:
    """The longest shift that the bounds allow, and the PVS function Fnormalize, each map a bounded pair to a canonical
    pair of the same value and of no greater exponent."""
    (x,) = f.pairs("x")
    results = _longest_shift(x, f), _pvs_normalize(x, f)
    return all_of(*(all_of(canonical(y, f), y == x, y.exponent <= x.exponent) for y in results))


def _fni_aux(v: Term, N: Term, q: Term | Exponent, f: Format) -> Exponent:
    """FNIAux counts down from q - 1 to the first i with radix^i * v <= radix * N, and ends at 0 if there is none.

    Here v >= 1 and N is at most a mantissa of f, so the test fails for every i past those that are written out.
    """
    found = pair(0, 0, f).exponent
    i = 1
    while f.radix**i <= f.radix * max(f.Ni, f.Ns):
        found = where((q > i) & (f.radix**i * v <= f.radix * N), i, found)
        i += 1
    return found


def _fni(q: Term, N: Term, f: Format) -> Exponent:
    """FNI q N = pred (FNIAux q N (N + 2)), where the predecessor of 0 is 0."""
    places = _fni_aux(q, N, N + 2, f)
    return where(places > 0, places - 1, 0)


def _fnormalize_i(x: Pair, f: Format) -> Pair:
    """FnormalizeI shifts by FNI places, or by fewer if the exponent would pass -E."""
    bound = where(x.mantissa > 0, f.Ns, f.Ni)
    places = min(_fni(abs(x.mantissa), bound, f), abs(x.exponent + f.E))
    shifted = pair(x.mantissa * f.power(places), x.exponent - places, f)
    return where(x.mantissa == 0, pair(0, -f.E, f), shifted).called("FnormalizeI({})", x)


def _power(call: str, places: Exponent, f: Format) -> Pair:
    """radix^places, which is printed as the call that found them."""
    return pair(1, places, f).called(f"{f.radix}^{call}")


def _mantissa_bound(f: Format) -> Term:
    """N: any natural number up to the format's greatest mantissa."""
    return integers("N", 0, max(f.Ni, f.Ns))[0]


@theorem(source=SUB("appendix", "FNIAuxLess"), formats=_FORMATS)
def fni_aux_less(f: Format) -> Claim:
    """If 0 < v <= N, then v shifted by FNIAux(v, N, q) places is at most radix * N. N is any bound up to the
    format's."""
    (v,), N, (q,) = integers("v", 1), _mantissa_bound(f), exponents("q", f, low=0)
    return implies(v <= N, _power("FNIAux(v, N, q)", _fni_aux(v, N, q, f), f) * v <= f.radix * N)


@theorem(source=SUB("appendix", "FNIAuxMore"), formats=_FORMATS)
def fni_aux_more(f: Format) -> Claim:
    """If FNIAux(v, N, q) stops below q - 1, which takes v > 0, then v shifted by that many places exceeds N. N is any
    bound up to the format's."""
    (v,), N, (q,) = integers("v", 1), _mantissa_bound(f), exponents("q", f, low=0)
    shift = _power("FNIAux(v, N, q)", _fni_aux(v, N, q, f), f)
    return implies(shift.exponent < q - 1, shift * v > N)


@theorem(source=SUB("appendix", "FNILess"), formats=_FORMATS)
def fni_less(f: Format) -> Claim:
    """If 0 < q <= N, then q shifted by FNI(q, N) places is still at most N. N is any bound up to the format's."""
    (q,), N = integers("q", 1), _mantissa_bound(f)
    return implies(q <= N, _power("FNI(q, N)", _fni(q, N, f), f) * q <= N)


@theorem(source=SUB("appendix", "FNIMore"), formats=_FORMATS)
def fni_more(f: Format) -> Claim:
    """If 0 < q <= N, then q shifted by one place more than FNI(q, N) exceeds N. N is any bound up to the format's."""
    (q,), N = integers("q", 1), _mantissa_bound(f)
    return implies(q <= N, f.radix * _power("FNI(q, N)", _fni(q, N, f), f) * q > N)


@theorem(source=cite(SUB("§3.1", "FnormalizeICorrect"), TWOS("§3.3", "FnormalizeICorrect")), formats=_FORMATS)
def fni_value(f: Format) -> Claim:
    """FnormalizeI keeps the value of any pair, bounded or not."""
    (x,) = unbounded_pairs("x", f)
    return _fnormalize_i(x, f) == x


@theorem(
    source=cite(
        SUB("§3.1", "FnormalizeBounded", "FnormalizeIFcanonicI"),
        TWOS("§3.3", "FnormalizeIBounded", "FnormalizeIFcanonicalI"),
    ),
    formats=_FORMATS,
)
def fni_canonical(f: Format) -> Claim:
    """FnormalizeI, which finds its shift with FNI, takes a bounded pair to the canonical pair of its value."""
    (x,) = f.pairs("x")
    y = _fnormalize_i(x, f)
    return canonical(y, f) & same_pair(y, canonical_pair(x, f))
