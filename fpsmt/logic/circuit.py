"""The hook by which a hardware model adds operations to the term language."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction

from fpsmt.logic.terms import Term


class Circuit(ABC):
    """One output of a hardware operation: a total function from numbers to a number. Hashable and picklable."""

    @property
    @abstractmethod
    def name(self) -> str:
        """How a call is printed."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """What a verdict about this operation rests on."""

    @abstractmethod
    def evaluate(self, operands: Sequence[Fraction]) -> Fraction:
        """The output, from the emulator."""

    @abstractmethod
    def as_term(self, operands: Sequence[Term]) -> Term:
        """The same function in the ordinary vocabulary, for a reproducer. No verdict may rest on it."""

    @abstractmethod
    def to_data(self) -> dict[str, str | int]:
        """The circuit as flat JSON, for a saved result."""
