"""Second opinions on a proof, and what happens when two parts of fpsmt disagree."""

import os
import re

from fpsmt.errors import InputError, InternalError
from fpsmt.methods.engine import Answer
from fpsmt.numbers.text import short_text
from fpsmt.prover.evidence import QUESTIONS, Evidence, Report
from fpsmt.solvers.choice import installed, supports


def ask_second_solver(proof: Report) -> Report:
    """Put each script of the proof to a solver other than the one that gave it."""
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
            return Report(proof.question, "second solver", Answer("unknown", detail=f"{version} gave up"))
    answer = Answer("unsat", solver=version) if version else Answer("unknown", detail="the proof has no query")
    return Report(proof.question, "second solver", answer)


def second_solver(first: str, logic: str) -> str:
    for solver in ("bitwuzla", "z3", "cvc5"):
        if solver != first and supports(solver, logic) and installed(solver):
            return solver
    raise InputError("--cross-check needs a second solver for this engine; run: pip install cvc5")


def check_consistency(evidence: Evidence) -> None:
    """Raise an InternalError if an input answers yes where a proof says no."""
    for question in QUESTIONS:
        proof, witness = evidence.proof(question), evidence.witnesses.get(question)
        if question == "claim":
            witness = witness or evidence.overruled
        if proof and witness:
            values = ", ".join(f"{name} = {short_text(value)[:80]}" for name, value in witness.assignment.items())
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
