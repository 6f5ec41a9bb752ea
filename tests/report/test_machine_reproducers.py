import os
import platform
import re
import struct
import sys
from contextlib import redirect_stdout
from fractions import Fraction
from io import StringIO
from math import isnan

import pytest

from fpsmt.machine.data import Datum
from fpsmt.report.machine.c_code import c_program
from fpsmt.report.machine.python_code import python_program
from tests.support.c_programs import parse_hex, run_c
from tests.support.machine_refutations import random_refutations, refuted

SCALE = int(os.environ.get("FPSMT_TEST_SCALE", 1))
NATIVE = ("binary16", "binary32", "binary64")
SMALL = ("bfloat16", "e4m3", "e5m2", "e2m1", "float8_e4m3fnuz", "float8_e8m0fnu", "p3109_k8p3se", "binary32")
X86 = pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="needs _Float16 and x87")


def run_python(found):
    names = {}
    with redirect_stdout(StringIO()) as output:
        exec("\n".join(python_program(found)), names)
    return output.getvalue(), names


def is_same(number, value):
    if not isinstance(value, Datum):
        return number == value
    expected = float(value.value or str(value))
    return isnan(number) if value.kind == "nan" else struct.pack("d", number) == struct.pack("d", expected)


def given_share(programs):
    """Of the assignments, those that are not computed."""
    lines = [line for program in programs for line in program]
    return sum("given, not" in line for line in lines) / sum(bool(re.search(r"\b[st]\d+ = [^%\"]", x)) for x in lines)


@pytest.mark.parametrize(("formats", "most_given"), [(NATIVE, 0.1), (SMALL, 0.25)], ids=["native", "small"])
def test_python_takes_the_same_steps_and_fails(formats, most_given):
    cases = [result.counterexample for result in random_refutations(200 * SCALE, *formats)]
    for found in cases:
        source = "\n".join(python_program(found))
        output, names = run_python(found)
        assert output.endswith("defined: False\n" if found.undefined else "holds: False\n"), source
        for step in found.steps:
            assert step.name not in names or is_same(names[step.name], step.datum), (step.name, source)
    assert given_share(map(python_program, cases)) < most_given


def printed_text(value):
    return str(value) if not isinstance(value, Datum) or not value.value else value.value


def parsed(text):
    if "nan" in text or "inf" in text or "p" not in text:
        return "nan" if "nan" in text else text
    return parse_hex(text) or ("-0" if text[0] == "-" else "0")


@X86
@pytest.mark.parametrize("formats", [NATIVE, (*NATIVE, "binary80", "binary128", "bfloat16", "e4m3")], ids=len)
def test_c_takes_the_same_steps_and_fails(formats, tmp_path):
    cases = [result.counterexample for result in random_refutations(150 * SCALE, *formats)]
    cases = [(found, program) for found in cases if (program := c_program(found))]
    sources = ["\n".join(program).replace("int main", f"void case{i}") for i, (_, program) in enumerate(cases)]
    calls = "".join(f'case{i}(); puts("--");' for i in range(len(cases)))
    whole = "\n".join(["#define _GNU_SOURCE", *sources, f"int main(void) {{{calls}}}"])
    outputs = run_c(whole, tmp_path, "-Werror=implicit-function-declaration").split("--\n")[:-1]
    for (found, _), source, output in zip(cases, sources, outputs, strict=True):
        assert output.endswith("defined: 0\n" if found.undefined else "holds: 0\n"), source
        expected = {step.name: printed_text(step.datum) for step in found.steps if step.name != step.text}
        for name, text in re.findall(r"(s\d+) = (\S+)", output):
            assert parsed(text) == expected[name], (name, source)
    assert len(cases) > 90 * SCALE and given_share(program for _, program in cases) < 0.25


@X86
@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ("format binary32; var a, b; a + b - b == a", {"a": 1, "b": 2**24}),
        ("format binary64; var M_PI, math; M_PI*0.1 != M_PI/10 or math > 1", {"M_PI": 1, "math": 0}),
        ("format binary64; var x; h = uint64(bits(x) * 0x3E3779B97F4A7C15); h >> 60 == 1", {"x": -3}),
        ("format binary32; var x; int32(x) >= 0", {"x": 2**31}),
        ("format binary32; var x; fmax(x, 0) == copysign(x, -1)", {"x": Fraction(3, 2)}),
    ],
)
def test_everyday_claims_are_computed_in_full(text, inputs, tmp_path):
    found = refuted(text, **inputs).counterexample
    python, c = "\n".join(python_program(found)), "\n".join(c_program(found))
    assert "not computed" not in python + c and "Fraction" not in python
    assert run_python(found)[0].endswith(": False\n") and run_c(c, tmp_path, "-Wall", "-Werror").endswith(": 0\n")
