"""A function run in a forked process, under limits. Solvers hold the GIL and defer signals, so only this stops them."""

import os
import pickle
import signal
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from math import inf
from select import POLLIN, poll
from time import monotonic
from typing import NoReturn
from warnings import catch_warnings

from fpsmt.errors import InputError, InternalError
from fpsmt.solvers.confinement import detach, die_with, limit
from fpsmt.solvers.faults import Fault, fault_of, speaks_of_no_memory
from fpsmt.solvers.imports import between_imports, forget_unfinished_imports

_HEADER = 8  # bytes that give a message's length


class Worker:
    """Sends back what `work` yields. An InputError or an InternalError that it raises comes back as a message."""

    def __init__(self, work: Callable[[], Iterable[object]], cpu_seconds: float, megabytes: int) -> None:
        self._work, self._cpu_seconds, self._megabytes = work, cpu_seconds, megabytes
        self._pid = 0
        self._received: dict[int, bytearray] = {}  # by pipe: the messages, then what the process prints
        self.running = self.finished = False

    def resume(self) -> None:
        """Start the process, or let it go on."""
        if not self._pid:
            with between_imports:
                self._start()
        elif not self.running:
            self._signal(signal.SIGCONT)
            self._join_group(os.getpgrp())
        self.running = True

    def pause(self) -> None:
        if self.running:
            self._join_group(self._pid)
            self._signal(signal.SIGSTOP)
            self.running = False

    def stop(self) -> int:
        """End the process and release its pipes. Returns its wait status."""
        status = 0
        if self._pid:
            self._signal(signal.SIGKILL)
            with suppress(ChildProcessError):
                status = os.waitpid(self._pid, 0)[1]
        self._pid, self.running, self.finished = 0, False, True
        while self._received:
            os.close(self._received.popitem()[0])
        return status

    def messages(self) -> list[object]:
        """What has arrived since the last call. It never blocks."""
        if not self._pid:
            return []
        ended = [_drain(pipe, data) for pipe, data in self._received.items()]
        pending, noise = self._received.values()
        del noise[:-2000]
        messages = []
        while len(pending) >= (end := _HEADER + int.from_bytes(pending[:_HEADER])):
            messages.append(pickle.loads(pending[_HEADER:end]))
            del pending[:end]
        if messages and messages[-1] is None:  # the worker's goodbye
            self.stop()
            return messages[:-1]
        return [*messages, fault_of(self.stop(), noise.decode(errors="replace"))] if ended[0] else messages

    def _signal(self, number: int) -> None:
        with suppress(ProcessLookupError):  # the host program may reap children itself
            os.kill(self._pid, number)

    def _join_group(self, group: int) -> None:
        """A running worker is in its parent's process group, so that Ctrl-Z and `fg` reach it.

        A paused one is in its own: `fg` would wake it, and it would get the group hung up when the shell exits.
        """
        with suppress(OSError):
            os.setpgid(self._pid, group)

    def _start(self) -> None:
        if not hasattr(os, "fork"):
            raise InputError("fpsmt runs its solvers in forked processes; on Windows, use it under WSL")
        parent = os.getpid()
        (messages, messages_end), (noise, noise_end) = os.pipe(), os.pipe()
        self._received = {messages: bytearray(), noise: bytearray()}
        # Ctrl-C waits until the child is known here, and stays blocked in the child: the parent ends it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with catch_warnings(action="ignore", category=DeprecationWarning):  # the child uses no other thread's locks
                self._pid = os.fork()
            if not self._pid:
                self._serve(parent, messages_end, noise_end)
        finally:
            os.close(messages_end)
            os.close(noise_end)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        os.set_blocking(messages, False)
        os.set_blocking(noise, False)

    def _serve(self, parent: int, pipe: int, noise: int) -> NoReturn:
        try:
            die_with(parent)
            pipe = detach(pipe, noise)
            forget_unfinished_imports()
            with open(pipe, "wb", closefd=False) as channel:
                limit(self._cpu_seconds, self._megabytes)
                for message in _guarded(self._work):
                    data = pickle.dumps(message)
                    channel.write(len(data).to_bytes(_HEADER) + data)
                    channel.flush()
        except BaseException as error:
            os.write(2, repr(error).encode())
        finally:
            os._exit(1)  # never return into the parent's code


def wait(workers: Iterable[Worker], seconds: float) -> None:
    """Sleep until one of the workers has something to say, or for that long."""
    pipes = poll()
    for worker in workers:
        for pipe in worker._received:
            pipes.register(pipe, POLLIN)
    pipes.poll(max(seconds, 0) * 1000)


def run_alone(
    work: Callable[[], Iterable[object]], seconds: float, megabytes: int, cpu_seconds: float = inf
) -> Generator[object, None, None]:
    """The messages of one worker, and a Fault if the time runs out. Closing the generator ends the worker."""
    worker, deadline = Worker(work, min(seconds, cpu_seconds), megabytes), monotonic() + seconds
    try:
        worker.resume()
        while not worker.finished and monotonic() < deadline:
            wait([worker], min(deadline - monotonic(), 1))
            yield from worker.messages()
        if not worker.finished:
            yield Fault("time")
    finally:
        worker.stop()


def _drain(pipe: int, data: bytearray) -> bool:
    """Read what is there, and say whether the pipe has closed."""
    with suppress(BlockingIOError):
        for _ in range(64):  # a flood of output must not hold up the caller
            if not (chunk := os.read(pipe, 1 << 16)):
                return True
            data += chunk
    return False


def _guarded(work: Callable[[], Iterable[object]]) -> Iterable[object]:
    try:
        yield from work()
    except (InputError, InternalError) as error:
        yield (InputError if isinstance(error, InputError) else InternalError)(str(error))
    except RecursionError:
        yield Fault("crashed", "the query is nested too deeply")
    except Exception as error:
        yield Fault("memory") if speaks_of_no_memory(repr(error)) else _bug(error)
    yield None


def _bug(error: Exception) -> InternalError:
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    place = f" at {trace.tb_frame.f_code.co_filename}:{trace.tb_lineno}" if trace else ""
    return InternalError(f"{type(error).__name__}{place}: {str(error)[:300]}")
