"""Side conditions that several families share, for `requires=`. Combine them with |."""

from collections.abc import Callable

from fpsmt import Format

Conditions = dict[str, Callable[..., bool]]


def is_negatable(f: Format) -> bool:
    """Whether F = -F, by Theorem 1 of the two's complement paper."""
    return f.subnormals and (f.Ni == f.Ns or (abs(f.Ni - f.Ns) == 1 and max(f.Ni, f.Ns) % f.radix == 0))


SUBNORMALS: Conditions = {"subnormals": lambda f: f.subnormals}
NEGATABLE: Conditions = SUBNORMALS | {"a negatable format": is_negatable}
PRECISION: Conditions = SUBNORMALS | {"sign-magnitude with p >= 2 digits": lambda f: f.has_precision and f.p >= 2}
NATURAL_E: Conditions = {"E >= 0": lambda f: f.E >= 0}
BINARY: Conditions = {"radix 2": lambda f: f.radix == 2}
NO_UNDERFLOW: Conditions = {"no least exponent (emin=none)": lambda f: not f.has_underflow}
