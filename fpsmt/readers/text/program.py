"""Steps, a claim and its assumptions, put together as a statement."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fpsmt.errors import InputError
from fpsmt.logic.domains import Floats
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim, Node, Term
from fpsmt.logic.vocabulary import named
from fpsmt.numbers.format import Format
from fpsmt.numbers.names import as_format
from fpsmt.readers.text.declarations import check_name, declare
from fpsmt.readers.text.meaning import Reader, Scope
from fpsmt.readers.text.sizes import Sizes
from fpsmt.readers.text.source import Source
from fpsmt.readers.text.syntax import Tree, parse_lines


def parse_statement(
    claim: str, variables: Sequence[str] = (), assumptions: Sequence[str] = (), format: str | Format | None = None
) -> Statement:
    """The statement that `fpsmt check CLAIM --var ... --assume ... --format ...` asks about."""
    default = None if format is None else as_format(format)
    source = Source(claim.removeprefix("\ufeff"), "the claim")
    steps, conclusion = _steps_and_conclusion(source)
    inputs, sizes = declare(variables, default), Sizes()
    default = default or _common_format(inputs)
    scope: dict[str, Node | Format] = dict(inputs)
    reader = Reader(source, scope, default, sizes)
    for step, label in zip(steps, _labels(steps, inputs), strict=True):
        with source.blaming(step.start):
            check_name(step.token.text)
        value = reader.definition(step.parts[0])
        scope[step.token.text] = value if isinstance(value, Format) else named(label, value)
    conclusion_claim = reader.condition(conclusion)
    outer = {**scope, **_ambiguous(steps), **inputs}
    labels = ["--assume"] if len(assumptions) == 1 else [f"--assume number {i + 1}" for i in range(len(assumptions))]
    sources = map(Source, assumptions, labels)
    return Statement(conclusion_claim, tuple(c for s in sources for c in _assumed(s, outer, default, sizes)), default)


def _common_format(inputs: Mapping[str, Term]) -> Format | None:
    formats = {term.data.domain.format for term in inputs.values() if isinstance(term.data.domain, Floats)}
    return formats.pop() if len(formats) == 1 else None


def _steps_and_conclusion(source: Source) -> tuple[list[Tree], Tree]:
    if not (lines := parse_lines(source)):
        raise InputError("the claim is empty; write a condition such as 'rn(a + b) == rn(b + a)'")
    *steps, conclusion = lines
    for step in steps:
        if step.kind != "step":
            advice = "write name = expression for a step, or join conditions with 'and'"
            raise source.error(step.start, f"the claim comes last, and only steps stand before it; {advice}")
    if conclusion.kind == "step":
        raise source.error(_equals_sign(source, conclusion), "no claim follows this step; to compare, write ==")
    return steps, conclusion


def _equals_sign(source: Source, step: Tree) -> int:
    return source.text.index("=", step.token.end)


def _labels(steps: Sequence[Tree], inputs: Mapping[str, Term]) -> list[str]:
    """A distinct name for each step: s when first assigned, then s_2, s_3 and so on."""
    taken = {*inputs, *(step.token.text for step in steps)}
    versions = Counter(inputs.keys())
    labels = []
    for step in steps:
        label = name = step.token.text
        versions[name] += 1
        if versions[name] > 1:
            while (label := f"{name}_{versions[name]}") in taken:
                versions[name] += 1
            taken.add(label)
        labels.append(label)
    return labels


def _ambiguous(steps: Sequence[Tree]) -> dict[str, InputError]:
    return {
        name: InputError(f"the claim assigns {name[:60]} {count} times; give the step that is meant a name of its own")
        for name, count in Counter(step.token.text for step in steps).items()
        if count > 1
    }


def _assumed(source: Source, scope: Scope, default: Format | None, sizes: Sizes) -> list[Claim]:
    if not (lines := parse_lines(source)):
        raise InputError(f"{source.label} is empty; write a condition such as 'a <= b'")
    for line in lines:
        if line.kind == "step":
            raise source.error(_equals_sign(source, line), "write == to compare; steps belong in the claim")
    return [Reader(source, scope, default, sizes).condition(line) for line in lines]
