"""A computation from each kind of source: text, FPCore, a programming language, and Python's terms."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from fpsmt.bounding.wording import declarations, is_plain_name
from fpsmt.errors import InputError, unknown_name
from fpsmt.graph.walks import bare, postorder
from fpsmt.logic.statement import format_of
from fpsmt.logic.terms import Node, Term, variable
from fpsmt.numbers.format import Format
from fpsmt.numbers.names import as_format
from fpsmt.numbers.rounding import Mode, in_range
from fpsmt.prover.languages import Language, language_of
from fpsmt.readers.c import CSettings
from fpsmt.readers.claims import Flags, parse_expression, read_claim_text
from fpsmt.readers.claims.header import rounding_mode
from fpsmt.readers.computation import Computation
from fpsmt.readers.files import read_text

if TYPE_CHECKING:
    from fpsmt.machine.terms import Expr
    from fpsmt.readers.fpcore import Core

AS_CODE = "no rounding is written, so the text is read as code (as with --ieee): each operation rounds"
AS_WRITTEN = "only the roundings that are written count, and the rest is exact; with --ieee each operation rounds"
FINITE_ASSUMPTIONS = "an input is left out if an assumption computes an infinity, a NaN or something undefined"
UNFINISHED = "a loop has not ended (--unroll N goes further)"
_FPCORE = re.compile(r"(.+?\.fpcore)(?:::(.*))?", re.DOTALL | re.IGNORECASE)
_FILE_NAME = re.compile(r"[\w./~\\-]*\.[A-Za-z]\w*(::[\w:]+)?")
_MOST_NAME = 40
MAX_FPCORE_BYTES = 2**24


@dataclass(frozen=True)
class Reading:
    """What the user says beside the source."""

    flags: Flags
    reference: str | None = None
    for_c: CSettings = CSettings()


class Source(NamedTuple):
    name: str
    read: Callable[[], Computation]  # a refusal is an InputError, and does not touch the file's other sources
    text: str | None = None  # if it is claim text


def sources_of(subject: str, reading: Reading, is_file: bool = False) -> list[Source]:
    """The subject is an expression, or names a file. Only a file of FPCores gives more than one."""
    if (language := language_of(subject)) and (language.is_compiled or not is_file):
        return [Source(subject, partial(_of_function, language, subject, reading))]
    reading.for_c.expect_none()
    if match := _FPCORE.fullmatch(subject):
        return _cores(match[1], match[2], reading)
    if is_file or subject == "-" or os.path.isfile(subject) or _FILE_NAME.fullmatch(subject):
        name = "standard input" if subject == "-" else os.path.splitext(os.path.basename(subject))[0]
        text = read_claim_text(subject)
        return [Source(name, partial(_of_text, name, text, reading), text)]
    name = subject.strip() if len(subject) <= _MOST_NAME and "\n" not in subject.strip() else "the expression"
    return [Source(name, partial(_of_text, name, subject, reading), subject)]


def text_flags(text: str, flags: Flags) -> tuple[Flags, bool]:
    """With `ieee` set if the text is to be read as code; and whether that is only because it has no rounding."""
    is_asked = flags.ieee or flags.flush or flags.rounding is not None
    is_guessed = not is_asked and not _says_how_it_rounds(text)
    return replace(flags, ieee=is_asked or is_guessed), is_guessed


def _of_text(name: str, text: str, reading: Reading) -> Computation:
    flags, is_guessed = text_flags(text, reading.flags)
    notes = [AS_CODE] * is_guessed
    if not flags.ieee and (read := parse_expression(text, flags, reading.reference)).header.mode != "ieee":
        inputs = tuple(variable(*declared) for declared in read.header.variables.items())
        notes = [*read.notes, *[AS_WRITTEN] * _leaves_some_exact(read.value)]
        fmt = result_format(read.value) or read.header.format
        return Computation(name, read.value, inputs, read.assumptions, fmt, read.reference, tuple(notes))
    return _of_machine_text(name, text, replace(reading, flags=flags), notes)


def _says_how_it_rounds(text: str) -> bool:
    code = re.sub(r"#.*", "", text)
    roundings = r"\b(rn|ra|ru|rd|rz|ro|nearest|faithful|flush|c3x[._]\w+)\s*\("
    return re.search(rf"{roundings}|(^|;)\s*mode\s+\w", code, re.IGNORECASE | re.MULTILINE) is not None


def _leaves_some_exact(value: Term) -> bool:
    """Whether an operation on variables stands under no rounding of its own."""
    nodes = postorder([value])
    rounded = {bare(node.args[0]) for node in nodes if node.op == "round"}
    varying: set[Any] = set()
    for node in nodes:
        if node.op == "var" or not varying.isdisjoint(node.args):
            varying.add(node)
    return any(node.op in ("add", "sub", "mul", "div", "sqrt") for node in varying - rounded)


def _of_machine_text(name: str, text: str, reading: Reading, notes: list[str]) -> Computation:
    from fpsmt.machine.builders import keeping_roundings

    with keeping_roundings():
        read = parse_expression(text, reading.flags, reading.reference)
    inputs = [variable(*declared) for declared in read.header.variables.items()]
    found = of_machine(name, read.value, read.assumptions, read.reference)
    found = replace(found, rounding=read.header.rounding, flush=read.header.flush)
    fmt = found.format or read.header.format
    return replace(found, inputs=tuple(inputs), format=fmt, notes=(*notes, *read.notes, *found.notes))


def of_machine(name: str, value: Expr, assumptions: Sequence[Expr], reference: Term | None = None) -> Computation:
    from fpsmt.bounding.finite import FiniteTerms
    from fpsmt.machine.types import Float

    terms = FiniteTerms()
    conditions = tuple(map(terms.of, assumptions))
    return Computation(
        name,
        terms.of(value),
        assumptions=conditions,
        format=value.format if isinstance(value.type, Float) else None,
        reference=None if reference is None else terms.with_entered(reference),
        notes=(FINITE_ASSUMPTIONS,) * any(map(_may_raise, postorder(conditions))),
        on_machine=_machine_evaluator(value),
    )


def _may_raise(node: Node) -> bool:
    if node.op == "round" and (literal := bare(node.args[0])).op == "const":
        return not in_range(literal.data, node.data.format)
    return node.op in ("round", "div")


def _machine_evaluator(value: Expr) -> Callable[[Mapping[str, Fraction]], Fraction | None]:
    from fpsmt.machine.data import Datum
    from fpsmt.machine.evaluator import evaluate, value_of_type

    variables = {node.data.name: node.type for node in postorder([value]) if node.op == "var"}

    def on_machine(inputs: Mapping[str, Fraction]) -> Fraction | None:
        found = evaluate(value, {name: value_of_type(inputs.get(name), kind) for name, kind in variables.items()})
        if isinstance(found, Datum):
            return None if found.kind in ("inf", "nan") else found.value
        return Fraction(found) if isinstance(found, Fraction | int) else None

    return on_machine


def result_format(value: Term) -> Format | None:
    node: Node = bare(value)
    while node.op in ("neg", "abs", "ite"):
        node = bare(node.args[-1])
    return format_of(node)


def _cores(path: str, name: str | None, reading: Reading) -> list[Source]:
    from fpsmt.readers.fpcore import read_cores

    flags = reading.flags
    if flags.variables or flags.flush:
        raise InputError(f"--{'flush' if flags.flush else 'var'} does not go with an FPCore")
    mode = None if flags.rounding is None else rounding_mode(flags.rounding)
    fmt = None if flags.format is None else as_format(flags.format)
    text = read_text(path, MAX_FPCORE_BYTES)
    try:
        cores = read_cores(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    chosen = cores if name is None else [core for core in cores if name in (core.name, core.identifier)][:1]
    if not chosen:
        raise InputError(f"{path}: {unknown_name('FPCore', name or '', (core.name for core in cores))}")
    return [Source(core.name, partial(_of_core, core, cores, fmt, mode, reading)) for core in chosen]


def _of_core(core: Core, cores: list[Core], fmt: Format | None, mode: Mode | None, reading: Reading) -> Computation:
    from fpsmt.readers.fpcore import computation_of

    return with_text(computation_of(core, cores, fmt, mode), reading)


def settings_of(language: Language, reading: Reading) -> CSettings:
    flags, name = reading.flags, language.name
    if not language.is_compiled:
        if flags.variables or flags.format is not None or flags.rounding is not None or flags.flush:
            refused = "--var, --format, --rounding and --flush"
            raise InputError(f"{refused} do not go with {name}: its {language.declarations} say that")
        replace(reading.for_c, unroll=None).expect_none()
    if flags.variables or flags.format is not None:
        raise InputError(f"--{'var' if flags.variables else 'format'} does not go with {name}, which declares its own")
    return replace(reading.for_c, rounding=flags.rounding or "rn", flush=flags.flush)


def _of_function(language: Language, target: str, reading: Reading) -> Computation:
    from fpsmt.bounding.finite import FiniteTerms
    from fpsmt.machine import builders
    from fpsmt.prover.result import Options

    settings = settings_of(language, reading)
    function = language.function(target, Options(), settings)
    value = function.value
    if function.unfinished is not None:
        value = builders.checked(builders.not_(function.unfinished), value, UNFINISHED)
    found = of_machine(function.name, value, function.assumptions)
    inputs = tuple(map(FiniteTerms().of, function.parameters.values()))
    found = replace(found, inputs=inputs, notes=(function.scope, *found.notes))
    return with_text(replace(found, rounding=rounding_mode(settings.rounding), flush=settings.flush), reading)


def with_text(computation: Computation, reading: Reading) -> Computation:
    """With --assume and --reference, which are exact, and speak of its inputs."""
    if not reading.flags.assumptions and reading.reference is None:
        return computation
    writable = [node for node in computation.inputs if is_plain_name(node.data.name)]
    flags = Flags(
        declarations({node: node.data.name for node in writable}), reading.flags.assumptions, computation.format
    )
    read = parse_expression("0", flags, reading.reference)
    return replace(computation, assumptions=(*computation.assumptions, *read.assumptions), reference=read.reference)
