"""The trace of a C3x operation, stage by stage, with the binary points under one another."""

from collections.abc import Sequence
from fractions import Fraction

from fpsmt.c3x.circuit import Output
from fpsmt.c3x.emulator import Remark, Row, emulate
from fpsmt.c3x.words import Layout
from fpsmt.logic.circuit import Circuit
from fpsmt.report.lines import Line, Span, counted, wrapped
from fpsmt.report.numbers import number_text

_WIDTH = 76  # a counterexample indents its traces
_WHOLE_BITS = 4  # -2 * -2 is 0100
_STAGE, _LABEL, _EXPONENT = 10, 10, 4


def circuit_lines(circuit: Circuit, operands: Sequence[Fraction]) -> list[Line]:
    """The trace of the operation that a node of a counterexample is an output of."""
    if not isinstance(circuit, Output):
        return []
    words = [circuit.source.word(operand) for operand in operands]
    lines = trace_lines(circuit, words)
    for name, operand, word in zip("ab", operands, words, strict=False):
        if circuit.source.value(word) != operand:
            lines += _field("note", f"{name} was {number_text(operand, 2)}, which no word holds")
    return lines


def trace_lines(call: Output, words: Sequence[int]) -> list[Line]:
    trace = emulate(call.design, call.operation, words)
    lines: list[Line] = [[Span(f"{call.operation.upper()} {' '.join(map(call.source.hex, words))}", "bold")]]
    for name, word in zip("ab", words, strict=False):
        lines += _field(name, _word_text(word, call.source))
    lines.append([Span(f"{'':{_STAGE + _LABEL}}{'exp':>{_EXPONENT}} mantissa, in two's complement", "dim")])
    previous = ""
    for step in trace.stages:
        stage = "" if step.stage == previous else step.stage
        lines += _field(stage, step.text) if isinstance(step, Remark) else _row_lines(stage, step)
        previous = step.stage
    lines += _field("result", _word_text(trace.result, call.target), "bold")
    return lines + _field("flags", " ".join(trace.flags) or "none")


def _field(title: str, text: str, style: str = "") -> list[Line]:
    return wrapped(text, f"{title:{_STAGE}}", _WIDTH, style)


def _word_text(word: int, layout: Layout) -> str:
    return f"{layout.hex(word)} = {number_text(layout.value(word), 2)}"


def _row_lines(stage: str, row: Row) -> list[Line]:
    """The bits that go on, then a bar and the discarded ones, which a second line points at."""
    places = max(row.point, row.kept)
    size = _WHOLE_BITS + places
    digits = f"{(row.bits << places - row.point) % (1 << size):0{size}b}"
    whole, kept, lost = digits[:_WHOLE_BITS], digits[_WHOLE_BITS:][: row.kept], digits[_WHOLE_BITS + row.kept :]
    start = f"{stage:{_STAGE}}{row.label:{_LABEL}}{row.exponent:{_EXPONENT}} {whole}."
    if not lost:
        return [start + kept]
    shown = _abridged(lost, max(_WIDTH - len(start + kept) - 1, 9))
    style, remark = ("bold red", "") if "1" in lost else ("dim", " (no loss)")
    caption = f"{counted(len(lost), 'bit')} discarded{remark} "
    marks = f"{caption:>{len(start) + len(kept) + 1}}{'^' * len(shown)}"
    return [[start + kept, Span("|" + shown, style)], [Span(marks, style)]]


def _abridged(digits: str, room: int) -> str:
    return digits if len(digits) <= room else f"{digits[: room - 7]}...{digits[-4:]}"
