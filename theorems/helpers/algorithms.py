"""Error-free transformations, as plain functions over terms. Each returns a leading part and the rest.

An algorithm that uses one several times tells their steps apart by a `prefix`.
"""

from fpsmt import Format, Pair, Term, named, rn

Operand = Term | Pair


def fast_two_sum(a: Operand, b: Operand, f: Format, prefix: str = "") -> tuple[Term, Term]:
    s = named(f"{prefix}s", rn(a + b, f))
    z = named(f"{prefix}z", rn(s - a, f))
    return s, named(f"{prefix}t", rn(b - z, f))


def two_sum(a: Operand, b: Operand, f: Format, prefix: str = "") -> tuple[Term, Term]:
    s = named(f"{prefix}s", rn(a + b, f))
    a_part = named(f"{prefix}a_part", rn(s - b, f))
    b_part = named(f"{prefix}b_part", rn(s - a_part, f))
    a_error = named(f"{prefix}a_error", rn(a - a_part, f))
    b_error = named(f"{prefix}b_error", rn(b - b_part, f))
    return s, named(f"{prefix}t", rn(a_error + b_error, f))


def two_product(x: Operand, y: Operand, f: Format) -> tuple[Term, Term]:
    """The second step is a fused multiply-add."""
    product = named("product", rn(x * y, f))
    return product, named("error", rn(x * y - product, f))


def halfway(f: Format) -> int:
    """Where Dekker's product splits its operands."""
    return (f.p + 1) // 2


def veltkamp_split(x: Operand, s: int, f: Format, name: str = "x") -> tuple[Term, Term]:
    """Cut off the last s digits. The steps are named after `name`."""
    scaled = named(f"{name}_scaled", rn((f.power(s) + 1) * x, f))
    shifted = named(f"{name}_shifted", rn(x - scaled, f))
    high = named(f"{name}_high", rn(scaled + shifted, f))
    return high, named(f"{name}_low", rn(x - high, f))


def dekker_product(x: Operand, y: Operand, f: Format, s: int | None = None) -> tuple[Term, Term]:
    s = halfway(f) if s is None else s
    x_high, x_low = veltkamp_split(x, s, f, "x")
    y_high, y_low = veltkamp_split(y, s, f, "y")
    product = named("product", rn(x * y, f))
    t1 = named("t1", rn(rn(x_high * y_high, f) - product, f))
    t2 = named("t2", rn(t1 + rn(x_high * y_low, f), f))
    t3 = named("t3", rn(t2 + rn(x_low * y_high, f), f))
    return product, named("error", rn(t3 + rn(x_low * y_low, f), f))
