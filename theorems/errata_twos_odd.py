"""Errata of the papers on two's complement, on subtraction and on rounding to odd."""

from .errata import Erratum, Witness

ERRATA = (
    Erratum(
        "smallest-normal-gap-as-printed",
        "The remark is made for any bounds, but it needs Ns to be at least 3 and at least the radix. Below that, either"
        " radix^-E is itself normal or the float after the least normal one is further away.",
        Witness("Ni=1,Ns=1,E=0", {"x": (1, 0), "y": 1}, "the difference 1 is normal, not subnormal."),
        "smallest-normal-gap",
    ),
    Erratum(
        "lexico-corollary-as-printed",
        "The corollary is the contrapositive of Theorem 4 with x and y exchanged, so it is y that must be canonical."
        " Both papers ask it of x.",
        Witness("p=2,E=0", {"x": (3, 0), "y": (1, 1)}, "x has the lesser exponent, yet 3 > 2."),
        "lexico-corollary",
    ),
    Erratum(
        "double-rounding-error-as-printed",
        "The bound is given with no condition on the extended format's least exponent. It needs Ee >= E + k, which the"
        " paper brings in only afterwards; the Ee >= E + 2 of Algorithm 1 is not enough.",
        Witness(
            "p=2,E=0", {"x": "5/8"}, "x rounds to 1/2 and then to 0, and 5/8 exceeds the bound 9/16.", {"k": 3, "d": 2}
        ),
        "double-rounding-error",
    ),
    Erratum(
        "odd-add-lemma-as-printed",
        "The paper says that a condition on the exponent ranges will be needed, and leaves it open. It is Ee >= E + 1.",
        Witness(
            "p=2,E=0",
            {"x": "1/2", "y": 1},
            "x + y rounds to 1, but x rounds to 1, which makes the sum 2.",
            {"k": 2, "d": 0},
        ),
        "odd-add-lemma",
    ),
)
