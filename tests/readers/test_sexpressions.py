import pickle

import pytest

from fpsmt.readers.sexpressions import FPCORE, SMTLIB, Atom, Place, PlacedError, read_all, read_stream, written

TEXT = '(a |b (c| ; no ) here\r\n  ("say ""hi""" () #b01))\nlast'


def test_atoms_have_their_text_and_place():
    group, last = read_all(TEXT, SMTLIB)
    assert group.items[1] == Atom("b (c", Place(1, 4), "quoted")
    assert group.items[2].items[0] == Atom('say "hi"', Place(2, 4), "string")
    assert last == Atom("last", Place(3, 1))
    assert written(group) == '(a |b (c| ("say ""hi""" () #b01))'


def test_chunks_may_end_anywhere():
    pieces = list(read_stream(TEXT, SMTLIB))
    assert [(written(e), e.place) for e in pieces] == [(written(e), e.place) for e in read_all(TEXT, SMTLIB)]


def test_an_expression_comes_before_the_next_chunk_is_asked_for():
    chunks = iter(["(a", " b)", "(c)"])
    assert written(next(read_stream(chunks, SMTLIB))) == "(a b)"
    assert next(chunks) == "(c)"


def test_fpcore_has_square_brackets_and_backslashes():
    (group,) = read_all(r'(let ([x |]) "a\"b")', FPCORE)
    assert written(group) == '(let ((x |)) "a""b")'


@pytest.mark.parametrize(
    ("text", "dialect", "message"),
    [
        ("(a\n (b)", SMTLIB, "line 1, column 1: this bracket is never closed"),
        ("(a))", SMTLIB, r"line 1, column 4: this \) closes nothing"),
        ('(a\n "b)', SMTLIB, 'line 2, column 2: this " is never closed'),
        ("[a)", FPCORE, r"line 1, column 3: this \) closes nothing"),
    ],
)
def test_errors_have_a_place(text, dialect, message):
    with pytest.raises(PlacedError, match=message) as caught:
        read_all(text, dialect)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_depth_costs_no_stack():
    text = "(" * 50_000 + ")" * 50_000
    assert written(read_all(text, SMTLIB)[0]) == text
