"""Python is its own referee: no verdict on a function stands until the real function has been run against it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import Any, cast

from fpsmt.caching import cached_property
from fpsmt.errors import InputError, InternalError
from fpsmt.machine import builders
from fpsmt.machine.evaluator import Evaluator, Inputs, Program, Values, some_value
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import TRUTH
from fpsmt.methods.smt_floats.method import FloatingPoint
from fpsmt.prover.decide import decide
from fpsmt.prover.machine_counterexample import MachineCounterexample
from fpsmt.prover.result import Options, Result
from fpsmt.prover.tasks import Task
from fpsmt.readers.python.claims import PythonClaim
from fpsmt.readers.python.real_runs import RealRun, Variable, key_of, really_run
from fpsmt.readers.python.subjects import Arguments, Subject
from fpsmt.workers.faults import Fault
from fpsmt.workers.imports import preload
from fpsmt.workers.turns import run_alone

_LEAST_SECONDS = 20.0
_PLAIN_RUNS = 40  # beside those that take a branch for the first time
_SOLVER_SECONDS = 0.5  # of CPU time, for inputs that take the branches which no edge value has taken
_MOST_OTHER_RUNS = 200  # of inputs at which the model can fail, once one has not failed for real
_SHARE_FOR_ANOTHER = 0.25  # of the timeout
_CHOICES = {
    "cast": "a cast to an integer type that does not hold the value",
    "unset": "what np.empty holds",
    "order": "the order of a dot product",
    "tie": "the order of equal elements after argsort",
    "zero": "which of 0.0 and -0.0 is the greater",
}
_NEAREST = Fraction(1, 2)  # ulps
_FAR = 2**1100  # beyond every float


@dataclass(frozen=True)
class Referee:
    subject: Subject
    claim: PythonClaim

    def __call__(self, result: Result, options: Options) -> Result:
        """Raises InternalError if the model and the real function differ."""
        if result.counterexample is not None:
            statement = cast(MachineStatement, result.counterexample.statement)  # it says how good libm is
            return replace(self, claim=self.claim._replace(statement=statement))._confirmed(result, options)
        if result.verdict == "unknown":
            return result
        preload("fpsmt.methods.machine_search.trials")
        count = self._apart(lambda: Comparison(self.subject, self.claim).on_edges(options), options)
        if isinstance(count, Fault):
            return _unknown(result, f"no counterexample was found, but {_why_stopped(count)}")
        return replace(result, notes=(*result.notes, f"the model agrees with {count} real runs"))

    def _confirmed(self, result: Result, options: Options, other: Inputs | None = None) -> Result:
        """`other` takes the place of the result's own counterexample."""
        assert result.counterexample is not None
        inputs: dict[str, Any] = dict(result.counterexample.assignment if other is None else other)
        for name in self.claim.statement.source["domains"].keys() - self.claim.ranges.keys():
            inputs[name] = Fraction(math.floor(inputs[name]))  # the int that the real stands for
        found = MachineCounterexample(self.claim.statement, inputs)  # type: ignore[arg-type]
        run = self._apart(lambda: Comparison(self.subject, self.claim).on(inputs)._replace(seen=()), options)
        if isinstance(run, Fault):
            return _unknown(result, f"the model fails at {found}, but {_why_stopped(run)}")
        if run.status != "fails":
            other = self._another(inputs, options) if other is None else None
            return self._unconfirmed(result, options) if other is None else self._confirmed(result, options, other)
        deed = "returns a false value" if run.exception is None else f"raises {run.exception}"
        note = f"confirmed by a real run, which {deed}" + f": {run.message}" * bool(run.message)
        return replace(result, counterexample=found, notes=(*result.notes, note))

    def _another(self, start: Inputs, options: Options) -> Inputs | None:
        """That one rests on a choice which this machine does not make. Another may fail with those that it does."""
        preload("fpsmt.methods.machine_search.trials")
        found = self._apart(lambda: Comparison(self.subject, self.claim).real_failure_near(start), options)
        if found and not isinstance(found, Fault):
            return cast(Inputs, found[0])
        statement = self.claim.statement
        made = [node for node in statement.nodes if node.op == "var" and node.data.name in statement.choices]
        if not made:
            return None
        is_usual = builders.all_of(*(builders.same(x, builders.constant(some_value(x.type), x.type)) for x in made))
        usual = replace(statement, claim=builders.any_of(builders.not_(is_usual), statement.claim))
        again = decide(Task(usual), replace(options, timeout=options.timeout * _SHARE_FOR_ANOTHER, certify=False))
        return None if again.counterexample is None else dict(again.counterexample.assignment)

    def _unconfirmed(self, result: Result, options: Options) -> Result:
        """It rests on a choice. A real libm nearly always gives the nearest value, so that is tried next."""
        statement, reason = self.claim.statement, f"it may fail at {result.counterexample}, and here it does not"
        if not statement.libm_choices or statement.libm_ulps <= _NEAREST:
            return _unknown(result, f"{reason}: that rests on what is left to the platform, {_left_open(result)}")
        seconds = max(options.timeout - result.seconds, options.timeout / 4)
        again = decide(Task(statement, referee=self), replace(options, libm_ulps=_NEAREST, timeout=seconds))
        result = replace(result, seconds=result.seconds + again.seconds)
        if again.verdict == "refuted":
            result = replace(result, statement=again.statement, engine=again.engine, solver=again.solver)
            return replace(result, counterexample=again.counterexample, notes=(*result.notes, again.notes[-1]))
        reason += f": that needs a libm which is off by up to {statement.libm_ulps} ulps"
        return _unknown(result, reason + "; with --libm-ulps 0.5 it is proved" * bool(again))

    def _apart(self, work: Callable[[], Any], options: Options) -> Any:
        """In a process of its own: the function may hang, print or crash."""
        with closing(run_alone(lambda: [work()], max(options.timeout, _LEAST_SECONDS), options.memory)) as messages:
            message = next(messages)
        if isinstance(message, InputError | InternalError):
            raise InternalError(str(message))
        return message


def _unknown(result: Result, reason: str) -> Result:
    return replace(result, verdict="unknown", scope="", reason=reason, counterexample=None)


def _left_open(result: Result) -> str:
    found = cast(MachineCounterexample, result.counterexample)
    names = found.choices or found.statement.choices  # none matters by itself if either of two will do
    about = {node.data.about for node in found.statement.nodes if node.op == "var" and node.data.name in names}
    return "such as " + next((text for key, text in _CHOICES.items() if key in about), "the sign of a NaN")


def _why_stopped(fault: Fault) -> str:
    return "a real run, which must confirm that, did not end: " + (fault.detail or f"it ran out of {fault.kind}")


class Comparison:
    """The model and the real function, side by side."""

    def __init__(self, subject: Subject, claim: PythonClaim) -> None:
        self._subject, self._claim, self._statement = subject, claim, claim.statement
        self._arguments = Arguments(subject, claim.ranges)
        self._evaluate = Evaluator(claim.statement)
        self._watch = Program(claim.statement.watched, claim.statement.nan_choices, calls_of=claim.statement)
        self._variables = {Variable(probe.path, probe.function, probe.variable) for probe in claim.probes}

    @cached_property
    def _chosen(self) -> set[Expr]:
        """The terms whose value is left open."""
        found: set[Expr] = set()
        for node in (*self._statement.nodes, *self._watch.nodes):
            is_choice = node.op == "var" and node.data.name in self._statement.choices
            if is_choice or node.op == "libm" or not found.isdisjoint(node.args):
                found.add(node)
        return found

    def on(self, inputs: Inputs, values: Values | None = None) -> RealRun:
        """The real run. Raises InternalError if the model has another outcome, or gives a variable another value."""
        values = self._watch(inputs) if values is None else values
        run = really_run(self._subject, self._arguments, inputs, self._variables)
        if any(node.op in ("signbit", "bits") and values[node.args[0]].kind == "nan" for node in values):
            return run  # what a computed NaN looks like is a choice
        watched, status = self._statement.watched, self._evaluate(inputs).status.replace("idle", "holds")
        if self._chosen.isdisjoint([self._statement.claim, *self._statement.assumptions]):
            failure = self._failure(values) if status == "fails" else None
            if failure == "AssertionError" and run.exception:  # its message, which is not read, may raise first
                failure = run.exception
            if (status, failure) != (run.status, run.exception):
                raise self._difference(inputs, f"{_outcome(status, failure)} in the model, and {_outcome(*run[:2])}")
        for probe in self._claim.probes if status == "holds" == run.status else ():
            guard, variable = watched[probe.guard], Variable(probe.path, probe.function, probe.variable)
            for term in (watched[at] for at in probe.terms if values[guard] is True and guard not in self._chosen):
                if term not in self._chosen and (variable, key_of(values[term])) not in run.seen:
                    what = f"has {values[term]} in {variable.name} of {variable.function} in the model, and not"
                    raise self._difference(inputs, what)
        return run

    def _failure(self, values: Values) -> str | None:
        """The name of the exception, if the first check that fails is one."""
        watched = self._statement.watched
        checks = (step for step in self._statement.source["steps"] if "unless" in step)
        failed = next(
            s for s in checks if values[watched[s["when"]]] is True and values[watched[s["unless"]]] is not True
        )
        return None if failed["kind"] == "returns" else str(failed["text"].split()[1].rstrip(":"))

    def _difference(self, inputs: Inputs, what: str) -> InternalError:
        at = MachineCounterexample(self._statement, inputs)  # type: ignore[arg-type]
        return InternalError(f"at {at}, {self._subject.written.__name__} {what} when it is really run")

    def real_failure_near(self, start: Inputs) -> list[Inputs]:
        """An input that fails in the model, with its choices, and for real; or none."""
        from fpsmt.methods.machine_search.trials import around

        failing = (inputs for inputs, evaluation in around(self._statement, start) if evaluation.status == "fails")
        for inputs in islice(failing, _MOST_OTHER_RUNS):
            if really_run(self._subject, self._arguments, inputs, ()).status == "fails":
                return [inputs]
        return []

    def on_edges(self, options: Options) -> int:
        """For a claim that was found to hold. Gives the number of runs."""
        from fpsmt.methods.machine_search.trials import quick_probe

        taken: set[tuple[Expr, bool]] = set()
        tests = [term for term in self._statement.watched if term.type == TRUTH]
        runs: list[Inputs] = []

        def consider(inputs: Inputs, is_wanted: bool) -> None:
            values = self._watch(inputs)
            outcomes = {(term, values[term]) for term in tests}
            if is_wanted or not outcomes <= taken:
                taken.update(outcomes)
                self._holds(inputs, self.on(inputs, values))
                runs.append(inputs)

        for count, (inputs, evaluation) in enumerate(quick_probe(self._statement)):
            is_new = inputs not in runs and (count % 8 == 0 or evaluation.status != "excluded")
            if evaluation.status != "unfinished" and is_new:
                consider(inputs, is_wanted=len(runs) < _PLAIN_RUNS or count % 8 == 0)
        guards = dict.fromkeys(self._statement.watched[step["when"]] for step in self._statement.source["steps"])
        for inputs in self._inputs_that_pass([guard for guard in guards if (guard, True) not in taken], options):
            consider(inputs, is_wanted=True)
        return len(runs) + self._outside_ranges(runs[-2:])

    def _holds(self, inputs: Inputs, run: RealRun) -> None:
        if run.status == "fails":
            raise self._difference(inputs, f"was found to hold, and {_outcome(*run[:2])}")

    def _inputs_that_pass(self, guards: list[Expr], options: Options) -> Iterator[Inputs]:
        statement = self._statement
        others = {name: some_value(kind) for name, kind in statement.variables.items()}
        finishes = builders.TRUE if statement.unfinished is None else builders.not_(statement.unfinished)

        def solve_each() -> Iterator[Inputs]:
            from fpsmt.machine.goals import MachineGoals
            from fpsmt.methods.smt_floats.search import solve

            for guard in guards:
                avoided = builders.not_(builders.all_of(*statement.assumptions, finishes, guard))
                if (answer := solve(MachineGoals(MachineStatement(avoided)).fails)).status == "sat":
                    yield {name: answer.inputs.get(name, value) for name, value in others.items()}

        if guards:
            for module in FloatingPoint.modules:
                preload(module)
            found = list(run_alone(solve_each, _LEAST_SECONDS / 2, options.memory, _SOLVER_SECONDS))
            yield from (cast(Inputs, inputs) for inputs in found if isinstance(inputs, dict))

    def _outside_ranges(self, samples: list[Inputs]) -> int:
        """The statement leaves out the ints that were found to make no difference."""
        count = 0
        for name, kind in self._claim.ranges.items():
            for inputs in (
                {**sample, name: n} for sample in samples for n in (kind.low - 1, kind.high + 1, -_FAR, _FAR)
            ):
                if inputs[name] not in kind:
                    self._holds(inputs, really_run(self._subject, self._arguments, inputs, ()))
                    count += 1
        return count


def _outcome(status: str, exception: str | None) -> str:
    return f"raises {exception}" if exception else {"fails": "is false", "excluded": "is excluded"}.get(status, status)
