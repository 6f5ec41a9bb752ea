"""Which formats are closed under negation, and which bounds give the same values."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    any_of,
    bounded,
    faithful,
    implies,
    integers,
    is_integer,
    max,
    named,
    pair_at,
    representable,
    theorem,
)

from ..helpers.bounds import bounds_of, has_no_opposite_somewhere, outermost_mantissas
from ..helpers.conditions import SUBNORMALS
from ..helpers.derived import derived
from ..helpers.instances import ANY_P
from ..helpers.papers import SUB, TWOS, cite


def theorem_1_condition(Ni: Term, Ns: Term, radix: int) -> Claim:
    return named("condition", (Ni == Ns) | ((abs(Ni - Ns) == 1) & is_integer(max(Ni, Ns) / radix)))


@theorem(
    source=cite(
        TWOS("Theorem 1", "FoppBoundedI", "FoppBoundedI2", "FoppBoundedIInv"),
        SUB("Theorem 1", "FoppBounded", "FoppBoundedInv"),
    ),
    formats=[
        "binary32",
        "p=24,twos=true,E=150",
        "radix=10,Ni=9999999,Ns=10000000,E=101",
        "Ni=16777214,Ns=16777215,E=149",
        "radix=10,Ni=10000000,Ns=9999998,E=101",
        ANY_P,
    ],
    requires=SUBNORMALS,
)
def negation(f: Format) -> Claim:
    """Overflow aside, every float has an opposite if and only if Ni = Ns, or they differ by one and the radix divides
    the greater."""
    (x,) = f.variables("x")
    condition = theorem_1_condition(*bounds_of(f), f.radix)
    return all_of(
        implies(condition, representable(-x, f.unbounded)),
        implies(~condition, has_no_opposite_somewhere(f.unbounded)),
    )


@theorem(
    source=SUB("appendix", "FoppBoundedInv_aux"),
    formats=["p=24,twos=true,E=150", "Ni=16777215,Ns=16000000,E=149", "radix=10,Ni=9999999,Ns=5000000,E=101"],
    requires=SUBNORMALS | {"Ni > Ns": lambda f: f.Ni > f.Ns},
)
def negation_divisible(f: Format) -> Claim:
    """If a mantissa n lies below -Ns and the float (n, -E) has an opposite, then the radix divides n."""
    (n,) = integers("n")
    has_opposite = representable(-n * f.eta, f.unbounded)
    return implies(all_of(-f.Ni <= n, n < -f.Ns, has_opposite), is_integer(n / f.radix))


def fits(n: Term, Ni: Term, Ns: Term) -> Claim:
    return (-Ni <= n) & (n <= Ns)


def fits_here_or_one_up(n: Term, Ni: Term, Ns: Term, radix: int) -> Claim:
    """The value (n, e) has a bounded pair of exponent e or e + 1."""
    return fits(n, Ni, Ns) | (is_integer(n / radix) & fits(n / radix, Ni, Ns))


def fits_nowhere(n: Term, Ni: Term, Ns: Term, radix: int) -> Claim:
    """The value (n, -E) has no bounded pair: a greater exponent would need the radix to divide n."""
    return ~fits(n, Ni, Ns) & ~is_integer(n / radix)


@theorem(source=cite(TWOS("Theorem 1"), SUB("Theorem 1")), formats=["binary32", "decimal64", ANY_P])
def negation_all_bounds(f: Format) -> Claim:
    """`negation` for all Ni and Ns at once, stated on mantissas. Of the format it uses only the radix."""
    (Ni, Ns), (n,) = integers("Ni Ns", 1), integers("n")
    condition = theorem_1_condition(Ni, Ns, f.radix)
    stranded = (fits(w, Ni, Ns) & fits_nowhere(-w, Ni, Ns, f.radix) for w in outermost_mantissas(Ni, Ns))
    return all_of(
        implies(condition & fits(n, Ni, Ns), fits_here_or_one_up(-n, Ni, Ns, f.radix)),
        implies(~condition, any_of(*stranded)),
    )


@theorem(
    source=cite(TWOS("§4.1", "FoppBoundedIExp"), SUB("§3.2", "FoppBoundedExp")),
    formats=["p=24,twos=true,E=150", "radix=10,p=7,twos=true,E=101"],
    requires={"Ni = Ns + 1": lambda f: f.Ni == f.Ns + 1, "the radix divides Ni": lambda f: f.Ni % f.radix == 0},
)
def negation_exponent(f: Format) -> Claim:
    """In a radix complement, the opposite of a pair has a bounded pair of the same exponent or of the next."""
    (x,) = f.pairs("x")
    return bounded(pair_at(-x, x.exponent, f), f) | bounded(pair_at(-x, x.exponent + 1, f), f)


@theorem(
    source=cite(
        TWOS("Theorem 2", "OppositeIUnique"),
        SUB("Theorem 2", "OppositeIUnique", "OppositeIUnique_1", "OppositeIUnique_2"),
    ),
    formats=["binary64", "Ni=16000000,Ns=16777215,E=149", "decimal64", ANY_P],
    requires=SUBNORMALS,
)
def opposite_unique(f: Format) -> Claim:
    """In any rounding mode, a sum that is not 0 keeps its sign and is at least radix^-E in magnitude."""
    x, y = f.variables("x y")
    z = named("z", faithful(x + y, f))
    return implies(x + y != 0, all_of(abs(z) >= f.eta, (z > 0) == (x + y > 0)))


def same_values(f: Format, g: Format, names: str) -> Claim:
    in_f, in_g = names.split()
    return representable(f.variables(in_f)[0], g) & representable(g.variables(in_g)[0], f)


@theorem(
    source=cite(TWOS("Theorem 9", "ReductRange", "ReductRangeInv"), SUB("Theorem 8", "ReductRange", "ReductRangeInv")),
    formats=["p=24,twos=true,E=150", "Ni=16777215,Ns=16000000,E=149", "radix=10,Ni=9999995,Ns=10000000,E=101"],
    requires=SUBNORMALS | {"Ni > 1 and Ns > 1": lambda f: f.Ni > 1 and f.Ns > 1},
)
def range_reduction(f: Format) -> Claim:
    """Lowering Ns by one leaves the set of values unchanged if and only if the radix divides Ns. Likewise for Ni."""
    Ni, Ns = bounds_of(f)

    def harmless_iff_divisible(mantissa: Term, reduced: Format, names: str) -> Claim:
        divisible, witness = is_integer(mantissa / f.radix), mantissa * f.eta
        return all_of(
            implies(divisible, same_values(f.unbounded, reduced, names)),
            implies(~divisible, representable(witness, f.unbounded) & ~representable(witness, reduced)),
        )

    return all_of(
        harmless_iff_divisible(Ns, derived("the format with Ns - 1", f, Ni=f.Ni, Ns=f.Ns - 1), "x y"),
        harmless_iff_divisible(-Ni, derived("the format with Ni - 1", f, Ni=f.Ni - 1, Ns=f.Ns), "x z"),
    )


@theorem(source=cite(TWOS("Theorem 9"), SUB("Theorem 8")), formats=["binary32", "decimal64", ANY_P])
def range_reduction_all_bounds(f: Format) -> Claim:
    """`range-reduction` for all Ni and Ns at once, stated on mantissas. Of the format it uses only the radix."""
    (Ni, Ns), (n,) = integers("Ni Ns", 2), integers("n")

    def harmless_iff_divisible(mantissa: Term, new_Ni: Term, new_Ns: Term) -> Claim:
        divisible = is_integer(mantissa / f.radix)
        return all_of(
            implies(divisible & fits(n, Ni, Ns), fits_here_or_one_up(n, new_Ni, new_Ns, f.radix)),
            implies(~divisible, fits_nowhere(mantissa, new_Ni, new_Ns, f.radix)),
        )

    return harmless_iff_divisible(Ns, Ni, Ns - 1) & harmless_iff_divisible(-Ni, Ni - 1, Ns)


@theorem(source=cite(TWOS("§5.3 and §6"), SUB("§5.2")), formats=["binary32", "binary64"], requires=SUBNORMALS)
def twos_same_values(f: Format) -> Claim:
    """Overflow aside, two's complement and sign-magnitude have the same values for the same p and E."""
    twos = Format(radix=f.radix, p=f.p, E=f.E, twos=True, subnormals=f.subnormals)
    return same_values(twos, Format(radix=f.radix, p=f.p, E=f.E, subnormals=f.subnormals), "x y")
