"""Where the statements about rounding do not hold as printed."""

from ..helpers.errata import Erratum, Witness

ERRATA = (
    Erratum(
        "round-normal-bounds-as-printed",
        "The exponent p - 1 should be 1 - p. As printed, the upper bound on a magnitude is negative or undefined.",
        Witness("p=3,E=0", {"z": 4, "c": (4, 0)}, "z rounds to itself, but h is 2 and the upper bound is -4."),
        maybe_transcription=True,
    ),
)
