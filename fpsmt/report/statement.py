"""A statement in readable mathematics."""

from fpsmt.logic.printer import to_texts
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim, Node, all_parts, postorder
from fpsmt.report.lines import Line, labelled
from fpsmt.report.variables import declared, domain_text


def _conjuncts(claim: Node) -> list[Node]:
    nodes = postorder([claim], lambda node: node.args if node.op == "and" else ())
    return [node for node in nodes if node.op != "and"]


def statement_rows(statement: Statement, steps: bool = True) -> list[tuple[str, str]]:
    """(keyword, text) for the variables, the steps, each hypothesis and each conclusion.

    Without `steps`, only the named conditions are defined.
    """
    hypotheses: list[Node] = list(statement.assumptions)
    conclusion: Node = statement.claim
    while conclusion.op == "implies":
        hypothesis, conclusion = conclusion.args
        hypotheses.append(hypothesis)
    given = [part for hypothesis in hypotheses for part in _conjuncts(hypothesis)]
    concluded = _conjuncts(conclusion)
    items = postorder([*given, *concluded], all_parts)
    named = [item for item in items if isinstance(item, Node if steps else Claim) and item.op == "named"]
    texts = to_texts([*given, *concluded, *(step.args[0] for step in named)], statement.format)
    names_by_domain: dict[str, list[str]] = {}
    for variable in declared(statement):
        names_by_domain.setdefault(domain_text(variable), []).append(variable.label)
    rows = [("for all", f"{', '.join(names)} in {domain}") for domain, names in names_by_domain.items()]
    rows += [("let", f"{step.data} = {texts[step.args[0]]}") for step in named]
    rows += [("and" if i else "if", texts[part]) for i, part in enumerate(given)]
    return rows + [("and" if i else "then" if given else "claim", texts[part]) for i, part in enumerate(concluded)]


def statement_lines(statement: Statement, steps: bool = True) -> list[Line]:
    return labelled(statement_rows(statement, steps))


def statement_text(statement: Statement) -> str:
    """On one line."""
    return "; ".join(text if word == "claim" else f"{word} {text}" for word, text in statement_rows(statement))
