"""The same work on a Dask cluster. Dask schedules it, and runs again what a lost worker had."""

import logging
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from time import monotonic, sleep
from typing import Any

from fpsmt.errors import InputError
from fpsmt.methods.engine import Answer
from fpsmt.prover.evidence import Evidence, Report
from fpsmt.prover.local import PROGRESS_INTERVAL, OnProgress, Outcome, run_locally
from fpsmt.prover.result import Options
from fpsmt.prover.tasks import Progress, Task

CONNECTION_TIMEOUT = 5.0


def run_on_cluster(
    tasks: Sequence[Task], options: Options, scheduler: str, on_progress: OnProgress = None
) -> Generator[tuple[int, Outcome], None, None]:
    with _connect(scheduler) as client:
        alone = replace(options, jobs=1)  # one Dask thread stands for one core
        pending = {i: client.submit(_decide, Task(task.statement), alone, pure=False) for i, task in enumerate(tasks)}
        start = staffed = monotonic()
        while pending:
            for index in [index for index, future in pending.items() if future.done()]:
                if (outcome := _fetch(pending[index])) is not None:
                    del pending[index]
                    yield index, outcome
            if _has_workers(client):
                staffed = monotonic()
            elif monotonic() - staffed > options.timeout:
                yield from ((index, _lost(f"it had no worker for {options.timeout:g} s")) for index in pending)
                return
            if on_progress and pending:
                index = min(pending)
                on_progress([Progress(index, tasks[index], monotonic() - start, (f"{len(pending)} on the cluster",))])
            sleep(PROGRESS_INTERVAL if pending else 0)


def _decide(task: Task, options: Options) -> Outcome:
    ((_, outcome),) = run_locally([task], options)
    return outcome


@contextmanager
def _connect(scheduler: str) -> Iterator[Any]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask; run: pip install distributed") from None
    for name in ("distributed", "distributed.client"):  # their logs repeat, with tracebacks, what is reported here
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(scheduler, timeout=CONNECTION_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler!r}: {error}") from None
    try:
        yield client
    finally:
        with suppress(TimeoutError):  # Ctrl-C does not wait for the scheduler's goodbye
            client.close(timeout=0.3)


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.nthreads())
    except Exception:  # the scheduler is gone, which the futures will report
        return False


def _fetch(future: Any) -> Outcome | None:
    """None if the outcome was lost with its worker, and is being computed again."""
    try:
        outcome: Outcome = future.result(timeout=1)
    except TimeoutError:
        return None
    except InputError:
        raise
    except CancelledError:
        return _lost("the scheduler was lost, or it cancelled the work")
    except Exception as error:
        return _lost(f"{type(error).__name__}: {str(error)[:200]}")
    return outcome


def _lost(cause: str) -> Evidence:
    detail = f"{cause}; check that it is up, with this version of fpsmt on its workers"
    return Evidence(reports=[Report("claim", "the cluster", Answer("unknown", detail=detail))])
