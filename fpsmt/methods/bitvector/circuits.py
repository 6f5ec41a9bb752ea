"""What the bit-vector engine asks of a hardware operation. Importing this loads neither pysmt nor a solver."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable

from fpsmt.numbers.format import Format


class BitPair(NamedTuple):
    """mantissa * 2**exponent. Both are two's complement pysmt bit-vectors, of any widths."""

    mantissa: Any
    exponent: Any


@runtime_checkable
class BitVectorCircuit(Protocol):
    """A `fpsmt.logic.circuit.Circuit` with a bit-vector encoding of its own. Its formats have radix 2."""

    @property
    def operand_format(self) -> Format:
        """Each operand is rounded down to this format, whose greatest exponent is ignored."""

    @property
    def result_format(self) -> Format | None:
        """A format, with a greatest exponent, in which every nonzero result is a canonical pair.

        It spares the next operation its rounder. With None, a result is any pair that its widths allow.
        """

    def encode(self, manager: Any, operands: Sequence[BitPair], product: Callable[[], BitPair]) -> tuple[Any, Any]:
        """The mantissa and exponent of the result, from the canonical pairs of the rounded operands.

        A zero operand is (0, -E); a zero result may have any exponent. `product()` is the product of the operands'
        mantissas at the sum of their exponents. It shares its multiplier with the claim's own product of them.
        """
