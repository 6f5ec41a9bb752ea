"""Where the statements about formats and pairs do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "succ-pred-as-printed",
        "Fsucc and Fpred write the most negative mantissa as -radix^p - 1. The brackets of -(radix^p - 1) are missing.",
        Witness("p=2,E=0", {"x": (-2, 1)}, "Fsucc gives (-5, 0), which is not bounded and is less than x."),
        maybe_transcription=True,
    ),
    Erratum(
        "smallest-normal-gap-as-printed",
        "The remark is made for any bounds, but it needs Ns to be at least 3 and at least the radix. Below that, either"
        " radix^-E is itself normal or the float after the least normal one is further away.",
        Witness("Ni=1,Ns=1,E=0", {"x": (1, 0), "y": 1}, "the difference 1 is normal, not subnormal."),
    ),
    Erratum(
        "lexico-corollary-as-printed",
        "The corollary is the contrapositive of Theorem 4 with x and y exchanged, so it is y that must be canonical."
        " Both papers ask it of x.",
        Witness("p=2,E=0", {"x": (3, 0), "y": (1, 1)}, "x has the lesser exponent, yet 3 > 2."),
    ),
)
