import json
from fractions import Fraction
from pathlib import Path

import pytest
import z3

from fpsmt import InternalError, theorem
from fpsmt.cli import listing, running
from fpsmt.library import library
from fpsmt.prover.result import Result

TINY = "p=3,emin=-2,emax=3"
THEOREMS = '''
from fpsmt import *

@theorem(formats=["p=3,E=2", "p=4,E=2"], requires={"k >= 0": lambda f, k: k >= 0})
def scaling(f, k=1):
    """Scaling by 2^k is [bold]exact[/bold]."""
    (x,) = f.variables("x")
    print("chatter")
    return representable(x * f.power(k))

@theorem(formats=["p=3,E=2", "p=4,E=2"])
def thirds(f):
    (x,) = f.variables("x")
    return representable(x / 3)
'''


@pytest.fixture
def mine(fpsmt):
    Path("mine.py").write_text(THEOREMS)


def test_list(fpsmt):
    records = fpsmt("list", "--json").records
    assert [record["id"] for record in records] == list(library())
    assert all(r["expected"] in ("proved", "refuted") and r["statement"] and r["source"] for r in records)
    text = fpsmt("list").out
    assert all(f"  {name} " in text for name in library())
    assert max(map(len, text.splitlines())) <= 80


def test_list_filters(fpsmt):
    def ids(*arguments):
        return {record["id"] for record in fpsmt("list", "--json", *arguments).records}

    assert "div-error" in ids("--paper", "exact") - ids("--paper", "odd")
    assert "two-sum" in ids("--paper", "classics")
    assert ids("errBoundedDiv", "--paper", "EXACT", "div_error") >= {"div-error"}
    assert "sterbenz" in ids("STERBENZ") - ids("sterbenz", "refuted")
    assert fpsmt("list", "zzz") == (0, "", "no theorem matches; fpsmt list shows them all\n")


def test_show(fpsmt, mine):
    text = fpsmt("show", "mine.py::scaling", "--set", "k=-1").words
    assert "Scaling by 2^k is [bold]exact[/bold]." in text
    assert "Statement at p=3,E=2 with k=-1 for all x in p=3,E=2 claim representable(x*(1/2))" in text
    assert "Side conditions k >= 0 (not met here) Parameters (--set) k default: 1 Instances p=3,E=2 with k=1" in text
    assert "Theorem 5, if (errBoundedDiv)" in fpsmt("show", "div-error").words
    assert "repair remainder" in fpsmt("show", "remainder-as-printed").words
    assert "repairs remainder-as-printed" in fpsmt("show", "remainder").words
    assert fpsmt("show", "sterbenz", "--format", "half", "--json").records[0]["format"] == "binary16"


def test_every_theorem_can_be_shown(fpsmt):
    run = fpsmt("show", *library())
    assert (run.code, run.out.count("\nStatement at ")) == (0, len(library()))
    assert max(map(len, run.out.splitlines())) <= 80


def test_prove_runs_each_instance_and_keeps_stdout_for_json(fpsmt, mine):
    run = fpsmt("prove", "mine.py", "--json")
    assert run.code == 1 and "chatter" in run.err
    assert sorted((r["theorem"], r["format"], r["verdict"], r["expected"]) for r in run.records) == [
        (name, fmt, verdict, "proved")
        for name, verdict in (("scaling", "proved"), ("thirds", "refuted"))
        for fmt in ("p=3,E=2", "p=4,E=2")
    ]


def test_parameters_of_any_type_can_be_saved_and_set(fpsmt):
    source = "from fractions import Fraction\nfrom fpsmt import theorem\n"
    Path("odd.py").write_text(source + "@theorem\ndef t(f, c=Fraction(1, 3), k=None, holds=True):\n    return holds\n")
    run = fpsmt("prove", "odd.py", "--set", "holds=false", "--json")
    assert run.records[0]["parameters"] == {"c": "1/3", "k": None, "holds": False}
    assert "REFUTED t at binary64 with c=1/3, holds=False by" in fpsmt("replay", "-", stdin=run.out.encode()).words


def test_prove_explains_a_theorem_once(fpsmt, mine):
    out = fpsmt("prove", "mine.py::thirds").out
    assert (out.count("REFUTED  thirds"), out.count("What fails"), out.count("  inputs   x = ")) == (2, 1, 1)


def test_prove_away_from_its_instances(fpsmt, mine):
    (record,) = fpsmt("prove", "mine.py::scaling", "--format", TINY, "--set", "k=-1", "--json").records
    assert (record["verdict"], record["expected"], record["unmet"]) == ("refuted", None, ["k >= 0"])
    assert record["parameters"] == {"k": -1}


@pytest.mark.parametrize(
    ("arguments", "code", "verdict"),
    [
        (["-x<=abs(x)"], 0, "PROVED"),
        (["--x==x"], 0, "PROVED"),
        (["-x<0", "--assume", "-x<=-1"], 0, "PROVED"),
        (["rn(x / 3) * 3 == x"], 1, "REFUTED"),
        (["x < 0", "--assume", "x > 1", "--assume", "x < 1"], 3, "VACUOUS"),
        (["rn(x + x) == x + x"], 0, "PROVED"),
        (["rn(x + x) == x + x", "--strict"], 1, "REFUTED"),
    ],
)
def test_check(fpsmt, arguments, code, verdict):
    run = fpsmt("check", "--var", "x", *arguments, "--format", TINY)
    assert (run.code, run.out.split()[0], run.err) == (code, verdict, "")


def test_check_gives_the_input_that_breaks_an_assumption(fpsmt):
    (record,) = fpsmt("check", "rn(x + x) == x + x", "--var", "x", "--format", TINY, "--json").records
    assert record["assumes"] == ["no-overflow"]
    assert abs(Fraction(record["breaking_inputs"]["no-overflow"]["inputs"]["x"])) >= 8


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("source", [["claim.txt"], ["--file", "claim.txt"], ["-"], []])
def test_check_reads_files_and_stdin(fpsmt, encoding, source):
    data = "# a third\r\nt = RN(1 / 3)\r\n\r\n3 × t ≠ 1;\r\n".encode(encoding)
    Path("claim.txt").write_bytes(data)
    assert fpsmt("check", *source, "--format", "binary32", stdin=data).code == 0


@pytest.mark.parametrize("engine", ["bv", "int", "linear"])
@pytest.mark.parametrize(("subject", "answer"), [(["sterbenz"], z3.unsat), (["rn(x + 1) > x", "--var", "x"], z3.sat)])
def test_export(fpsmt, engine, subject, answer):
    run = fpsmt("export", *subject, "--format", TINY, "--engine", engine)
    assert run.code == 0 and run.out.count("(check-sat)") == 1
    solver = z3.Solver()
    solver.from_string(run.out)
    assert solver.check() == answer


def test_replay_needs_no_theorem_file(fpsmt, mine):
    Path("saved.json").write_text(fpsmt("prove", "mine.py", "--json").out)
    Path("mine.py").unlink()
    run = fpsmt("replay", "saved.json")
    assert (run.code, run.out.count("REFUTED  thirds"), run.out.count("nothing to replay")) == (1, 2, 2)


def test_replay_reads_json_as_people_save_it(fpsmt):
    (record,) = fpsmt("check", "rn(0.1) == 0.1", "--format", "binary32", "--json").records
    pretty = json.dumps(record, indent=2, sort_keys=True).replace("\n", "\r\n")
    for text, encoding in [
        (pretty * 2, "utf-16"),
        (f"[{pretty},{pretty}]", "utf-8-sig"),
        (f"```json\n{pretty * 2}\n```\n", "utf-8"),
    ]:
        run = fpsmt("replay", "-", "--json", stdin=text.encode(encoding))
        assert (run.code, [r["counterexample"] for r in run.records]) == (1, [record["counterexample"]] * 2)


def test_replay_goes_on_past_a_bad_result(fpsmt):
    line = fpsmt("check", "rn(0.1) == 0.1", "--format", "binary32", "--json").out
    run = fpsmt(
        "replay", "-", stdin=(line + line.replace('"down"', '"up"').replace('"rn"', '"rd"') + line + line[:50]).encode()
    )
    assert (run.code, run.out.count("REFUTED")) == (2, 2)
    first, second = run.err.splitlines()
    assert first.startswith("error: standard input, line 2: the counterexample does not replay")
    assert "is not JSON" in second and "line 4" in second


def test_replay_never_confirms_a_proof(fpsmt):
    run = fpsmt("replay", "-", stdin=fpsmt("check", "1 < 2", "--json").out.encode())
    assert run.code == 3 and "nothing to replay" in run.out and "PROVED" not in run.out


@pytest.fixture
def small_library(monkeypatch):
    def stated(name, source, expect, truth):
        return theorem(id=name, source=source, expect=expect, formats=[TINY])(lambda f: truth)

    theorems = {
        "right": stated("right", "Daumas and Boldo 2002, Theorem 1", "proved", True),
        "wrong": stated("wrong", "Boldo and Melquiond 2005, Theorem 1", "refuted", False),
        "mistaken": stated("mistaken", "", "proved", False),
    }
    monkeypatch.setattr(listing, "library", lambda: theorems)
    return theorems


def test_all_compares_with_the_expected_verdicts(fpsmt, small_library):
    run = fpsmt("prove", "--all")
    assert run.code == 1 and f"Not as expected REFUTED mistaken at {TINY} (expected proved)" in run.words
    rows = {line.split()[0]: line.split()[1:7] for line in run.out.splitlines() if line}
    assert ["".join(rows[paper]) for paper in ("exact", "odd", "classics", "all")] == [
        "111000",
        "110100",
        "110101",
        "331201",
    ]
    assert fpsmt("prove", "--all", "--paper", "odd").code == 0
    del small_library["mistaken"]
    run = fpsmt("prove", "--all", "--json")
    assert (run.code, len(run.records)) == (0, 2)


@pytest.mark.parametrize(
    ("outcomes", "code"),
    [("proved proved", 0), ("proved bounded", 3), ("unknown refuted", 1), ("fault refuted", 4), ("vacuous fault", 4)],
)
def test_exit_codes_combine(fpsmt, monkeypatch, outcomes, code):
    def run_tasks(*_):
        for i, name in enumerate(outcomes.split()):
            yield i, InternalError("engines disagree") if name == "fault" else Result(name)

    monkeypatch.setattr(running, "run_tasks", run_tasks)
    run = fpsmt("prove", "sterbenz", "add-error", "--format", TINY, "--json")
    assert run.code == code
    assert [record["verdict"] for record in run.records] == outcomes.replace("fault", "").split()
    assert ("engines disagree" in run.err) == (code == 4)


def test_flags_may_come_before_the_command(fpsmt):
    run = fpsmt("--json", "--format", "binary16", "check", "rn(x/2) == x/2", "--var", "x")
    assert (run.code, run.records[0]["format"]) == (1, "binary16")
