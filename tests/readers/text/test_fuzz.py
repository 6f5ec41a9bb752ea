"""Any text is parsed or refused, and text that Python can read means what it means to Python."""

import re
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from fpsmt import Format, InputError
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.printer import to_text
from fpsmt.readers.text import decode, parse_statement

WORDS = (
    "a b s rn sqrt min implies where Format ulp c3x.addf c3x.flag p E = == < <= + - * / ** ^ ( ( ) ) , ; if else and or"
    " not => 0 1 2.5 1e9 0x1p-3 9999 half 'half' c3x-short true ² − # \\ . '"
)
FORMAT_WORDS = "p= E= emin= emax= Ni= Ns= radix= twos= subnormals= true no , , 0 1 4 10 -3 99999999 = : .. a int8 half"
INPUTS = {"a": Fraction(3), "b": Fraction(-1, 2)}


def soup(words, separator):
    return st.lists(st.sampled_from([*words.split(), "\n"]), max_size=14).map(separator.join)


def parsed_or_refused(parse, *arguments):
    try:
        return parse(*arguments)
    except InputError as error:
        assert str(error).replace("\n", "").isprintable()
        return None


@settings(max_examples=600)
@given(st.text(max_size=30) | soup(WORDS, " ") | soup(WORDS, ""))
def test_any_claim(text):
    parsed_or_refused(parse_statement, text, ["a,b"], [], "binary32")
    parsed_or_refused(parse_statement, f"s = a; rn(a, {text}) < 1", ["a,b"], [text], "binary32")


@settings(max_examples=400)
@given(st.text(max_size=20) | soup(FORMAT_WORDS, ""))
def test_any_format_or_declaration(text):
    if fmt := parsed_or_refused(Format, text):
        assert Format(fmt.name) == fmt
    parsed_or_refused(parse_statement, "true", [text, f"x:{text}"], [], "binary32")


@given(st.binary(max_size=30))
def test_any_bytes(data):
    if text := parsed_or_refused(decode, data):
        parsed_or_refused(parse_statement, text, ["a"], [], "binary32")


def filled(templates, *parts):
    return st.builds(str.format, st.sampled_from(templates.split("|")), *parts)


def _numbers(inner):
    return filled("{}+{}|{}-{}|{}*{}|{}/{}|-{}|({})|abs({})**2|-a**-2*{}|min({},{})|({} if {}<b else a)", inner, inner)


def _conditions(inner):
    return filled("{} and {}|{} or {}|not {}|({})|({} if ({}) else a>b)", inner, inner)


NUMBERS = st.recursive(st.sampled_from(["a", "b", "1", "3"]), _numbers, max_leaves=5)
COMPARISONS = filled("{}<{}|{}>={}|{}=={}|{}!={}|{}<=a<{}", NUMBERS, NUMBERS)


@settings(max_examples=200)
@given(st.recursive(COMPARISONS, _conditions, max_leaves=4))
def test_python_and_the_printer_agree_with_the_parser(text):
    try:
        holds = eval(re.sub(r"[0-9]", r"Fraction(\g<0>)", text), {"Fraction": Fraction, **INPUTS})
        expected = "holds" if holds else "fails"
    except ZeroDivisionError:
        expected = "raised"
    statement = parse_statement(text, ["a,b:real"])
    assert Evaluator(statement)(INPUTS).status == expected
    assert Evaluator(parse_statement(to_text(statement.claim), ["a,b:real"]))(INPUTS).status == expected
