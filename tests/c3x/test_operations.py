"""The operations as a user meets them."""

import json
import pickle
from fractions import Fraction

import pytest

from fpsmt import Format, InputError, c3x, named, rn
from fpsmt.c3x.words import layout_of
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.statement import Statement

TWO = Fraction(2)
x, y = Format("c3x-single").variables("x y")


def test_operations_mix_with_exact_terms_and_roundings():
    term = rn(c3x.rnd(c3x.addf(x, y / 2)) / 3, "bfloat16") + 1
    assert evaluate(term, {"x": Fraction(1), "y": Fraction(4)}) == 2
    assert repr(term) == "rn(c3x.rnd(c3x.addf(x, y/2))/3, bfloat16) + 1"


@pytest.mark.parametrize(
    ("operand", "loaded"),
    [
        (Fraction(1, 3), (2**33 // 3) * TWO**-33),
        (Fraction(-1, 3), (-(2**33) // 3) * TWO**-33),
        (TWO**200, TWO**128 - TWO**96),
        (-(TWO**200), -(TWO**128)),
        (TWO**-200, 0),
        (-(TWO**-200), -(TWO**-127) - TWO**-158),
    ],
)
def test_an_operand_that_no_word_holds_is_rounded_down_and_saturated(operand, loaded):
    result = c3x.addf(operand, 0)
    assert evaluate(result, {}) == loaded
    assert not evaluate(c3x.flag(result, "V") | c3x.flag(result, "UF"), {})


def test_flags_are_found_under_names():
    overflows = c3x.flag(named("p", c3x.mpyf(x, y)), "v")
    assert evaluate(overflows, {"x": TWO**64, "y": TWO**64})
    assert not evaluate(overflows, {"x": TWO**64, "y": -(TWO**64)})


@pytest.mark.parametrize(("result", "name"), [(x + y, "V"), (1, "V"), (c3x.negf(x), "OV"), (c3x.negf(x), 1)])
def test_a_flag_needs_an_operation_and_a_name(result, name):
    with pytest.raises(InputError, match="flag"):
        c3x.flag(result, name)


@pytest.mark.parametrize(
    "parameters", [{"guard_bits": -1}, {"guard_bits": True}, {"exponent_bits": 99}, {"r1": "zero"}, {"ties": None}]
)
def test_a_bad_parameter_is_named(parameters):
    with pytest.raises(InputError, match=next(iter(parameters))):
        c3x.Datapath(**parameters)


def test_a_datapath_follows_from_a_format():
    for name in ("c3x-short", "c3x-single", "c3x-extended"):
        assert c3x.Datapath.for_format(name) == c3x.Datapath()
    miniature = Format("p=5,emin=-7,emax=7,twos=true,subnormals=false")
    datapath = c3x.Datapath.for_format(miniature, guard_bits=2)
    assert (datapath.single, datapath.extended.p) == (miniature, 7)


@pytest.mark.parametrize("name", ["binary32", "p=24,twos=true,E=150", "p=5,emin=-6,emax=6,twos=true,subnormals=false"])
def test_other_formats_have_no_words(name):
    assert layout_of(Format(name)) is None


def readings_of(claim):
    return sorted(note.split(":")[0] for note in Statement(claim).notes if note.startswith("R"))


def test_notes_name_the_readings_that_a_claim_rests_on():
    other = c3x.Datapath(r1="ignore", r2="before")
    assert readings_of(c3x.mpyf(x, y) == 0) == []
    assert readings_of(c3x.rnd(c3x.addf(x, y)) == 0) == ["R1 (r1=shift)", "R3", "R5"]
    assert readings_of(c3x.flag(other.subf(x, y), "UF")) == ["R1 (r1=ignore)", "R2 (r2=before)", "R4", "R5"]
    assert readings_of(c3x.negf(x) == c3x.absf(x)) == ["R7", "R8"]


def test_notes_say_when_the_datapath_is_not_the_chip():
    assert not any("chip" in note for note in Statement(c3x.rnd(x) == x).notes)
    for parameters in ({"guard_bits": 1}, {"ties": "even"}):
        assert any("chip" in note for note in Statement(c3x.Datapath(**parameters).rnd(x) == x).notes)


def test_an_operation_survives_pickling_and_json():
    term = c3x.Datapath(guard_bits=3, r2="before").subf(x, y)
    assert pickle.loads(pickle.dumps(term)) is term
    assert c3x.circuit_from_data(json.loads(json.dumps(term.data.to_data())), 2) == term.data


@pytest.mark.parametrize("value", [None, [], {}, "x", 10**9, -1, 1.5, True])
def test_saved_data_is_validated(value):
    good = c3x.subf(x, y).data.to_data()
    for data in [value, good | {"more": 1}, *(good | {key: value} for key in good)]:
        with pytest.raises(InputError):
            c3x.circuit_from_data(data, 2)


def test_saved_data_must_have_the_right_number_of_operands():
    with pytest.raises(InputError, match="takes 2"):
        c3x.circuit_from_data(c3x.subf(x, y).data.to_data(), 1)
