"""What is wrong with the statements that are false as printed. Each `errata_*.py` lists its own in `ERRATA`.

The witnesses are for readers. The checker never sees them: it finds its own counterexamples.
"""

from collections.abc import Mapping
from importlib import import_module
from os.path import dirname
from pkgutil import iter_modules
from typing import NamedTuple


class Witness(NamedTuple):
    """An input on which the printed statement fails."""

    format: str
    inputs: Mapping[str, int | str | tuple[int, int]]  # by variable: a number such as "5/8", an exponent, or (n, e)
    outcome: str  # what goes wrong on it
    parameters: Mapping[str, int | str] = {}

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in {**self.parameters, **self.inputs}.items())
        return f"At {self.format}{' with ' if values else ''}{values}: {self.outcome}"


class Erratum(NamedTuple):
    id: str  # of the statement as printed
    fault: str
    witness: Witness
    repair: str  # the id of the repaired statement
    maybe_transcription: bool = False  # whether the fault may lie in the machine transcription, not in the paper


def errata() -> dict[str, Erratum]:
    """Every erratum, by the id of the statement as printed."""
    names = sorted(module.name for module in iter_modules([dirname(__file__)]) if module.name.startswith("errata_"))
    return {erratum.id: erratum for name in names for erratum in import_module(f"{__package__}.{name}").ERRATA}
