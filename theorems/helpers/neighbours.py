"""Fsucc and Fpred, as the PVS report defines them on pairs."""

from fpsmt import Format, Pair, pair, where


def step_up(x: Pair, most_negative: int, f: Format) -> Pair:
    """Fsucc, given what it takes for the most negative mantissa."""
    n, e, least_normal = x.mantissa, x.exponent, f.power(f.p - 1)
    enters_lower_binade = (n == -least_normal) & (e > -f.E)
    otherwise = where(enters_lower_binade, pair(most_negative, e - 1, f), pair(n + 1, e, f))
    return where(n == f.Ns, pair(least_normal, e + 1, f), otherwise)


def step_down(x: Pair, most_negative: int, f: Format) -> Pair:
    """Fpred, given what it takes for the most negative mantissa."""
    n, e, least_normal = x.mantissa, x.exponent, f.power(f.p - 1)
    enters_lower_binade = (n == least_normal) & (e > -f.E)
    otherwise = where(enters_lower_binade, pair(f.Ns, e - 1, f), pair(n - 1, e, f))
    return where(n == most_negative, pair(-least_normal, e + 1, f), otherwise)


def fsucc(x: Pair, f: Format) -> Pair:
    return step_up(x, -f.Ns, f).called("Fsucc({})", x)


def fpred(x: Pair, f: Format) -> Pair:
    return step_down(x, -f.Ns, f).called("Fpred({})", x)
