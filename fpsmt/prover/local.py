"""Portfolios on this machine's cores, driven from the calling thread."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from time import monotonic

from fpsmt.errors import InputError, InternalError
from fpsmt.methods.registry import ENGINES, METHODS
from fpsmt.prover.cross_check import second_solver
from fpsmt.prover.evidence import Evidence
from fpsmt.prover.portfolio import Portfolio
from fpsmt.prover.result import Options
from fpsmt.prover.tasks import Progress, Task
from fpsmt.solvers.choice import choose_solver
from fpsmt.workers.crew import Crew
from fpsmt.workers.imports import preload
from fpsmt.workers.turns import TIME_SLICE
from fpsmt.workers.worker import wait

Outcome = Evidence | InputError | InternalError
OnProgress = Callable[[list[Progress]], object] | None
PROGRESS_INTERVAL = 0.1


def run_locally(
    tasks: Sequence[Task], options: Options, on_progress: OnProgress = None
) -> Generator[tuple[int, Outcome], None, None]:
    """(index, outcome) as each task ends. As many run at once as there are cores, and the last ones share the rest."""
    _check_solvers(options)
    problems = [task.problem(options) for task in tasks]
    waiting = deque(enumerate(problems))
    crew, many = Crew([*problems, *METHODS]), len(tasks) > 1
    active: dict[int, Portfolio] = {}
    cores, reported, was_shrinking = options.cores, monotonic(), False
    try:
        while waiting or active:
            started = [waiting.popleft() for _ in range(min(len(waiting), cores - len(active)))]
            active.update((index, Portfolio(problem, options, crew, many)) for index, problem in started)
            ended = _advance(active, cores)
            yield from ended
            is_shrinking = any(portfolio.is_shrinking for portfolio in active.values())
            if on_progress and (monotonic() - reported >= PROGRESS_INTERVAL or (is_shrinking and not was_shrinking)):
                reported, was_shrinking = monotonic(), is_shrinking
                on_progress([_progress(index, tasks[index], portfolio) for index, portfolio in active.items()])
            for index, _ in started:
                if index in active:
                    _warm_up(active[index], many)
            if not ended and not started:
                wait((worker for portfolio in active.values() for worker in portfolio.turns.workers), TIME_SLICE)
    finally:
        for portfolio in active.values():
            portfolio.turns.stop()
        crew.disband()


def _progress(index: int, task: Task, portfolio: Portfolio) -> Progress:
    seconds = portfolio.evidence.seconds
    return Progress(index, task, seconds, portfolio.activities, portfolio.part_done, portfolio.is_shrinking)


def _advance(active: dict[int, Portfolio], cores: int) -> list[tuple[int, Outcome]]:
    """Give each portfolio its turn, and take out those that have ended."""
    share, spare = divmod(cores, len(active))
    ended: list[tuple[int, Outcome]] = []
    for rank, (index, portfolio) in enumerate(active.items()):
        try:
            if portfolio.advance(share + (rank < spare)):
                ended.append((index, portfolio.evidence))
        except (InputError, InternalError) as error:
            ended.append((index, error))
    for index, _ in ended:
        active.pop(index).turns.stop()
    return ended


def _warm_up(portfolio: Portfolio, many: bool) -> None:
    """Import the methods here while probing runs in a worker, so that each later fork starts warm.

    A lone task does not wait for more than the first: once probing has ended, the others load in their own workers.
    """
    strategy = portfolio.strategy
    for place, attempt in enumerate([strategy.first, *strategy.deciders("claim", 0.0)] if many else strategy.starters):
        for name in attempt.method.modules:
            if name not in sys.modules and portfolio.may_need_engines():
                if not many and place and portfolio.has_probed:
                    return
                preload(name)
    portfolio.overlaps = portfolio.may_need_engines() and not portfolio.has_probed


def _check_solvers(options: Options) -> None:
    """Refuse at once what could only fail later."""
    logic = ENGINES[options.engine].logic if options.engine in ENGINES else "ALL"
    if options.engine == "auto" and options.solver == "bitwuzla":
        choose_solver("bitwuzla", "QF_BV")
        first = choose_solver("auto", logic)
    else:
        first = choose_solver(options.solver, logic)
    if options.cross_check:
        second_solver(first, logic)
