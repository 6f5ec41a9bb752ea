"""Second opinions on a proof, and what happens when two parts of fpsmt disagree."""

import os
import re
from collections.abc import Iterator

from fpsmt.errors import InputError, InternalError
from fpsmt.methods.interface import Answer, Finding, Method, Report, Role
from fpsmt.methods.problem import Problem, Question
from fpsmt.prover.evidence import Evidence
from fpsmt.solvers.choice import installed, supports


class SecondSolver(Method):
    """Puts each script of a proof to a solver other than the one that gave it."""

    name = "second solver"
    role = Role.CONFIRMATION

    def takes(self, problem: Problem) -> bool:
        return True

    def share(self, problem: Problem, question: Question, seconds: float) -> None:
        """The strategy calls on it when there is a proof to confirm."""

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        assert isinstance(known, Report)
        yield self.report(question, _second_answer(known))


def _second_answer(proof: Report) -> Answer:
    from fpsmt.solvers.session import check_text

    version = ""
    for script in proof.answer.scripts:
        logic = re.search(r"\(set-logic (\w+)\)", script)
        solver = second_solver(proof.answer.solver.partition(" ")[0], logic[1] if logic else "ALL")
        reply, version = check_text(script, solver)
        if reply == "sat":
            raise _disagreement(
                f"{proof.answer.solver} says unsat and {version} says sat to a query of the {proof.method} engine",
                {f"{proof.answer.solver}.smt2": script, f"{version}.smt2": script},
            )
        if reply != "unsat":
            return Answer("unknown", detail=f"{version} gave up")
    return Answer("unsat", solver=version) if version else Answer("unknown", detail="the proof has no query")


def second_solver(first: str, logic: str) -> str:
    for solver in ("bitwuzla", "z3", "cvc5"):
        if solver != first and supports(solver, logic) and installed(solver):
            return solver
    raise InputError("--cross-check needs a second solver for this engine; run: pip install cvc5")


def check_consistency(problem: Problem, evidence: Evidence) -> None:
    """Raise an InternalError if an input answers yes where a proof says no."""
    for question in problem.questions:
        proof, witness = evidence.proof(question), evidence.witnesses.get(question)
        if question == "claim":
            witness = witness or evidence.overruled
        if proof and witness:
            values = problem.inputs_text(witness.assignment)
            queries = {f"{proof.method}-{i}.smt2": script for i, script in enumerate(proof.answer.scripts, 1)}
            if witness.query:
                queries[f"{witness.method}.smt2"] = witness.query
            raise _disagreement(
                f"{proof.method} says that no input answers the question '{question}', but {witness.method} found one"
                f" that the evaluator confirms ({values})",
                queries,
            )


def _disagreement(message: str, queries: dict[str, str]) -> InternalError:
    if not queries:
        return InternalError(message)
    from tempfile import mkdtemp

    try:
        folder = mkdtemp(prefix="fpsmt-disagreement-")
        paths = [os.path.join(folder, re.sub(r"[^\w.-]", "-", name)) for name in queries]
        for path, text in zip(paths, queries.values(), strict=True):
            with open(path, "w", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        return InternalError(f"{message}; the queries could not be saved: {error}")
    return InternalError(f"{message}; the queries are saved in {' and '.join(paths)}")
