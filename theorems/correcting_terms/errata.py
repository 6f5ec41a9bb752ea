"""Where the statements about correcting terms do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "error-above-threshold-as-printed",
        "The introduction offers a large enough correcting term as a sufficient condition. A division also needs"
        " condition (2) of Theorem 5, as the paper's own second example on division shows.",
        Witness("p=2,E=0", {"x": 1, "y": 6}, "1/6 rounds up to 1, and the term -5 is large enough but is no float."),
    ),
    Erratum(
        "mul-error-converse-as-printed",
        "The exponent condition is necessary only in a prime radix. In another, two mantissas that the radix does not"
        " divide can have a product that it does.",
        Witness(
            "radix=10,p=2,E=1",
            {"x": (2, -1), "y": (5, -1)},
            "0.2 times 0.5 is exactly the float 0.1, yet no exponents of the operands sum to more than -2.",
        ),
    ),
    Erratum(
        "mul-example-as-printed",
        "The correcting term has the wrong sign. It is no float with either sign, so the point stands.",
        Witness("p=4,E=1", {}, "the product 99/4 rounds to 96/4, which leaves 3/4, not -3/4."),
        maybe_transcription=True,
    ),
    Erratum(
        "div-error-converse-as-printed",
        "Condition (2) is not necessary in any radix, and (1) is necessary only in a prime one. The Coq theorem claims"
        " only that they are sufficient.",
        Witness(
            "p=2,E=0",
            {"x": 1, "y": (3, 0), "q": (1, 0)},
            "1/3 rounds up to the least float from less than half of it, yet the term -2 is a float.",
        ),
    ),
    Erratum(
        "div-example-1-as-printed",
        "The printed term belongs to a dividend four times smaller than the printed one. The true term is no float"
        " either, so the example still makes its point.",
        Witness("p=4,E=2", {}, "x - q*y is 18 - (11/4)*(13/2), which is 1/8, not -107/8."),
    ),
    Erratum(
        "sqrt-error-converse-as-printed",
        "The exponent condition is necessary only if no square above 1 divides the radix. The Coq theorem claims only"
        " that it is sufficient.",
        Witness(
            "radix=4,p=2,E=1",
            {"x": "1/4", "q": (2, -1)},
            "the root 1/2 is exact, yet twice its greatest exponent is -2.",
        ),
    ),
    Erratum(
        "sqrt-example-faithful-as-printed",
        "Both neighbours of the root are written with exponent 2 where 1 is meant. The values beside them are right.",
        Witness("p=5,E=0", {}, "the root of 3712 lies between 60 and 62, but the printed pairs are 120 and 124."),
    ),
    Erratum(
        "remainder-as-printed",
        "The theorem allows every directed mode, but a quotient rounded away from zero can leave a remainder that is"
        " no float. The Coq theorem covers only a nearest integer.",
        Witness("p=2,E=0", {"x": 1, "y": 6, "n": 1}, "1/6 rounds up to the integer 1, and -5 is no float."),
    ),
)
