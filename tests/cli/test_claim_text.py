"""Machine claims and claim files, through each command that takes them."""

from pathlib import Path

import pytest

HALVING = "format p=3,emin=-2,emax=3\nvar x\nexpect refuted\nrn(x / 2) == x / 2\n"


@pytest.mark.parametrize(
    ("claim", "flags"),
    [
        ("(a + b) + c == a + (b + c)", []),
        ("(not (a < b)) == (a >= b)", ["--strict"]),
        ("(rn(a - b) == 0) == (a == b)", []),
        ("rn(a, e4m3) <= 448", []),
    ],
)
def test_an_exact_proof_says_what_the_machine_does(fpsmt, monkeypatch, claim, flags):
    monkeypatch.setattr("fpsmt.methods.machine_search.method.TWIN_BUDGET", 60)
    command = ("check", claim, "--var", "a,b,c", "--format", "binary32", "--json", *flags)
    exact, machine = fpsmt(*command), fpsmt(*command, "--ieee")
    assert (exact.code, machine.code) == (0, 1)
    assert any("--ieee" in note and "false at" in note for note in exact.records[0]["notes"])


def test_a_file_stands_alone(fpsmt):
    Path("halving.claim").write_text(HALVING)
    run = fpsmt("check", "halving.claim", "--json")
    assert (run.code, run.records[0]["expected"]) == (1, "refuted")
    run = fpsmt("check", "halving.claim", "--json", "--assume", "x >= 1")
    assert (run.code, run.records[0]["expected"]) == (0, None)
    assert "(check-sat)" in fpsmt("export", "halving.claim").out


def test_a_sweep_starts_from_the_files_format(fpsmt):
    Path("halving.claim").write_text(HALVING)
    records = fpsmt("sweep", "halving.claim", "--over", "emin=-1,none", "--json").records
    assert {record["format"]: record["verdict"] for record in records} == {
        "p=3,emin=-1,emax=3": "refuted",
        "p=3,emin=none,emax=3": "proved",
    }


def test_a_compilers_flags_need_no_space(fpsmt):
    pytest.importorskip("clang.cindex")
    Path("inc").mkdir()
    Path("inc/two.h").write_text("#define TWO 2\n")
    Path("code.c").write_text('#include "two.h"\nint claim(void) { return TWO == N_BITS; }\n')
    assert [fpsmt("check", "code.c", "-Iinc", f"-DN_BITS={n}").code for n in (2, 3)] == [0, 1]
    assert fpsmt("check", "-D<=abs(D)", "--var", "D:real").code == 0


def test_mode_strict(fpsmt):
    assert [fpsmt("check", f"mode {mode}; var x: half; finite(rn(2*x))").code for mode in ("exact", "strict")] == [0, 1]


def test_machine_flags_reach_a_sweep_and_an_export(fpsmt):
    claim = ("isnan(x) or same(x + -0.0, x)", "--var", "x", "--ieee")
    for flags, verdict in (([], "proved"), (["--rounding", "rd"], "refuted"), (["--flush"], "refuted")):
        records = fpsmt("sweep", *claim, *flags, "--over", "format=e5m2,e2m1", "--json").records
        assert [record["verdict"] for record in records] == [verdict] * 2
    assert "(check-sat)" in fpsmt("export", *claim, "--format", "binary32").out


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (["check", "1 < 2", "--flush"], "goes with --ieee"),
        (["check", "1 < 2", "--ieee", "--rounding", "up"], "choose from rn"),
        (["export", "sterbenz", "--ieee"], "go with claim text"),
        (["check", "x < 1", "--var", "x:c3x-single", "--ieee"], "sign-magnitude"),
        (["export", "code.c::claim"], "a C file is for fpsmt check"),
        (["sweep", "missing.claim", "--over", "p=2"], "cannot read"),
    ],
)
def test_bad_usage(fpsmt, command, words):
    run = fpsmt(*command)
    assert run.code == 2 and words in run.err
