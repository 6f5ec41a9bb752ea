"""A counterexample that explains itself: inputs, steps, the failure, a number line and reproducers."""

from fractions import Fraction

from fpsmt.logic.terms import Node
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import canonical_pair
from fpsmt.numbers.text import exact_text
from fpsmt.prover.result import Counterexample
from fpsmt.prover.steps import Step, taken_nodes
from fpsmt.report.bits import encoding
from fpsmt.report.c_code import c_program
from fpsmt.report.failure import exception_lines, failure_lines, radix_of
from fpsmt.report.lines import BODY_WIDTH, Line, Span, clipped, labelled, plain, section, wrapped
from fpsmt.report.number_line import number_line
from fpsmt.report.numbers import brief_text, number_text
from fpsmt.report.python_code import python_program
from fpsmt.report.statement import statement_lines
from fpsmt.report.variables import Declared, declared

_LONGEST_STEP = 200
_LONGEST_CODE = 2000
_BITS_A_LINE = 64


def counterexample_lines(counterexample: Counterexample) -> list[Line]:
    failure = exception_lines if counterexample.exception else failure_lines
    radix = radix_of(counterexample)
    inputs = [line for v in declared(counterexample.statement) for line in _input_lines(v, counterexample, radix)]
    return [
        *section("Statement", statement_lines(counterexample.statement, steps=False)),
        *section("Inputs", inputs),
        *section("Steps", [line for step in counterexample.steps for line in _step_lines(step, radix)]),
        *section("Datapath", _circuit_lines(counterexample)),
        *section("What fails", failure(counterexample)),
        *number_line(counterexample),
        *_listing("# Reproduce in Python", python_program(counterexample)),
        *_listing("/* Reproduce in C */", c_program(counterexample)),
    ]


def inputs_text(counterexample: Counterexample) -> str:
    """The inputs alone, on one line."""
    radix, values, pairs = radix_of(counterexample), counterexample.inputs, counterexample.pairs
    return ", ".join(
        f"{v.label} = {_pair_text(*pairs[v.name]) if v.kind == 'pair' else brief_text(values[v.name], radix)}"
        for v in declared(counterexample.statement)
    )


def _listing(title: str, code: list[str]) -> list[Line]:
    """Not labelled, and under a title that is a comment, so that all of it can be pasted."""
    if any(len(line) > _LONGEST_CODE for line in code):
        code = ["# Its numbers are too long to print. --json has them."]
    return ["", [Span(title, "bold")], *code] if code else []


def _pair_text(mantissa: int, exponent: int) -> str:
    return f"({exact_text(mantissa)}, {exponent})"


def _input_lines(variable: Declared, counterexample: Counterexample, radix: int) -> list[Line]:
    value, fmt = counterexample.inputs[variable.name], variable.format
    text = exact_text(value) if variable.kind == "exponent" else number_text(value, fmt.radix if fmt else radix)
    rows = []
    if variable.kind == "pair":
        rows.append(("(n, e)", _pair_text(*counterexample.pairs[variable.name])))
    elif fmt:
        rows.append(("(n, e)", _pair_text(*canonical_pair(value, fmt))))
    if fmt:
        rows += _bit_rows(value, fmt)
    return wrapped(text, [Span(variable.label, "bold cyan"), " = "], BODY_WIDTH) + labelled(rows, 4)


def _bit_rows(value: Fraction, fmt: Format) -> list[tuple[str, str]]:
    stored = encoding(value, fmt)
    if stored is None:
        return []
    pieces = [field[i : i + _BITS_A_LINE] for field in stored.fields for i in range(0, len(field), _BITS_A_LINE)]
    return [("bits", f"{stored.hex} ({stored.legend})"), ("", " ".join(pieces))]


def _step_lines(step: Step, radix: int) -> list[Line]:
    text = clipped(step.text, _LONGEST_STEP)
    if step.name == step.text:
        head = wrapped(text, width=BODY_WIDTH, style="bold cyan")
    else:
        head = wrapped(text, [Span(step.name, "bold cyan"), " = "], BODY_WIDTH)
    radix = step.format.radix if step.format else radix
    value = number_text(step.value, radix)
    if step.mode is None:
        rows = [("value", value)]
    elif step.direction == "exact":
        rows = [("exact", f"{value}  ({'overflows' if step.overflow else 'not rounded'})")]
    else:
        rows = [("exact", number_text(step.exact, radix)), ("rounded", f"{value}  ({_how(step)})")]
    return head + labelled(rows, 4, margin=9)


def _how(step: Step) -> str:
    words = [step.direction, "a tie" if step.tie else "no tie"]
    if step.mode == "faithful" or (step.mode == "nearest" and step.tie):
        words.append("by choice")
    return ", ".join(words + ["overflows"] * step.overflow)


def _circuit_lines(counterexample: Counterexample) -> list[Line]:
    values = counterexample.evaluation.values
    nodes: list[Node] = [node for node in taken_nodes(counterexample.statement, values) if node.op == "circuit"]
    traces: dict[str, list[Line]] = {}
    for node in nodes:
        from fpsmt.report.c3x import circuit_lines

        operands = [value for arg in node.args if isinstance(value := values[arg], Fraction)]
        if len(operands) == len(node.args) and (trace := circuit_lines(node.data, operands)):
            traces.setdefault(plain(trace), trace)
    return [line for trace in traces.values() for line in ["", *trace]][1:]
