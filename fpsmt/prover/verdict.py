"""From evidence to a verdict. This is the only place that says `proved`."""

from dataclasses import replace
from fractions import Fraction

from fpsmt.logic.domains import Domain, Floats, Integers, Reals
from fpsmt.logic.evaluator import EXCEPTION_KINDS
from fpsmt.logic.open_format import opening
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Node, bare, postorder
from fpsmt.methods.engine import ENGINES
from fpsmt.methods.precisions import at_its_precision
from fpsmt.numbers.format import Format
from fpsmt.numbers.text import short_text
from fpsmt.prover.evidence import Evidence, Report
from fpsmt.prover.result import Counterexample, Options, Result
from fpsmt.prover.tasks import Task


def conclude(task: Task, options: Options, evidence: Evidence) -> Result:
    statement = task.statement
    result = _verdict(statement, options, evidence)
    if result.verdict in ("proved", "bounded", "vacuous") and not options.strict:
        result = _with_assumptions(result, statement, options, evidence)
    return replace(
        result,
        theorem=task.theorem,
        format=task.format,
        parameters=task.parameters,
        expected=task.expected,
        unmet=task.unmet,
        notes=(*result.notes, *_notes(statement, options, evidence), *statement.notes),
        seconds=evidence.seconds,
        statement=statement,
    )


def _verdict(statement: Statement, options: Options, evidence: Evidence) -> Result:
    if witness := evidence.witnesses.get("claim"):
        return Result(
            "refuted",
            scope="one input, replayed in exact arithmetic",
            counterexample=Counterexample(*at_its_precision(statement, witness.assignment)),
            engine=witness.method,
            solver=witness.solver or None,
        )
    proof, idle = evidence.proof("claim"), evidence.proof("applies")
    if idle and (proof or not options.strict):
        raising = any(kind in evidence.witnesses for kind in EXCEPTION_KINDS)
        scope = "no input meets the hypotheses" + (" without raising an exception" if raising else "")
        return _credited(Result("vacuous", scope=scope), idle)
    report = proof or next(iter(evidence.reported("claim", "bounded")), None)
    if report is None:
        return Result("unknown", reason=_why_unknown(statement, options, evidence), engine=_named_engine(options))
    if "applies" not in evidence.witnesses:
        reason = (
            "there is no counterexample" if proof else "no counterexample was found"
        ) + ", but no input was found that meets the hypotheses, so the claim may be vacuous; try a longer --timeout"
        return _credited(Result("unknown", reason=reason), report)
    if proof is None:
        return _credited(Result("bounded", scope=report.answer.detail), report)
    if options.cross_check and not evidence.is_confirmed("claim"):
        reason = (
            f"{_source(proof)} found a proof, but no second solver confirmed it"
            f" ({'; '.join(_failures(evidence)) or 'time ran out'}); try a longer --timeout, or without --cross-check"
        )
        return _credited(Result("unknown", reason=reason), proof)
    scope = _whole_scope(statement) + ("; no exception is raised" if options.strict else "")
    return _credited(Result("proved", scope=scope), proof)


def _credited(result: Result, report: Report) -> Result:
    return replace(result, engine=report.method, solver=report.answer.solver or None)


def _named_engine(options: Options) -> str | None:
    return None if options.engine == "auto" else options.engine


def _source(report: Report) -> str:
    if report.method in ENGINES:
        return f"the {report.method} engine" + (f" on {report.answer.solver}" if report.answer.solver else "")
    return report.answer.solver or report.method


def _with_assumptions(result: Result, statement: Statement, options: Options, evidence: Evidence) -> Result:
    ruled_out = evidence.is_confirmed if options.cross_check else evidence.proof
    kinds = [kind for kind in EXCEPTION_KINDS if not ruled_out(kind)]
    witnesses = {f"no-{kind}": evidence.witnesses[kind] for kind in kinds if kind in evidence.witnesses}
    breaking = {
        name: Counterexample(*at_its_precision(statement, witness.assignment)) for name, witness in witnesses.items()
    }
    return replace(result, assumes=tuple(f"no-{kind}" for kind in kinds), breaking_inputs=breaking)


def _failures(evidence: Evidence) -> list[str]:
    reports = evidence.reported("claim", "unknown")
    return [f"{report.method}: {report.answer.detail or 'it gave up'}" for report in reports]


def _why_unknown(statement: Statement, options: Options, evidence: Evidence) -> str:
    causes, remedies = _failures(evidence), ["one definite format" if opening(statement) else "a smaller format"]
    if causes and not evidence.timed_out and not any(report.method in ENGINES for report in evidence.reports):
        return "; ".join(causes)  # it never reached an engine, so the advice below is beside the point
    if evidence.timed_out:
        causes.insert(0, f"the time ran out after {options.timeout:g} s")
        remedies.insert(0, "a longer --timeout")
    remedies.append("splitting the claim into cases with --assume" if options.engine == "auto" else "--engine auto")
    return f"{'; '.join(causes) or 'no method could decide it'}. Try {', '.join(remedies[:-1])} or {remedies[-1]}"


def _notes(statement: Statement, options: Options, evidence: Evidence) -> list[str]:
    notes: list[str] = []
    if "claim" in evidence.witnesses:
        return notes
    found = evidence.proof("claim")
    if found and found.method in ("linear", "int") and any(node.op == "circuit" for node in statement.nodes):
        notes.append("proved of the hardware operations' formulas; --engine bv follows their steps bit by bit")
    if evidence.overruled:
        notes.append(f"the {options.engine} engine missed a counterexample; --engine auto shows it")
    if options.cross_check and (proof := evidence.proof("claim")):
        for report in evidence.confirmations("claim"):
            notes.append(f"cross-check: confirmed by {_source(report)}")
        if proof.method in ("evaluation", "simplification"):
            notes.append(f"cross-check: decided by {proof.method}, so there is no solver's answer to confirm")
        elif opening(statement):
            notes.append("cross-check: there is no second engine for p=any")
        elif not any(report.method in ENGINES for report in evidence.confirmations("claim")):
            notes.append("cross-check: no second engine finished")
    if not options.strict and any(map(_asks_about_overflow, postorder([statement.claim]))):
        notes.append(
            "finite(...) of a rounding is true wherever it has a value: an overflow is an exception, and inputs that"
            " raise one are left out. Use --strict to ask whether it can overflow"
        )
    return notes


def _asks_about_overflow(node: Node) -> bool:
    if node.op != "shown" or not node.data.template.startswith("finite("):
        return False
    value, fmt = bare(node.data.parts[0]), node.data.parts[1]
    largest = value.data.format.largest if value.op == "round" else None
    return largest is not None and (fmt.largest is None or largest <= fmt.largest)


def _whole_scope(statement: Statement) -> str:
    groups: dict[str, list[str]] = {}
    for key, domain in statement.variables.items():
        name, _, part = key.partition(".")
        if not name.startswith(("#", "(")) and not (part == "scale" and f"{name}.n" in statement.variables):
            groups.setdefault(_domain_text(domain, is_pair=part == "n"), []).append(name)
    parts = [f"{', '.join(sorted(names))} {text}" for text, names in groups.items()]
    if any(name.startswith("#") for name in statement.variables):
        parts.append("every choice that the rounding relations allow")
    if open_range := opening(statement):
        parts.append(f"in radix {open_range.radix}, every precision p >= {open_range.least} and every E >= 0")
    if not parts:
        return "the claim has no variables, and was evaluated exactly"
    return f"all inputs{' that meet the assumptions' if statement.assumptions else ''}: {'; '.join(parts)}"


def _format_text(fmt: Format) -> str:
    return "the format (p, E)" if fmt.name.endswith("p=any") else fmt.name


def _domain_text(domain: Domain, is_pair: bool) -> str:
    if isinstance(domain, Floats):
        return f"in {_format_text(domain.format)}"
    if isinstance(domain, Reals):
        return "over the reals"
    if isinstance(domain, Integers) and is_pair:
        fmt = domain.pair_format
        return f"over the bounded pairs of {_format_text(fmt)}" if fmt else "over all pairs of integers"
    if not all(bound is None or isinstance(bound, int) for bound in (domain.low, domain.high)):
        return "over the integers between bounds that depend on the format"
    low = "" if domain.low is None else f" from {short_text(Fraction(domain.low))}"
    high = "" if domain.high is None else f" {'to' if low else 'up to'} {short_text(Fraction(domain.high))}"
    return f"over the integers{low}{high}"
