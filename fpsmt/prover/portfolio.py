"""The workers of one task: which of them compute, for how long, and what they have found."""

from dataclasses import dataclass
from functools import partial
from math import inf
from time import monotonic

from fpsmt.errors import InputError, InternalError
from fpsmt.methods.interface import Answer, Note, Report, Role, Witness
from fpsmt.methods.problem import Problem, Question
from fpsmt.prover.cross_check import check_consistency
from fpsmt.prover.evidence import Evidence
from fpsmt.prover.result import Options
from fpsmt.prover.strategy import Attempt, Strategy
from fpsmt.solvers.faults import Fault
from fpsmt.solvers.worker import Worker

TIME_SLICE = 0.05


@dataclass
class _Runner:
    attempt: Attempt
    worker: Worker
    served: float  # seconds on a core, divided by the weight: the least served goes next


class Portfolio:
    """Call `advance` until it returns true, then `stop`. It never blocks and never evaluates, so time-outs hold."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self._options = problem, options
        self.strategy = Strategy(problem)
        self.evidence = Evidence(options.engine)
        self._runners: dict[tuple[str, Question], _Runner] = {}
        self._start = self._last_turn = monotonic()
        self._bounded_at = inf
        self._error: InputError | InternalError | None = None

    @property
    def workers(self) -> list[Worker]:
        return [runner.worker for runner in self._runners.values() if not runner.worker.finished]

    @property
    def activities(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(method for (method, _), r in self._runners.items() if not r.worker.finished))

    @property
    def has_probed(self) -> bool:
        first = self._runners.get(self.strategy.first.key)
        return first is not None and first.worker.finished

    def may_need_engines(self) -> bool:
        self._collect()
        return self.strategy.first.method.role is Role.PROBE and "claim" not in self.evidence.witnesses

    def advance(self, cores: int) -> bool:
        """Take in what the workers have found, and give the cores to those next in turn. True when all is done."""
        self._collect()
        if self._error:
            raise self._error
        check_consistency(self.problem, self.evidence)
        wanted: dict[tuple[str, Question], Attempt] = {}
        for attempt in self.strategy.wanted(self.evidence, self.has_probed):
            wanted.setdefault(attempt.key, attempt)
        for key, runner in list(self._runners.items()):
            # A worker's budget is set when it starts, so one that is now to have less starts again.
            if key in wanted and wanted[key].share.budget >= runner.attempt.share.budget:
                runner.attempt = wanted[key]
            elif not runner.worker.finished:
                runner.worker.stop()
                del self._runners[key]
        pending = [a for key, a in wanted.items() if key not in self._runners or not self._runners[key].worker.finished]
        if not pending or self._is_out_of_time():
            return True
        self._admit(pending)
        self._rotate(cores)
        return False

    def stop(self) -> None:
        for worker in self.workers:
            worker.stop()

    def _collect(self) -> None:
        now = monotonic()
        for runner in self._runners.values():
            if runner.worker.running:
                runner.served += (now - self._last_turn) / runner.attempt.share.weight
            for message in runner.worker.messages():
                self._receive(runner.attempt, message)
        self._last_turn, self.evidence.seconds = now, now - self._start

    def _receive(self, attempt: Attempt, message: object) -> None:
        method, question, _ = attempt
        if isinstance(message, InputError) and self._may_decline(attempt):
            message = method.report(question, Answer("unknown", detail=str(message)))
        elif isinstance(message, Fault):
            if method.role is Role.ADVICE:
                return
            message = method.report(question, Answer("unknown", detail=message.explain(self._options.memory)))
        if isinstance(message, InputError | InternalError):
            self._error = self._error or message
            return
        assert isinstance(message, Witness | Report | Note)
        self.evidence.add(message, method.role)

    def _may_decline(self, attempt: Attempt) -> bool:
        """A refusal is the user's error only if it comes from trying an input, or from the engine that was named."""
        is_named = (attempt.method.name, attempt.question) == (self.problem.wishes.engine, "claim")
        return attempt.method.role in (Role.ENGINE, Role.ANALYSIS) and not is_named

    def _is_out_of_time(self) -> bool:
        seconds, timeout = self.evidence.seconds, self._options.timeout
        if self.evidence.reported("claim", "bounded"):
            self._bounded_at = min(self._bounded_at, seconds)
        # With a bounded answer in hand, the stronger engines get half of the time allowed.
        enough = self.evidence.is_open("claim") and seconds >= self._bounded_at + timeout / 2
        self.evidence.timed_out = seconds >= timeout
        return self.evidence.timed_out or enough

    def _admit(self, pending: list[Attempt]) -> None:
        """Queue the attempts whose delay is over, or which would otherwise wait for no engine."""
        level = min((r.served for r in self._runners.values() if not r.worker.finished), default=0.0)
        for attempt in pending:
            ahead = [a.share.delay for a in pending if a.method.role is Role.ENGINE and a.question == attempt.question]
            is_due = attempt.share.delay <= max(self.evidence.seconds, min(ahead, default=inf))
            if is_due and attempt.key not in self._runners:
                known = self.evidence.witnesses.get(attempt.question) or self.evidence.proof(attempt.question)
                work = partial(attempt.method.run, self.problem, attempt.question, known)
                worker = Worker(work, min(attempt.share.budget, self._options.timeout + 1), self._options.memory)
                # Its first turn is charged in advance, so a light method waits until the others have had their part.
                self._runners[attempt.key] = _Runner(attempt, worker, level + TIME_SLICE / attempt.share.weight)

    def _rotate(self, cores: int) -> None:
        queue = sorted((r for r in self._runners.values() if not r.worker.finished), key=lambda r: r.served)
        for runner in queue[cores:]:
            runner.worker.pause()
        for runner in queue[:cores]:
            try:
                runner.worker.resume()
            except OSError as error:
                runner.worker.stop()
                detail = f"no process could be started ({error.strerror}); try fewer --jobs"
                method, question, _ = runner.attempt
                self._receive(runner.attempt, method.report(question, Answer("unknown", detail=detail)))
