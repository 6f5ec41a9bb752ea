import platform
import re
import subprocess
import sys
from contextlib import redirect_stdout
from fractions import Fraction
from io import StringIO
from itertools import compress
from random import Random

import pytest

import fpsmt as fp
from fpsmt import Format
from fpsmt.c3x import Datapath
from fpsmt.logic.statement import Statement
from fpsmt.numbers.rounding import FUNCTIONS, Root, round_exactly
from fpsmt.report import python_helpers
from fpsmt.report.c_code import c_program
from fpsmt.report.c_types import hex_float
from fpsmt.report.code import reproducer_lines
from fpsmt.report.python_code import python_program
from fpsmt.report.result import result_text
from tests.support.c_programs import parse_hex, run_c
from tests.support.refutations import TWO, double_rounding, random_refutations, refutation, refuted
from tests.support.tiny_formats import TINY_FORMATS, canonical_pairs, points


def run_python(result):
    """What the reproducer prints, and the variables that it leaves."""
    names = {}
    with redirect_stdout(StringIO()) as output:
        exec("\n".join(python_program(result.counterexample)), names)
    return output.getvalue(), names


def test_the_printed_python_can_be_pasted_into_a_bare_interpreter():
    code = re.search(r"# Reproduce in Python.*?(?=/\* Reproduce)", result_text(double_rounding()), re.DOTALL)[0]
    done = subprocess.run([sys.executable, "-ISi"], input=code, capture_output=True, text=True, timeout=60)
    assert done.stdout == "left: 1\nright: 129/128\nholds: False\n"
    assert "Error" not in done.stderr


@pytest.mark.parametrize("fmt", TINY_FORMATS, ids=str)
def test_the_helpers_round_as_the_evaluator_does(fmt):
    variants = [(python_helpers.GENERAL, (fmt.radix, fmt.Ni, fmt.Ns, fmt.subnormals, fmt.E))]
    variants += [(python_helpers.USUAL, (fmt.radix, fmt.p, fmt.E))] * (fmt.has_precision and fmt.subnormals)
    for helpers, written in variants:
        names = {"F": Fraction}
        exec("\n".join(["import math", *(helpers | python_helpers.SHARED).values()]), names)
        for x in points(list(canonical_pairs(fmt, 3))):
            for mode in FUNCTIONS:
                assert names[mode](x, written) == round_exactly(x, fmt, mode).value
                assert (
                    names[mode](names["sqrt"](abs(x), written), written) == round_exactly(Root(abs(x)), fmt, mode).value
                )


def test_any_python_reproducer_shows_the_failure():
    for result in random_refutations(400):
        output, names = run_python(result)
        assert output.endswith(": False\n"), result_text(result)
        computed = [value for value in names.values() if isinstance(value, Fraction)]
        if not result.counterexample.exception and not result.statement.assumptions:  # else some steps are not needed
            assert all(step.value in computed for step in result.counterexample.steps if step.mode), result_text(result)


@pytest.mark.parametrize("name", ["p=5,emin=none", "radix=3,p=3,emin=none", "p=4,twos=true,emin=none"])
def test_python_rounds_with_no_least_exponent(name):
    claim = "s = rn(x/7); t = ru(sqrt(x)); v = ulp(x - x); w = rd(-1/x/11); s + t + v + w == 1"
    result = refuted(claim, name, x=2 * Fraction(Format(name).radix) ** -301)
    output, names = run_python(result)
    assert output.endswith("holds: False\n") and "Number line" in result_text(result)
    assert all(names[step.name] == step.value for step in result.counterexample.steps)


def test_python_survives_huge_values_and_awkward_names():
    f = Format("binary128")
    a, b = f.variables("F print")
    claim = fp.named("lambda", fp.rn(a + b)) == fp.named("x'", a + b)
    output, names = run_python(refutation(Statement(claim), {"F": f.largest, "print": f.eta}))
    assert output == "holds: False\n"
    assert names["lambda_"] == names["F_"] == f.largest


def test_python_computes_a_datapath_operation():
    x, y = Format("c3x-extended").variables("x y")
    result = refutation(Statement(fp.named("d", Datapath().subf(x, y)) == x - y), {"x": 2, "y": 1 + TWO**-31})
    output, names = run_python(result)
    assert output.endswith("holds: False\n") and names["d"] == 1
    assert "\nDatapath\n  SUBF 0100000000 0000000001\n" in result_text(result)


def test_hex_floats():
    random = Random(0)
    for value in [0.0, 1.0, -5e-324, *(random.uniform(-9, 9) * 2.0 ** random.randint(-999, 999) for _ in range(200))]:
        assert float.fromhex(hex_float(Fraction(value))) == value


@pytest.mark.parametrize("name", ["decimal32", "p=4,E=6", "bfloat16"])
def test_no_c_without_a_native_format(name):
    assert c_program(refuted("rn(a / 3) == 0", name, a=1).counterexample) == []


@pytest.mark.parametrize("claim", ["representable(1 / (a + 3))", "rn(1 / a) > 0", "rn(sqrt(a - 1)) > 0"])
def test_no_c_that_would_print_nothing(claim):
    assert c_program(refuted(claim, "binary32", a=0).counterexample) == []


def test_a_listing_that_is_too_long_is_a_comment_in_its_own_language():
    _, _, python, _, _, c = reproducer_lines(["1" * 5000], ["1" * 5000])
    assert python.startswith("# Its numbers") and c.startswith("/* Its numbers")


STEPS = [
    "rn(a + b)", "ru(a * b)", "rd(a / b)", "rz(a - b)", "rn(sqrt(abs(a)))", "rn(a * b + c)", "ru(c - a * b)",
    "rd(a * b - c)", "faithful(a / 3)", "rn(-a / b)", "rn(rn(a + b) - a)", "rn(2 * a + c)", "nearest(a - -2)",
    "rn(max(a, b) / c)", "rn(rn(a * b, binary64), binary32)",
]  # fmt: skip


@pytest.mark.parametrize("name", ["binary32", "binary64"])
def test_compiled_c_takes_the_same_steps(name, tmp_path):
    random, f = Random(name), Format(name)
    inputs = {v: random.choice([1, -1]) * (random.getrandbits(f.p) | 1) * TWO**-f.p for v in "abc"}
    claim = "".join(f"s{i} = {step}; " for i, step in enumerate(STEPS))
    claim += " or ".join(f"s{i} > 1000" for i in range(len(STEPS)))
    found = refuted(claim, name, **inputs).counterexample
    output = run_c("\n".join(c_program(found)), tmp_path, "-Wall", "-Werror")
    printed = {step: parse_hex(value) for step, value in re.findall(r"(s\d+) = (\S+)", output)}
    assert printed == {step.name: step.value for step in found.steps if step.name != step.text}
    assert set(re.findall(r"comparison: (\d)", output)) == {"0"}


def test_c_goes_on_past_a_step_that_it_cannot_take(tmp_path):
    claim = "k = rn(0.1); d = rd(a / 0.3); h = rn(a, bfloat16); s = rn(a * k); t = rn(s + d); w = rn(t - h); w == 0"
    found = refuted(claim, "binary32", a=3 + TWO**-20).counterexample
    source = "\n".join(c_program(found))
    printed = {name: parse_hex(value) for name, value in re.findall(r"(\w) = (\S+)", run_c(source, tmp_path))}
    assert printed == {step.name: step.value for step in found.steps}
    assert "s = a * k;" in source and "w = t - h;" in source and "given, not computed: rn(0.1)" in source


def test_c_compiles_whatever_the_variables_are_called(tmp_path):
    headers = "#include <fenv.h>\n#include <math.h>\n#include <stdio.h>\n"
    run_c(headers + "int main(void) {}", tmp_path)
    command = ["cc", "-D_GNU_SOURCE", "-dM", "-E", "file.c"]
    macros = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    names = re.findall(r"#define ([A-Za-z]\w*) ", macros) + ["int", "printf", "fma", "main", "été", "_Bool"]
    terms = [fp.ru(x * x) for x in fp.binary64.variables(" ".join(names))]
    result = refutation(Statement(fp.any_of(*(term < 0 for term in terms))), {})
    output = run_c("\n".join(c_program(result.counterexample)), tmp_path, "-D_GNU_SOURCE")
    assert "M_PI" in names and output.count("= 0x1p+0") == len(names)


def random_expression(random, names, depth):
    if depth == 0 or random.random() < 0.2:
        return random.choice([*names, *names, "2", "-3", "0.5", "0.1", "n"])
    shapes = ["({} + {})", "({} - {})", "({} * {})", "({} / {})"] * 2 + ["-{}", "abs({})", "floor({})", "max({}, {})"]
    return random.choice(shapes).format(*(random_expression(random, names, depth - 1) for _ in range(2)))


def random_native_refutation(random, formats):
    """Four roundings among the native formats, on inputs that raise no exception."""
    while True:
        f, names, steps = Format(random.choice(formats)), list("abc"), ""
        inputs = {
            v: random.choice([1, -1]) * (random.getrandbits(p) | 1) * TWO**-p
            for v in names
            for p in [random.choice([3, f.p])]
        }
        for i in range(4):
            argument = random.choice(["{}"] * 9 + ["sqrt(abs({}))"]).format(random_expression(random, names, 1 + i % 2))
            mode = random.choice(["rn", "rn", "ru", "rd", "rz", "ra", "faithful"])
            steps += f"s{i} = {mode}({argument}, {random.choice([f] * 3 + formats)}); "
            names.append(f"s{i}")
        claim = steps + " or ".join(f"s{i} == 77.125" for i in range(4))
        found = refuted(claim, f, "a,b,c n:int64", n=random.choice([3, 2**24 + 1, 2**53 + 1]), **inputs).counterexample
        if not found.exception:
            return found


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="needs _Float16 and the x87")
def test_c_never_prints_a_step_that_differs(tmp_path):
    random, formats = Random(5), ["binary16", "binary32", "binary64", "binary80"]
    cases = [random_native_refutation(random, formats) for _ in range(120)]
    programs = ["\n".join(c_program(found)).replace("int main", f"void case{i}") for i, found in enumerate(cases)]
    calls = "".join(f'case{i}(); puts("--");' for i, program in enumerate(programs) if program)
    outputs = run_c("\n".join([*programs, f"int main(void) {{{calls}}}"]), tmp_path).split("--\n")[:-1]
    for found, output in zip(compress(cases, programs), outputs, strict=True):
        printed = {(name, parse_hex(value)) for name, value in re.findall(r"(s\d) = (\S+)", output)}
        assert printed <= {(step.name, step.value) for step in found.steps}
        assert "comparison: 1" not in output
    assert sum(output.count(" = ") for output in outputs) > len(cases)
