"""`fpsmt c3x`, and the same trace in counterexamples."""

import pytest


@pytest.mark.parametrize(
    ("arguments", "result", "flags", "value"),
    [
        ("subf 0000000000 FF7FFFFFFF", "E100000000", [], "1/2147483648"),
        ("subf 0000000000 FF7FFFFFFF --r2 before", "8000000000", ["Z"], "0"),
        ("addf --r1 ignore 00000000 D7800000", "0000000000", [], "1"),
        ("ADDF 0x00400000 0Xff00000000", "0100000000", [], "2"),
        ("mpyf 02400000 01c00000", "04F0000000", ["N"], "-18"),
        ("negf 81000000", "8000000000", ["Z", "UF", "LUF"], "0"),
        ("absf 01C00000", "0140000000", [], "3"),
        ("rnd 00FFFFFF80", "FF80000000", ["N"], "-1"),
        ("stf 00000000FF", "00000000", [], "1"),
    ],
)
def test_json(fpsmt, arguments, result, flags, value):
    run = fpsmt("c3x", *arguments.split(), "--json")
    assert run.code == 0
    assert run.records == [{"schema": 1, "result": result, "flags": flags, "value": value}]


@pytest.mark.parametrize(
    "word", ["123", "8000", "000000000", "00000000000", "0x", "", "0000000G", "0000_0000", "٠" * 8]
)
def test_a_malformed_word_is_told_the_lengths(fpsmt, word):
    run = fpsmt("c3x", "rnd", word)
    assert (run.code, run.out) == (2, "")
    assert "8 hex digits (single) or 10 (extended)" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("addf 00000000", "takes 2 words"), ("rnd 00000000 00000000", "takes 1 word"), ("sub 00000000", "'subf'")],
)
def test_bad_usage(fpsmt, arguments, message):
    run = fpsmt("c3x", *arguments.split())
    assert run.code == 2
    assert message in run.err


def test_the_trace_aligns_its_bits_and_marks_the_discarded_ones(fpsmt):
    lines = fpsmt("c3x", "subf", "0000000000", "FF7FFFFFFF").out.splitlines()
    stages = [line.split()[0] for line in lines[3:] if line[0] != " "]
    assert stages == ["unpack", "compare", "align", "subtract", "normalise", "result", "flags"]
    assert len({line.index(".") for line in lines if "000." in line or "001." in line}) == 1
    ((place, shifted),) = [(i, line) for i, line in enumerate(lines) if "|" in line]
    assert shifted.endswith("0000." + "1" * 31 + "|1")
    assert lines[place + 1].index("^") == len(shifted) - 1


@pytest.mark.parametrize(
    "arguments", ["subf 7F7FFFFFFF 81FFFFFFFF --r2 before", "mpyf 81FFFFFFFF 81FFFFFFFF", "mpyf 7F7FFFFF 7F7FFFFF"]
)
def test_a_trace_fits_a_terminal(fpsmt, arguments):
    assert max(map(len, fpsmt("c3x", *arguments.split()).out.splitlines())) <= 78


def test_a_counterexample_prints_the_same_trace_and_replays(fpsmt, tmp_path):
    report = fpsmt("prove", "c3x-sterbenz-extended", "--format", "c3x-extended")
    title = next(line for line in report.out.splitlines() if line.startswith("  SUBF "))
    assert report.code == 1
    assert fpsmt("c3x", *title.split()).words in report.words
    saved = fpsmt("prove", "c3x-sterbenz-extended", "--format", "c3x-extended", "--set", "r2=before", "--json")
    (tmp_path / "saved.json").write_text(saved.out)
    assert "negate -b" in fpsmt("replay", "saved.json").words


def test_a_counterexample_says_when_an_operand_had_to_be_cut(fpsmt):
    assert "which no word holds" in fpsmt("check", "c3x.absf(1/3) == 1/3").words
