"""Where the statements about double rounding do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "double-rounding-error-as-printed",
        "The bound is given with no condition on the extended format's least exponent. It needs Ee >= E + k, which the"
        " paper brings in only afterwards; the Ee >= E + 2 of Algorithm 1 is not enough.",
        Witness(
            "p=2,E=0", {"x": "5/8"}, "x rounds to 1/2 and then to 0, and 5/8 exceeds the bound 9/16.", {"k": 3, "d": 2}
        ),
    ),
)
