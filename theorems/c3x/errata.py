"""Where the statements about the TMS320C3x do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "c3x-adder-width-as-printed",
        "The adder is said to keep 30 bits. A register's mantissa field has 32, as the authors' later paper says.",
        Witness("c3x-single", {"x": 2**31, "y": 1}, "ADDF returns 2^31 + 1, which takes 32 bits."),
    ),
    Erratum(
        "c3x-exponent-bounds-as-printed",
        "Ei is given as 148 for single and 156 for extended precision, which puts the least normal value at 2^-125."
        " The manual has 2^-127, so both figures are 2 too small.",
        Witness("c3x-single", {"x": (3, -127), "y": (2, -127)}, "SUBF returns 2^-127, no normal pair at 148."),
    ),
    Erratum(
        "c3x-correcting-terms-as-printed",
        "The example cuts the sum toward zero. As we read the manual, the adder cuts toward -infinity; that reading was"
        " not checked on silicon. Under it ADDF and RND round to nearest, so no addition loses its correcting term, and"
        " the example works as a subtraction.",
        Witness("c3x-single", {}, "ADDF and RND take -2^48 - 2^25 and 2^24 - 3 to the first; the second is the error."),
        kind="reading",
    ),
)
