"""The wall time of a whole process, and the peak memory of its process tree."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from statistics import median
from typing import NamedTuple

import psutil

SLOW = 10  # seconds past which a command is run only once


class Run(NamedTuple):
    code: int | None  # None after a time-out
    output: str
    seconds: float
    megabytes: float = 0.0


class _MemoryWatch(threading.Thread):
    """Samples the summed resident memory. Pages that a fork shares count twice, so the figure errs high."""

    def __init__(self, pid: int) -> None:
        super().__init__(daemon=True)
        self._pid, self.peak, self.done = pid, 0, threading.Event()

    def run(self) -> None:
        pause = 0.002
        while not self.done.wait(pause):
            with suppress(psutil.Error):
                root = psutil.Process(self._pid)
                self.peak = max(self.peak, sum(p.memory_info().rss for p in [root, *root.children(recursive=True)]))
            pause = min(pause * 1.05, 0.2)


def run_once(command: Sequence[str], limit: float, watch_memory: bool) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
    ) as process:

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        watch, timer = _MemoryWatch(process.pid), threading.Timer(limit, kill)
        timer.start()
        if watch_memory:
            watch.start()
        try:
            output = process.communicate()[0].decode()  # with a timeout, this would poll and blur short times
            seconds = time.perf_counter() - start
        except BaseException:
            kill()
            raise
        finally:
            timer.cancel()
            watch.done.set()
    return Run(process.returncode if seconds < limit else None, output, min(seconds, limit), watch.peak / 2**20)


def measure(command: Sequence[str], limit: float, repeats: int) -> tuple[list[Run], float, float]:
    """The timed runs, their median, and the peak memory.

    A first run warms the caches and has its memory watched. It is timed only if it is too slow to repeat.
    """
    first = run_once(command, limit, watch_memory=True)
    slow = first.code is None or first.seconds > SLOW
    runs = [first] if slow else [run_once(command, limit, watch_memory=False) for _ in range(repeats)]
    return runs, median(run.seconds for run in runs), first.megabytes
