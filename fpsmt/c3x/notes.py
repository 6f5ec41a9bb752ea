"""What a verdict about an operation rests on. The readings R1 to R9 are explained in docs/c3x.md."""

from fpsmt.c3x.design import OPERATIONS, Design

MODEL = "the C3x model follows the manual and was not checked on silicon"
_R1 = {
    "shift": "R1 (r1=shift): a negative operand that is aligned past the whole mantissa leaves -1",
    "ignore": "R1 (r1=ignore): an operand that is aligned past the whole mantissa is ignored",
}
_R3 = "R3: RND renormalises a negative mantissa that reaches -1"
_R4 = "R4: an exact cancellation is no underflow"
_R5 = "R5: the mantissa of a zero operand is 0"
_R6 = "R6: RND of zero sets LUF as well as UF"
_R7 = "R7: NEGF saturates or flushes, with flags, as 0 - x does"
_R8 = "R8: ABSF returns the exact magnitude"


def notes_on(design: Design, operation: str, output: str) -> tuple[str, ...]:
    adds = operation in ("addf", "subf")
    applies = {
        MODEL: True,
        _R1[design.r1]: adds,
        f"R2 (r2={design.r2}): SUBF negates the subtrahend {design.r2} aligning it": operation == "subf",
        _R3: operation == "rnd",
        _R4: adds and output in ("UF", "LUF"),
        _R5: adds,
        _R6: operation == "rnd" and output == "LUF",
        _R7: operation == "negf",
        _R8: operation == "absf",
        "unlike the chip, this MPYF rounds to odd": operation == "mpyf" and design.product == "odd",
        "unlike the chip, this RND breaks ties to even": operation == "rnd" and design.ties == "even",
    }
    return (*(note for note, used in applies.items() if used), *_widths(design, operation))


def _widths(design: Design, operation: str) -> list[str]:
    chip, notes = Design(), []
    if any(design.layout(size) != chip.layout(size) for size in ("single", "extended")):
        notes.append(
            f"these are not the chip's widths: exponent_bits={design.exponent_bits},"
            f" fraction_bits={design.fraction_bits}, guard_bits={design.guard_bits}"
        )
    if OPERATIONS[operation].source == "short" and (short := design.layout("short")) != chip.layout("short"):
        notes.append(f"this is not the chip's short format: {short.format}")
    return notes
