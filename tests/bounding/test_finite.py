"""Machine terms as exact ones: each either raises an exception or has the machine's value."""

from fractions import Fraction
from itertools import product

import pytest

from fpsmt import Format
from fpsmt.bounding.sources import Reading, sources_of
from fpsmt.logic.evaluator import Raised, evaluate
from fpsmt.logic.terms import postorder
from fpsmt.numbers.rounding import all_values
from fpsmt.readers.text import Flags

FORMAT = "p=3,emin=-1,emax=3"
TEXTS = [
    "x*y - 0.7",
    "fma(x, y, x) / y",
    "sqrt(x) + abs(-y)",
    "fmin(x, y) + fmax(x*y, 1) + fmax(0.5, y)",
    "floor(x) + ceil(y) - trunc(x*y)",
    "rint(x) - round(y)",
    "fmod(x, y) + remainder(x, y)",
    "copysign(x, y)",
    "ldexp(x, -2) if x < y or isnan(y) else y",
    "x if y < inf and isfinite(x) else nan",
    "x * (int8(y) % 3 + (int8(x) >> 1) + uint2(int8(y) // 2))",
    f'cast(binary16(x) / 3 + y, "{FORMAT}")',
    f'cast(exact(rn(x/3) + y), "{FORMAT}")',
]


@pytest.mark.parametrize(("rounding", "flush"), [("rn", False), ("ru", True)])
@pytest.mark.parametrize("text", TEXTS)
def test_it_agrees_with_the_machine(text, rounding, flush):
    (source,) = sources_of(text, Reading(Flags(["x,y"], (), FORMAT, True, rounding, flush)))
    computation, values, agreed = source.read(), all_values(Format(FORMAT)), 0
    signs = {node.data.name: Fraction(0) for node in postorder([computation.value]) if node.op == "var"}
    for x, y in product(values[::2] + values[17:22], values[::3] + values[18:21]):
        inputs = signs | {"x": x, "y": y}
        if not isinstance(value := evaluate(computation.value, inputs), Raised):
            assert value == computation.on_machine(inputs), (x, y)
            agreed += 1
    assert agreed > 40
