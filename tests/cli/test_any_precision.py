"""What each command says at p=any."""

import re

import pytest

from fpsmt import Format


def test_the_open_exponents_print_by_name():
    f = Format("p=any")
    assert (repr(f.p + 1), repr(f.E)) == ("p + 1", "E")


def test_the_scope_names_the_radix_and_the_precisions(fpsmt):
    (record,) = fpsmt("prove", "sterbenz", "--format", "radix=10,p=any", "--json").records
    assert record["scope"].endswith("x, y in the format (p, E); in radix 10, every precision p >= 2 and every E >= 0")


def test_export_uses_the_one_engine_that_can(fpsmt):
    assert "(set-logic QF_LRA)" in fpsmt("export", "sterbenz", "--format", "p=any").out
    for engine in ("bv", "int"):
        run = fpsmt("export", "sterbenz", "--format", "p=any", "--engine", engine)
        assert run.code == 2 and "cannot take a claim at p=any" in run.err


@pytest.mark.parametrize("command", ["prove", "show", "export"])
def test_a_library_theorem_that_needs_a_number_is_refused_in_one_line(fpsmt, command):
    run = fpsmt(command, "veltkamp-split", "--format", "p=any")
    assert run.code == 2 and run.err.count("\n") == 1 and "such as binary" in run.err


def test_a_counterexample_below_the_range_of_another_format_is_found_and_replays(fpsmt):
    run = fpsmt("check", "rn(x, binary32) == x", "--var", "x", "--format", "p=any", "--json")
    assert run.code == 1 and re.match(r"for all x in p=\d+,", run.records[0]["statement"])
    assert fpsmt("replay", "-", stdin=run.out.encode()).code == 1


def test_a_claim_that_never_uses_the_open_format_gets_its_verdict(fpsmt):
    assert fpsmt("prove", "nearest-integer", "--format", "p=any").code == 0
    run = fpsmt("check", "x * x >= x", "--var", "x:real", "--format", "p=any", "--json")
    assert run.code == 1 and fpsmt("replay", "-", stdin=run.out.encode()).code == 1
    assert fpsmt("check", "x * x >= x", "--var", "x:real", "--format", "p=any").code == 1
