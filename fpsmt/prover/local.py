"""Portfolios on this machine's cores, driven from the calling thread."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from importlib import import_module
from time import monotonic

from fpsmt.encodings.engine import ENGINES
from fpsmt.errors import InputError, InternalError
from fpsmt.prover.evidence import Evidence
from fpsmt.prover.portfolio import Portfolio
from fpsmt.prover.result import Options
from fpsmt.prover.tasks import Progress, Task
from fpsmt.solvers.worker import wait

Outcome = Evidence | InputError | InternalError
OnProgress = Callable[[list[Progress]], object] | None
TIME_SLICE = 0.05
PROGRESS_INTERVAL = 0.1


def run_locally(
    tasks: Sequence[Task], options: Options, on_progress: OnProgress = None
) -> Generator[tuple[int, Outcome], None, None]:
    """(index, outcome) as each task ends. As many run at once as there are cores, and the last ones share the rest."""
    waiting = deque(enumerate(tasks))
    active: dict[int, Portfolio] = {}
    imports = _Imports(options, many=len(tasks) > 1)
    cores, reported = options.cores, monotonic()
    try:
        while waiting or active:
            while waiting and len(active) < cores:
                index, task = waiting.popleft()
                active[index] = Portfolio(task.statement, options)
            ended = _advance(active, cores)
            yield from ended
            if on_progress and monotonic() - reported >= PROGRESS_INTERVAL:
                reported = monotonic()
                on_progress([Progress(i, tasks[i], p.evidence.seconds, p.activities) for i, p in active.items()])
            if not ended:
                imports.load_while(list(active.values()))
                wait((worker for portfolio in active.values() for worker in portfolio.workers), TIME_SLICE)
    finally:
        for portfolio in active.values():
            portfolio.stop()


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
        active[index].stop()
        del active[index]
    return ended


class _Imports:
    """Loads the engines in this process while probing runs in another, so that each later fork starts warm."""

    def __init__(self, options: Options, many: bool) -> None:
        engines = [options.engine] if options.engine != "auto" else list(ENGINES) if many else ["linear"]
        self._modules = ["fpsmt.solvers.session", *(ENGINES[engine] for engine in engines)]
        self._modules += ["fpsmt.prover.search", "fpsmt.prover.search.shrinking"] if many else []

    def load_while(self, portfolios: list[Portfolio]) -> None:
        if any(portfolio.is_probing for portfolio in portfolios):
            for name in self._modules:
                if name not in sys.modules:
                    with suppress(Exception):  # the worker that needs the module reports what is wrong with it
                        import_module(name)
            self._modules = []
