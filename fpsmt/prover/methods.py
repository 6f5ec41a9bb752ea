"""What each attempt does in its worker process. Nothing leaves here as a witness without being replayed."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from fpsmt.errors import InputError, InternalError
from fpsmt.logic.evaluator import EXCEPTION_KINDS, Evaluation, Evaluator, Inputs
from fpsmt.logic.goals import FALSE, TRUE, Goals
from fpsmt.logic.open_format import opening
from fpsmt.logic.statement import Statement
from fpsmt.methods import precisions
from fpsmt.methods.engine import ENGINES, Answer, load_engine
from fpsmt.methods.enumeration import all_inputs, plainest_value
from fpsmt.methods.search import deep_search, quick_probe
from fpsmt.methods.search.shrinking import shrink
from fpsmt.numbers.text import short_text
from fpsmt.prover.cross_check import ask_second_solver
from fpsmt.prover.evidence import QUESTIONS, Evidence, Question, Report, Witness, goal_of, question_answered
from fpsmt.prover.result import Options
from fpsmt.prover.strategy import Attempt

Findings = Iterator[Witness | Report]


def run_attempt(attempt: Attempt, statement: Statement, options: Options, evidence: Evidence) -> Findings:
    method, question = attempt.key
    if method in ENGINES:
        yield _ask_engine(method, question, statement, options)
    elif method == "second solver":
        yield ask_second_solver(evidence.reported(question, "unsat")[0])
    elif method == "shrinking":
        found = evidence.witnesses[question].assignment
        definite, start = precisions.at_its_precision(statement, found)
        for inputs in shrink(definite, start):
            simpler = _replayed(definite, inputs, question, method, options.strict)
            yield simpler._replace(assignment={**found, **simpler.assignment})
    elif method == "precisions":
        solver = "auto" if options.solver == "bitwuzla" else options.solver
        yield from precisions.climb(statement, question, options.strict, solver)
    elif method == "ranges":
        from fpsmt.methods.ranges import is_ruled_out

        if is_ruled_out(goal_of(statement, question, options.strict)):
            yield Report(question, method, Answer("unsat"))
    elif method in ("evaluation", "enumeration"):
        yield from _enumerate(method, statement, options.strict)
    else:
        yield from _search(method, statement, options.strict)


def _search(method: str, statement: Statement, strict: bool) -> Findings:
    if method == "probing":
        possible = Goals(statement).raises
        yield from (Report(kind, "simplification", Answer("unsat")) for kind in EXCEPTION_KINDS if kind not in possible)
    if opening(statement):
        yield from precisions.probe(statement, strict)
        return
    trials = quick_probe(statement) if method == "probing" else deep_search(statement)
    for question, inputs in _first_of_each_kind(trials, strict):
        yield _replayed(statement, inputs, question, method, strict)


def _enumerate(method: str, statement: Statement, strict: bool) -> Findings:
    evaluate = Evaluator(statement)
    unanswered = list(QUESTIONS)
    for question, inputs in _first_of_each_kind(((i, evaluate(i)) for i in all_inputs(statement)), strict):
        unanswered.remove(question)
        yield _replayed(statement, inputs, question, method, strict)
    if "claim" in unanswered:
        yield from (Report(question, method, Answer("unsat")) for question in reversed(unanswered))


def _first_of_each_kind(trials: Iterable[tuple[Inputs, Evaluation]], strict: bool) -> Iterator[tuple[Question, Inputs]]:
    seen = set()
    for inputs, evaluation in trials:
        question = question_answered(evaluation, strict)
        if question and question not in seen:
            seen.add(question)
            yield question, inputs


def _ask_engine(name: str, question: Question, statement: Statement, options: Options) -> Witness | Report:
    from fpsmt.solvers.session import IrrationalModel

    goal = goal_of(statement, question, options.strict)
    if goal is FALSE:
        return Report(question, "simplification", Answer("unsat"))
    chosen = name == options.engine
    solver = "auto" if options.solver == "bitwuzla" and name != "bv" else options.solver
    try:
        answer = Answer("sat") if goal is TRUE else load_engine(name).solve(goal, solver, options.cross_check)
    except IrrationalModel:
        answer = Answer("unknown", detail="the solver's model is irrational, so it cannot be replayed")
    except InputError as error:
        if chosen and question == "claim":
            raise
        answer = Answer("unknown", detail=str(error))
    if answer.status == "sat" and opening(statement):  # the goal is trivially true; `precisions` finds the input
        answer = Answer("unknown", detail="it finds no inputs at p=any")
    if answer.status != "sat":
        return Report(question, name, answer)
    inputs = {key: answer.inputs.get(key, plainest_value(domain)) for key, domain in statement.variables.items()}
    witness = _replayed(statement, inputs, question, name, options.strict)
    query = load_engine(name).export(goal) if options.cross_check and question == "claim" and goal is not TRUE else ""
    return witness._replace(solver=answer.solver, query=query)


def _replayed(statement: Statement, inputs: Inputs, question: Question, method: str, strict: bool) -> Witness:
    evaluate = Evaluator(statement)
    assignment = {name: Fraction(value) for name, value in inputs.items()}
    evaluation = evaluate(assignment) if evaluate.admits(assignment) else None
    answered = evaluation and question_answered(evaluation, strict)
    # An input may meet the exception that was asked for after one of another kind, and may apply by failing.
    expected = EXCEPTION_KINDS if question in EXCEPTION_KINDS else (question, "claim")
    if answered is None or answered not in expected:
        values = ", ".join(f"{name} = {short_text(value)[:80]}" for name, value in assignment.items())
        outcome = f"its status is '{evaluation.status}'" if evaluation else "a value is outside its domain"
        raise InternalError(f"the answer of {method} to the question '{question}' fails replay: {outcome} ({values})")
    return Witness(answered, method, assignment)
