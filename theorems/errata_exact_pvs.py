"""The errata of the paper on exact operations and of the PVS report."""

from .errata import Erratum, Witness

ERRATA = (
    Erratum(
        "error-above-threshold-as-printed",
        "The introduction offers a large enough correcting term as a sufficient condition. A division also needs"
        " condition (2) of Theorem 5, as the paper's own second example on division shows.",
        Witness("p=2,E=0", {"x": 1, "y": 6}, "1/6 rounds up to 1, and the term -5 is large enough but is no float."),
        "error-above-threshold",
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
        "mul-error-converse",
    ),
    Erratum(
        "mul-example-as-printed",
        "The correcting term has the wrong sign. It is no float with either sign, so the point stands.",
        Witness("p=4,E=1", {}, "the product 99/4 rounds to 96/4, which leaves 3/4, not -3/4."),
        "mul-example",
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
        "div-error-converse",
    ),
    Erratum(
        "div-example-1-as-printed",
        "The printed term belongs to a dividend four times smaller than the printed one. The true term is no float"
        " either, so the example still makes its point.",
        Witness("p=4,E=2", {}, "x - q*y is 18 - (11/4)*(13/2), which is 1/8, not -107/8."),
        "div-example-1",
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
        "sqrt-error-converse",
    ),
    Erratum(
        "sqrt-example-faithful-as-printed",
        "Both neighbours of the root are written with exponent 2 where 1 is meant. The values beside them are right.",
        Witness("p=5,E=0", {}, "the root of 3712 lies between 60 and 62, but the printed pairs are 120 and 124."),
        "sqrt-example-faithful",
    ),
    Erratum(
        "remainder-as-printed",
        "The theorem allows every directed mode, but a quotient rounded away from zero can leave a remainder that is"
        " no float. The Coq theorem covers only a nearest integer.",
        Witness("p=2,E=0", {"x": 1, "y": 6, "n": 1}, "1/6 rounds up to the integer 1, and -5 is no float."),
        "remainder",
    ),
    Erratum(
        "succ-pred-as-printed",
        "Fsucc and Fpred write the most negative mantissa as -radix^p - 1. The brackets of -(radix^p - 1) are missing.",
        Witness("p=2,E=0", {"x": (-2, 1)}, "Fsucc gives (-5, 0), which is not bounded and is less than x."),
        "succ-pred",
        maybe_transcription=True,
    ),
    Erratum(
        "round-normal-bounds-as-printed",
        "The exponent p - 1 should be 1 - p. As printed, the upper bound on a magnitude is negative or undefined.",
        Witness("p=3,E=0", {"z": 4, "c": (4, 0)}, "z rounds to itself, but h is 2 and the upper bound is -4."),
        "round-normal-bounds",
        maybe_transcription=True,
    ),
    Erratum(
        "axpy-pos-as-printed",
        "The report does not show the types of the lemma's variables. They must be canonical: a pair t that is only"
        " bounded can be large without being normal, and so slips past the guard on normal t.",
        Witness(
            "p=2,E=0",
            {"a": 3, "x": 3, "y": -1, "t": (1, 3), "u": (3, 1), "d": 0},
            "9 rounds to 8 and then 7 rounds to 6, but a*x + y is the float 8.",
        ),
        "axpy-pos",
    ),
)
