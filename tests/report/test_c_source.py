"""The `main` that ends a counterexample to a C claim."""

import subprocess

import pytest

from fpsmt import prove
from fpsmt.report.c_source.reproducer import main_lines
from tests.support.c_programs import run_c

pytest.importorskip("clang.cindex")


def refuted(source, folder):
    (path := folder / "claim.c").write_text(source)
    return prove(str(path))


def test_the_names_in_main_never_clash(tmp_path):
    source = "int claim(float x, int x_nan, int claim, int claim_) { return x == x || x_nan + 0L != claim; }"
    result = refuted(source, tmp_path)
    assert "exits with 1" in " ".join(str(result).split())
    with pytest.raises(subprocess.CalledProcessError) as failure:
        run_c("\n".join([source, *main_lines(result.statement, result.counterexample.assignment)]), tmp_path)
    assert (failure.value.cmd, failure.value.returncode) == ([tmp_path / "program"], 1)


def test_a_main_that_rests_on_a_choice_may_not_fail(tmp_path):
    result = refuted("#include <math.h>\nint claim(void) { return !signbit(fmin(0.0, -0.0)); }", tmp_path)
    assert "another choice, so it may not fail" in " ".join(str(result).split())


def test_a_failure_that_rests_on_the_value_of_signbit_says_how_to_avoid_that(tmp_path):
    def report(mark):
        claim = f"int claim(float x) {{ return {mark}signbit(x) == {mark}signbit(-(-x)); }}"
        (tmp_path / "sign.c").write_text(f"#include <math.h>\n{claim}\n")
        return " ".join(str(prove(tmp_path / "sign.c")).split())

    assert "write !!signbit(...)" in report("")
    assert report("!!").startswith("PROVED")
