"""Where the statements about rounding to odd do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "odd-add-lemma-as-printed",
        "The paper says that a condition on the exponent ranges will be needed, and leaves it open. The lemma is true"
        " under the Ee >= E + 2 that the paper uses for Algorithm 1; Ee >= E + 1 is enough.",
        Witness(
            "p=2,E=0",
            {"x": "1/2", "y": 1},
            "x + y rounds to 1, but x rounds to 1, which makes the sum 2.",
            {"k": 2, "d": 0},
        ),
        kind="gap",
    ),
    Erratum(
        "odd-any-rounding-as-printed",
        "The conclusion claims both algorithms for any rounding that depends on the exact value alone. Rounding to odd"
        " sends all the reals between two even floats to one value, so it suits only a rounding that is constant there."
        " The IEEE 754 modes, which the paper goes on to name, are.",
        Witness(
            "binary32",
            {"x": "67108867/67108864"},
            "x = 1 + 3*2^-26 is 3/8 of the way to the next float and goes up, but rounded to odd it is at 1/4 and"
            " goes down.",
            {"k": 2},
        ),
    ),
)
