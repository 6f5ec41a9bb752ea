"""The datapath on plain integers, with a record of each stage. It shares no arithmetic with the flowchart encoding."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fpsmt.c3x.design import FLAGS, OPERATIONS, Design
from fpsmt.c3x.words import Layout


class Row(NamedTuple):
    """The number `bits * 2**(exponent - point)` as a stage leaves it. Of its `point` fraction bits, `kept` go on."""

    stage: str
    label: str
    exponent: int
    bits: int
    point: int
    kept: int


class Remark(NamedTuple):
    stage: str
    text: str


class Trace(NamedTuple):
    result: int
    flags: tuple[str, ...]
    stages: list[Row | Remark]


def emulate(design: Design, operation: str, words: Sequence[int], flags: Collection[str] = ()) -> Trace:
    """Run one operation on words of its source layout, with those flags set beforehand."""
    machine = _Machine(design, operation, flags)
    operands = [machine.unpack(label, word) for label, word in zip("ab", words, strict=False)]
    result = getattr(machine, "convert" if OPERATIONS[operation].converts else operation)(*operands)
    return Trace(result, tuple(flag for flag in FLAGS if flag in machine.flags), machine.stages)


class _Number(NamedTuple):
    mantissa: int
    exponent: int


class _Machine:
    def __init__(self, design: Design, operation: str, flags: Collection[str]) -> None:
        self.design, self.flags = design, set(flags)
        self.source = design.layout(OPERATIONS[operation].source)
        self.target = design.layout(OPERATIONS[operation].target)
        self.point = self.source.fraction_bits
        self.stages: list[Row | Remark] = []

    def record(self, stage: str, label: str, bits: int, exponent: int, point: int, kept: int) -> int:
        """Note a row, and return the bits that go on."""
        self.stages.append(Row(stage, label, exponent, bits, point, kept))
        return bits >> point - kept if point > kept else bits << kept - point

    def whole(self, stage: str, label: str, bits: int, exponent: int) -> _Number:
        return _Number(self.record(stage, label, bits, exponent, self.point, self.point), exponent)

    def unpack(self, label: str, word: int) -> _Number:
        return self.whole("unpack", label, *self.source.unpack(word))

    def addf(self, a: _Number, b: _Number) -> int:
        left, right, exponent = self.align(a, b, "b")
        return self.finish(self.whole("add", "a + b", left + right, exponent), self.point)

    def subf(self, a: _Number, b: _Number) -> int:
        if self.design.r2 == "before":
            left, right, exponent = self.align(a, self.whole("negate", "-b", -b.mantissa, b.exponent), "-b")
            return self.finish(self.whole("add", "a + -b", left + right, exponent), self.point)
        left, right, exponent = self.align(a, b, "b")
        return self.finish(self.whole("subtract", "a - b", left - right, exponent), self.point)

    def align(self, a: _Number, b: _Number, second: str) -> tuple[int, int, int]:
        exponent, gap = max(a.exponent, b.exponent), abs(a.exponent - b.exponent)
        lower = "a" if a.exponent < b.exponent else second
        text = f"the exponent of {lower} is lower by {gap}" if gap else "the exponents are equal"
        self.stages.append(Remark("compare", text))
        return self.shift("a", a, exponent), self.shift(second, b, exponent), exponent

    def shift(self, label: str, x: _Number, exponent: int) -> int:
        gap = exponent - x.exponent if x.mantissa else 0
        if gap > self.point and self.design.r1 == "ignore":
            return self.whole("align", f"{label} ignored", 0, exponent).mantissa
        return self.record(
            "align", f"{label} >> {gap}" if gap else label, x.mantissa, exponent, self.point + gap, self.point
        )

    def mpyf(self, a: _Number, b: _Number) -> int:
        single = self.design.fraction_bits
        left = self.record("narrow", "a", *a, self.point, single)
        right = self.record("narrow", "b", *b, self.point, single)
        exponent = a.exponent + b.exponent
        product = self.record("multiply", "a * b", left * right, exponent, 2 * single, 2 * single)
        return self.finish(_Number(product, exponent), 2 * single, to_odd=self.design.product == "odd")

    def rnd(self, a: _Number) -> int:
        guard = self.design.guard_bits
        half = (1 << guard) // 2
        if self.design.ties == "even" and half and a.mantissa % (4 * half) == half:
            half = 0  # a tie above an even single
        total = self.record(
            "round", "a + half" if half else "a", a.mantissa + half, a.exponent, self.point, self.point - guard
        )
        had_zero = self.flags & {"Z"}
        word = self.finish(_Number(total << guard, a.exponent), self.point)
        self.flags = self.flags - {"Z"} | had_zero
        if a.mantissa == 0:
            self.flags |= {"UF", "LUF"}
        return word >> guard << guard  # an overflow leaves the largest single

    def negf(self, a: _Number) -> int:
        return self.finish(self.whole("negate", "-a", -a.mantissa, a.exponent), self.point)

    def absf(self, a: _Number) -> int:
        return self.finish(self.whole("magnitude", "abs(a)", abs(a.mantissa), a.exponent), self.point)

    def convert(self, a: _Number) -> int:
        stage = "narrow" if self.target.width < self.source.width else "widen"
        return self.target.pack(self.record(stage, "a", *a, self.point, self.target.fraction_bits), a.exponent)

    def finish(self, x: _Number, point: int, to_odd: bool = False) -> int:
        """Normalise a mantissa of `point` fraction bits, cut it to a register, and deal with the range."""
        self.flags -= {"V", "Z", "N", "UF"}
        if x.mantissa == 0:
            self.stages.append(Remark("normalise", "the mantissa is 0, so the result is the clean zero"))
            self.flags.add("Z")
            return self.target.pack(0, 0)
        places = (x.mantissa if x.mantissa > 0 else ~x.mantissa).bit_length() - 1 - point
        label = f">> {places}" if places > 0 else f"<< {-places}" if places else "no shift"
        exponent, point = x.exponent + places, point + places
        mantissa = self.record("normalise", label, x.mantissa, exponent, point, self.point)
        if to_odd and point > self.point and x.mantissa % (1 << point - self.point):
            mantissa = self.whole("to odd", "last bit", mantissa | 1, exponent).mantissa
        return self.within_range(mantissa, exponent, self.target)

    def within_range(self, mantissa: int, exponent: int, layout: Layout) -> int:
        if exponent < -layout.emax:
            self.stages.append(
                Remark("range", f"underflow: exponent {exponent} is below {-layout.emax}, so flush to 0")
            )
            self.flags |= {"Z", "UF", "LUF"}
            return layout.pack(0, 0)
        if mantissa < 0:
            self.flags.add("N")
        if exponent > layout.emax:
            self.stages.append(Remark("range", f"overflow: exponent {exponent} is above {layout.emax}, so saturate"))
            self.flags |= {"V", "LV"}
            return layout.limit(mantissa < 0)
        return layout.pack(mantissa, exponent)
