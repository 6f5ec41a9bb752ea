"""The lines that an input goes through, and the one at which it fails."""

import re
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from fpsmt.errors import InputError
from fpsmt.machine.arithmetic import convert
from fpsmt.machine.data import Datum, finite
from fpsmt.machine.evaluator import Inputs, Program
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import DEFAULT, Float, Integer, Place
from fpsmt.numbers.format import Format
from fpsmt.numbers.text import short_text

_FIELDS = re.compile(r"\{\{|\}\}|\{\}")


class Event(NamedTuple):
    place: Place
    text: str
    kind: str | None = None  # of a failure: "returns", "assert", "undefined" or "exact"


def is_from_c(statement: object) -> bool:
    source = getattr(statement, "source", None)
    return isinstance(source, dict) and source.get("language") == "c"


def events(statement: MachineStatement, inputs: Inputs) -> list[Event]:
    """In order. If the claim fails on the input, the last is the failure."""
    values = Program(statement.watched, statement.nan_choices)(inputs)
    terms, found = statement.watched, []
    try:
        for step in statement.source["steps"]:
            if values[terms[step["when"]]] is not True or ("unless" in step and values[terms[step["unless"]]] is True):
                continue
            file, line, source = statement.source["places"][step["place"]]
            texts = [value_text(values[terms[index]], terms[index]) for index in step["values"]]
            found.append(
                Event(Place(str(file), int(line), str(source)), _filled(step["text"], texts), step.get("kind"))
            )
            if "unless" in step:
                break
    except (LookupError, TypeError, ValueError):  # it may come from a saved file
        raise InputError("the steps of the C source are damaged") from None
    return found


def _filled(template: str, texts: list[str]) -> str:
    """Not str.format, which a saved template could make look into objects."""
    return _FIELDS.sub(lambda match: texts.pop(0) if match[0] == "{}" else match[0][0], template)


def value_text(value: Any, term: Expr) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Datum) and isinstance(term.type, Float):
        return float_text(value, term.format)
    if isinstance(term.type, Integer) and value >= 2**16:
        return f"{value} ({value:#x})"
    return short_text(Fraction(value)) if isinstance(value, Fraction) else str(value)


def float_text(datum: Datum, fmt: Format) -> str:
    """The shortest decimal that a compiler would read back as this value."""
    if not datum.value:
        return "-" * datum.negative + ("0.0" if datum.is_zero else datum.kind)
    digits = 1
    while convert(fmt, DEFAULT, Fraction(text := _decimal(datum.value, digits))) != finite(datum.value):
        digits += 1
    return text


def _decimal(value: Fraction, digits: int) -> str:
    with localcontext(prec=digits):
        number = Decimal(value.numerator) / Decimal(value.denominator)
    if not -5 <= number.adjusted() < 16:
        return f"{number:e}"
    text = f"{number:f}"
    return text if "." in text else f"{text}.0"
