"""S-expressions with their places, as SMT-LIB and FPCore write them. Depth costs no stack."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from fpsmt.errors import InputError

AtomKind = Literal["word", "quoted", "string"]


class Place(NamedTuple):
    line: int  # both count from 1
    column: int

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}"


class Atom(NamedTuple):
    """A word (a symbol, a number or a keyword), a `|quoted symbol|` or a `"string"`."""

    text: str  # without the bars or the quotes, and with escapes resolved
    place: Place
    kind: AtomKind = "word"


class Group:
    """A list in brackets. It compares by identity, so that nothing walks it by recursion."""

    __slots__ = ("items", "place")

    def __init__(self, items: list["Expression"], place: Place) -> None:
        self.items, self.place = items, place


Expression = Atom | Group


class PlacedError(InputError):
    def __init__(self, message: str, place: Place) -> None:
        super().__init__(f"{place}: {message}")
        self.message, self.place = message, place

    def __reduce__(self) -> tuple[type, tuple[str, Place]]:
        return type(self), (self.message, self.place)


@contextmanager
def placed(place: Place) -> Iterator[None]:
    """Give that place to an error that has none."""
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(str(error), place) from None


def word(expression: Expression) -> str:
    """The text of a bare word, and nothing for anything else."""
    return expression.text if isinstance(expression, Atom) and expression.kind == "word" else ""


def head(expression: Expression) -> str:
    """The word that a list starts with, if any."""
    return word(expression.items[0]) if isinstance(expression, Group) and expression.items else ""


class Dialect(NamedTuple):
    token: re.Pattern[str]
    escape: re.Pattern[str]  # inside a string; its group is the character meant


def _tokens(brackets: tuple[str, str], string: str, quoted: str, word: str) -> re.Pattern[str]:
    opening, closing = map(re.escape, brackets)
    return re.compile(
        rf"(?P<blank>\s+|;[^\r\n]*)|(?P<open>[{opening}])|(?P<close>[{closing}])"
        rf"|(?P<string>{string})|(?P<quoted>{quoted})|(?P<word>{word})",
        re.DOTALL,
    )


SMTLIB = Dialect(_tokens(("(", ")"), r'"(?:[^"]|"")*+"', r"\|[^|]*\|", r'[^\s()";|]+'), re.compile(r'"(")'))
FPCORE = Dialect(_tokens(("([", ")]"), r'"(?:[^"\\]|\\.)*+"', "(?!)", r'[^\s()\[\]";]+'), re.compile(r"\\(.)"))
_CLOSING = {"(": ")", "[": "]"}


def read_all(text: str, dialect: Dialect) -> list[Expression]:
    """Every expression of the text. Raises PlacedError if the brackets or the quotes do not match."""
    expressions = []
    for item in read_stream([text], dialect):
        if isinstance(item, PlacedError):
            raise item
        expressions.append(item)
    return expressions


def read_stream(chunks: Iterable[str], dialect: Dialect) -> Iterator[Expression | PlacedError]:
    """Each expression as soon as its last chunk has come. After an error, it goes on."""
    open_groups: list[tuple[Group, str]] = []
    for kind, text, place in _scan(chunks, dialect):
        if kind == "open":
            open_groups.append((Group([], place), _CLOSING[text]))
            continue
        if kind == "unclosed":
            yield PlacedError(f"this {text} is never closed", place)
            return
        finished: Expression
        if kind != "close":
            finished = _atom(kind, text, place, dialect)
        elif open_groups and open_groups[-1][1] == text:
            finished = open_groups.pop()[0]
        else:
            yield PlacedError(f"this {text} closes nothing", place)
            continue
        if open_groups:
            open_groups[-1][0].items.append(finished)
        else:
            yield finished
    if open_groups:
        yield PlacedError("this bracket is never closed", open_groups[0][0].place)


def _atom(kind: str, text: str, place: Place, dialect: Dialect) -> Atom:
    if kind == "string":
        return Atom(dialect.escape.sub(r"\1", text[1:-1]), place, "string")
    return Atom(text[1:-1], place, "quoted") if kind == "quoted" else Atom(text, place)


class _Token(NamedTuple):
    kind: str  # the name of a group of the dialect's pattern, or "unclosed"
    text: str
    place: Place


def _scan(chunks: Iterable[str], dialect: Dialect) -> Iterator[_Token]:
    text, line, line_start = "", 1, 0
    source = iter(chunks)
    is_last = False
    while not is_last:
        chunk = next(source, None)
        is_last = chunk is None
        text += chunk or ""
        position = 0
        while match := dialect.token.match(text, position):
            kind, token = match.lastgroup or "", match[0]
            may_go_on = match.end() == len(text) and kind not in ("open", "close")
            if may_go_on and not is_last:
                break
            if kind != "blank":
                yield _Token(kind, token, Place(line, position - line_start + 1))
            if "\n" in token:
                line += token.count("\n")
                line_start = position + token.rindex("\n") + 1
            position = match.end()
        text, line_start = text[position:], line_start - position
    if text:
        yield _Token("unclosed", text[0], Place(line, 1 - line_start))


def written(expression: Expression) -> str:
    """The expression as SMT-LIB text, on one line unless an atom holds a line break."""
    parts: list[str] = []
    pending: list[Expression | None] = [expression]  # None closes a group
    at_start = True
    while pending:
        item = pending.pop()
        if item is not None and not at_start:
            parts.append(" ")
        at_start = isinstance(item, Group)
        if item is None:
            parts.append(")")
        elif isinstance(item, Group):
            parts.append("(")
            pending += [None, *reversed(item.items)]
        elif item.kind == "string":
            parts.append(string_literal(item.text))
        else:
            parts.append(f"|{item.text}|" if item.kind == "quoted" else item.text)
    return "".join(parts)


def string_literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
