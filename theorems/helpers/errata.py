"""Why some statements do not hold as printed. A subject's `errata.py` lists its own in `ERRATA`.

The witnesses are for readers. The checker never sees them: it finds its own counterexamples.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple


class Witness(NamedTuple):
    """An input on which the printed statement fails."""

    format: str
    inputs: Mapping[str, int | str | tuple[int, int]]  # by variable: a number such as "5/8", an exponent, or (n, e)
    outcome: str  # what goes wrong on it
    parameters: Mapping[str, int | str] = {}

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in {**self.parameters, **self.inputs}.items())
        return f"At {self.format}{' with ' if values else ''}{values}: {self.outcome}"


# Only an error is a mistake of the authors.
KINDS = {
    "error": "The paper states something that is false.",
    "gap": "The paper says that it leaves a condition open, and the statement needs that condition.",
    "reading": "The statement fails under our reading of a source, and the authors may well have meant another.",
}


class Erratum(NamedTuple):
    id: str  # of the statement as printed
    fault: str
    witness: Witness
    kind: Literal["error", "gap", "reading"] = "error"
    maybe_transcription: bool = False  # whether the fault may lie in the machine transcription, not in the paper

    @property
    def repair(self) -> str:
        """The id of the statement that does hold."""
        return self.id.removesuffix("-as-printed")
