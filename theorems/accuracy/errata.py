"""Where the statements about accuracy do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "axpy-pos-as-printed",
        "The report does not show the types of the lemma's variables, and it fails only under our guess that they are"
        " any bounded pairs. Such a t can be large without being normal, and so slips past the guard on normal t. With"
        " canonical pairs, which the PVS source may well declare, the lemma holds.",
        Witness(
            "p=2,E=0",
            {"a": 3, "x": 3, "y": -1, "t": (1, 3), "u": (3, 1), "d": 0},
            "9 rounds to 8 and then 7 rounds to 6, but a*x + y is the float 8.",
        ),
        kind="reading",
    ),
)
