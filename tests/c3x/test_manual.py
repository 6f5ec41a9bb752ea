"""The figures of the TMS320C3x User's Guide (SPRU031), and the consequences of each reading, in all three meanings."""

from fractions import Fraction

import pytest

from fpsmt.c3x.circuit import Output
from fpsmt.c3x.design import OPERATIONS, Design
from fpsmt.c3x.emulator import emulate
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.terms import as_term
from tests.support.c3x import READINGS, compiled_flowchart

TWO = Fraction(2)
SIZES = {4: "short", 8: "single", 10: "extended"}


def check(row, **switches):
    """A row is `operation operands > result flags`."""
    (operation, *operands), (result, *flags) = (side.split() for side in row.split(">"))
    design, words = Design(**switches), [int(word, 16) for word in operands]
    expected = (int(result, 16), tuple(flags))
    assert emulate(design, operation, words)[:2] == expected
    assert compiled_flowchart(design, operation)(words) == expected
    call = Output(design, operation)
    formula = call.as_term([as_term(call.source.value(word)) for word in words])
    assert evaluate(formula, {}) == call.target.value(expected[0])


@pytest.mark.parametrize(
    ("word", "value"), [("02400000", 6), ("01C00000", -3), ("FB400000", Fraction(3, 64)), ("00000000", 1)]
)
def test_examples_5_1_to_5_3(word, value):
    single = Design().layout("single")
    assert single.value(int(word, 16)) == value
    assert single.hex(single.word(Fraction(value))) == word


@pytest.mark.parametrize(
    ("words", "fraction_bits", "emax"),
    [
        ("8000 77FF 9000 9FFF 7800", 11, 7),
        ("80000000 7F7FFFFF 81000000 81FFFFFF 7F800000", 23, 127),
        ("8000000000 7F7FFFFFFF 8100000000 81FFFFFFFF 7F80000000", 31, 127),
    ],
)
def test_the_ends_of_each_range(words, fraction_bits, emax):
    size = SIZES[words.index(" ")]
    layout, step = Design().layout(size), TWO**-fraction_bits
    values = [0, (2 - step) * TWO**emax, TWO**-emax, -(1 + step) * TWO**-emax, -2 * TWO**emax]
    assert [layout.value(int(word, 16)) for word in words.split()] == values
    assert [layout.hex(layout.word(Fraction(value))) for value in values] == words.split()
    assert layout.format.name == f"c3x-{size}"


WORKED = {
    "example 5-8": "mpyf 0080000000 0080000000 > 0200000000",
    "example 5-9": "mpyf 0040000000 0040000000 > 0110000000",
    "example 5-10": "mpyf 0000000000 0000000000 > 0000000000",
    "example 5-11": "mpyf 0000000000 0080000000 > 0080000000 N",
    "example 5-12": "mpyf 0040000000 8000000000 > 8000000000 Z",
    "example 5-13": "addf 0040000000 FF00000000 > 0100000000",
    "example 5-14": "subf 0000000001 0000000000 > E100000000",
    "example 5-15": "addf 7F7FFFFFFF 7F80000000 > 5F80000000 N",
    "page 5-7": "addf 0000000000 0180000000 > 01C0000000 N",
    "page 13-203": "rnd 0733C16EEF > 0733C16F00",
    "page 13-240": "subf 0733C00000 057B400000 > 0669E00000",
    "page 13-202": "rnd 8000000000 > 8000000000 UF LUF",
}


@pytest.mark.parametrize("place", WORKED)
def test_worked_examples_hold_under_every_reading(place):
    for reading in READINGS:
        check(WORKED[place], **reading)


RULES = {
    "positive overflow": "addf 7F7FFFFFFF 7F00000000 > 7F7FFFFFFF V LV",
    "negative overflow": "mpyf 7F00000000 0180000000 > 7F80000000 V N LV",
    "RND overflows to a single": "rnd 7F7FFFFF80 > 7F7FFFFF00 V LV",
    "the least difference is kept": "subf 8200000000 8100000000 > 8100000000",
    "its opposite underflows": "subf 8100000000 8200000000 > 8000000000 Z UF LUF",
    "a positive tie goes up": "rnd 0000000080 > 0000000100",
    "a negative tie goes up": "rnd 0080000080 > 0080000100 N",
    "MPYF reads singles": "mpyf 00000000FF 0000000000 > 0000000000",
    "a store rounds down": "stf 00FFFFFFFF > 00FFFFFF",
    "a single widens": "from_single FBC00001 > FBC0000100",
    "a short widens": "from_short 9FFF > F9FFF00000",
    "a short widens to a single": "short_to_single 77FF > 077FF000",
    "R3": "rnd 00FFFFFF80 > FF80000000 N",
    "R3 underflow": "rnd 81FFFFFF80 > 8000000000 UF LUF",
    "R4": "subf 0540000000 0540000000 > 8000000000 Z",
    "R5": "subf 8000000000 8200000000 > 8180000000 N",
    "R5 dirty zero": "addf 80FFFFFFFF 8100000000 > 8100000000",
    "R7 overflow": "negf 7F80000000 > 7F7FFFFFFF V LV",
    "R7 underflow": "negf 8100000000 > 8000000000 Z UF LUF",
    "R8": "absf 01C0000000 > 0140000000",
    "R9": "from_short 8ABC > 8000000000",
}


@pytest.mark.parametrize("rule", RULES)
def test_stated_rules(rule):
    check(RULES[rule])


def test_r1_decides_what_a_distant_negative_operand_leaves():
    check("addf 0000000000 D780000000 > FF7FFFFFFE")
    check("addf 0000000000 D780000000 > 0000000000", r1="ignore")
    check("addf 0000000000 E080000000 > 0000000000", r1="ignore")  # a gap of 32
    check("addf 0000000000 E180000000 > FF7FFFFFFC", r1="ignore")  # 31


def test_r2_decides_which_way_a_subtraction_errs():
    check("subf 0000000000 FF7FFFFFFF > E100000000")
    check("subf 0000000000 FF7FFFFFFF > 8000000000 Z", r2="before")


def test_the_proposed_multiplier_and_rounder():
    check("mpyf 0000000100 0040000100 > 0040000280")
    check("mpyf 0000000100 0040000100 > 0040000281", product="odd")
    check("rnd 0040000280 > 0040000200", ties="even")
    check("rnd 0040000281 > 0040000300", ties="even")
    check("rnd 0040000380 > 0040000400", ties="even")


@pytest.mark.parametrize("operation", OPERATIONS)
def test_flags_that_were_set_beforehand(operation):
    signature, everything = OPERATIONS[operation], ("C", "V", "Z", "N", "UF", "LV", "LUF")
    words = {"subf": [0x0100000000, 0], "negf": [0x0080000000]}.get(operation, [0] * signature.arity)  # results > 0
    kept = everything if signature.converts else ("C", "Z", "LV", "LUF") if operation == "rnd" else ("C", "LV", "LUF")
    assert emulate(Design(), operation, words, everything).flags == kept
