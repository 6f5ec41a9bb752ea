"""The text of a counterexample to a C claim."""

from itertools import groupby

from fpsmt.errors import InputError
from fpsmt.machine import encoding
from fpsmt.machine.data import Datum
from fpsmt.machine.evaluator import Evaluator, Inputs
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import Place
from fpsmt.report.c_source.path import Event, events, value_text
from fpsmt.report.c_source.reproducer import command_text, main_lines
from fpsmt.report.c_types import hex_float
from fpsmt.report.lines import BODY_WIDTH, Line, Span, labelled, section, wrapped

_FIRST_LINES, _LAST_LINES = 15, 30  # of a long path
_CHOICES = {
    "#nan": "the sign or payload of a computed NaN",
    "#fmin": "which zero fmin returns",
    "#fmax": "which zero fmax returns",
    "#signaling": "fmin and fmax give a NaN for a signaling NaN, as in glibc",
    "#signbit": "which nonzero value signbit returns",
    "#isinf": "which nonzero value isinf returns",
    "#lrint": "the result of lrint or lround when it does not fit",
    "#frexp": "the exponent that frexp gives an infinity or a NaN",
    "#memcmp": "the size of the result of memcmp",
}


def failure_of(statement: MachineStatement, inputs: Inputs) -> Event:
    return _failure(events(statement, inputs))


def _failure(path: list[Event]) -> Event:
    if not path or path[-1].kind is None:
        raise InputError("the steps of the C source do not lead to a failure")
    return path[-1]


def failure_text(failure: Event) -> str:
    """Such as "bins.c: line 15 indexes counts[10], which is out of bounds (undefined behaviour)"."""
    return f"{failure.place.file}: line {failure.place.line} {_deed(failure)}"


def _deed(event: Event) -> str:
    return event.text + " (undefined behaviour)" * (event.kind == "undefined")


def c_counterexample_lines(statement: MachineStatement, inputs: Inputs) -> list[Line]:
    path = events(statement, inputs)
    failure = _failure(path)
    choice = _choice_lines(statement, inputs)
    try:
        rows = [(node.data, _input_text(node, inputs[node.data])) for node in statement.declared]
        return [
            *section("Failure", wrapped(failure_text(failure), width=BODY_WIDTH) + choice),
            *section("Inputs", labelled(rows)),
            *section("Path", _path_lines(path, statement.source["is_complete"])),
            *section("To see it fail", _reproducer_lines(statement, inputs, failure, bool(choice))),
        ]
    except (LookupError, TypeError, AttributeError):  # it may come from a saved file
        raise InputError("the description of the C source is damaged") from None


def _input_text(variable: Expr, value: object) -> str:
    text = value_text(value, variable)
    if not isinstance(value, Datum):
        return text
    digits = encoding.width_of(variable.format) // 4
    exactly = f"{hex_float(value.value)}, " if value.value else ""
    return f"{text}  ({exactly}bits 0x{encoding.to_bits(value, variable.format):0{digits}x})"


def _choice_lines(statement: MachineStatement, inputs: Inputs) -> list[Line]:
    names = Evaluator(statement).choices_that_matter(inputs)
    matters = [text for prefix, text in _CHOICES.items() if any(name.startswith(prefix) for name in names)]
    text = f"This rests on a choice that C leaves to the compiler or the library: {'; '.join(matters)}."
    for test in ("signbit", "isinf"):
        if any(name.startswith(f"#{test}") for name in names):
            text += f" To use only its truth, write !!{test}(...)."
    return wrapped(text, width=BODY_WIDTH) if matters else []


def _path_lines(path: list[Event], is_complete: bool) -> list[Line]:
    visits = [(place, list(group)) for place, group in groupby(path, lambda event: event.place)]
    left_out = max(len(visits) - _FIRST_LINES - _LAST_LINES, 0)
    lines: list[Line] = []
    file = None
    for index, (place, group) in enumerate(visits):
        if _FIRST_LINES <= index < _FIRST_LINES + left_out:
            lines += [[Span(f"  ... {left_out} more lines", "dim")]] * (index == _FIRST_LINES)
            continue
        if index == len(visits) - 1 and not is_complete:
            lines.append([Span("  ... later steps were not recorded", "dim")])
        lines += [[Span(place.file, "dim")]] * (place.file != file)
        lines += _visit_lines(place, group)
        file = place.file
    return lines


def _visit_lines(place: Place, visit: list[Event]) -> list[Line]:
    lines: list[Line] = [[Span(f"{place.line:>4}  ", "dim"), place.text]]
    texts = [event.text for event in visit if event.kind is None]
    if len(texts) > _FIRST_LINES:
        texts = [*texts[:3], f"... {len(texts) - 9} more steps", *texts[-6:]]
    lines += wrapped("; ".join(texts), " " * 8, BODY_WIDTH, "cyan") if texts else []
    return lines + (wrapped(_deed(visit[-1]), " " * 8, BODY_WIDTH, "bold red") if visit[-1].kind else [])


def _reproducer_lines(statement: MachineStatement, inputs: Inputs, failure: Event, has_choice: bool) -> list[Line]:
    source = statement.source
    advice = ["Put this in place of the file's main." if source["has_main"] else "Paste this at the end of the file."]
    if failure.kind == "returns":
        advice.append("The program exits with 1 if the claim is false.")
    if has_choice:
        advice.append("Your compiler or library may make another choice, so it may not fail.")
    if statement.environment.mode == "ra":
        advice.append("C cannot round ties away from zero, so it may not fail.")
    if "exact" in source["features"]:
        advice.append("A compiler rounds inside exact(...), so it may not fail.")
    if "unset" in failure.text:
        advice.append("To catch a read of something unset, use Valgrind or Clang's -fsanitize=memory.")
    lines = wrapped(" ".join(advice), width=BODY_WIDTH)
    return [*lines, "", *main_lines(statement, inputs), "", command_text(statement, failure)]
