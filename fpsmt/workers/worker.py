"""A function run in a forked process, under limits. Solvers hold the GIL and defer signals, so only this stops them."""

import os
import pickle
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from select import POLLIN, poll
from typing import NamedTuple, NoReturn

from fpsmt.errors import InputError, InternalError
from fpsmt.workers.confinement import detach, die_with, limited
from fpsmt.workers.crew import Crew, Process
from fpsmt.workers.faults import Fault, fault_of, speaks_of_no_memory
from fpsmt.workers.forking import fork
from fpsmt.workers.resources import MEGABYTE, address_space

_HEADER = 8  # bytes that give a message's length
_THREAD_MEGABYTES = 80  # of addresses, for a stack and a heap that are hardly used
_MOST_GROWTH = 64 * MEGABYTE  # a process that has grown by more takes no further work


class Last(NamedTuple):
    """Ends the work, with its last messages. They arrive with the end, so no caller stops a process that is done."""

    messages: tuple[object, ...] = ()
    is_reusable: bool = True


class Worker:
    """Sends back what `work` yields. An InputError or an InternalError that it raises comes back as a message."""

    def __init__(
        self,
        work: Callable[[], Iterable[object]],
        cpu_seconds: float,
        megabytes: int,
        cores: int = 1,
        crew: Crew | None = None,
    ) -> None:
        """Work that keeps several cores busy has the CPU time on each. A crew lends the process, or takes it after."""
        self._order = work, cpu_seconds * cores, megabytes + _THREAD_MEGABYTES * (cores - 1)
        self.cores, self._crew = cores, crew
        self._process: Process | None = None
        self._refusal: Fault | None = None  # of the system, to start it
        self.running = self.finished = False

    def resume(self) -> None:
        """Start the process, or let it go on."""
        if self._process:
            self._wake(self._process)  # even if it counts as running, as it may have stopped itself
        elif self._crew and (process := self._crew.give(self._order, self._wake)):
            self._process = process
        else:
            self._start()
        self.running = True

    def pause(self) -> None:
        """A paused worker has a process group of its own: `fg` would wake it, and the shell's exit would hang it up."""
        if self.running and self._process:
            _join_group(self._process.pid, self._process.pid)
            self._process.signal(signal.SIGSTOP)
        self.running = False

    def _wake(self, process: Process) -> None:
        """A running worker is in its parent's process group, so that Ctrl-Z and `fg` reach it."""
        process.signal(signal.SIGCONT)
        _join_group(process.pid, os.getpgrp())

    def kill(self) -> None:
        """The process takes some milliseconds to die, for which only `stop` waits."""
        self.running, self.finished = False, True
        if self._process:
            self._process.signal(signal.SIGKILL)

    def stop(self) -> int:
        """End the process and release its pipes. Returns its wait status."""
        process, self._process, self.running, self.finished = self._process, None, False, True
        return process.end() if process else 0

    def messages(self) -> list[object]:
        """What has arrived since the last call. It never blocks."""
        if self._refusal and not self.finished:
            self.stop()
            return [self._refusal]
        if not self._process or self.finished:
            return []
        ended = [_drain(pipe, data) for pipe, data in self._process.received.items()]
        pending, noise = self._process.received.values()
        del noise[:-2000]
        messages = []
        while len(pending) >= (end := _HEADER + int.from_bytes(pending[:_HEADER])):
            messages.append(pickle.loads(pending[_HEADER:end]))
            del pending[:end]
        if messages and isinstance(last := messages[-1], Last):
            if self._crew and last.is_reusable:
                noise.clear()
                self._crew.idle.append(self._process)
                self._process = None
            self.kill()
            return [*messages[:-1], *last.messages]
        return [*messages, fault_of(self.stop(), noise.decode(errors="replace"))] if ended[0] else messages

    def _start(self) -> None:
        if not hasattr(os, "fork"):
            raise InputError("fpsmt runs its solvers in forked processes; on Windows, use it under WSL")
        parent = os.getpid()
        # Ctrl-C waits until the child is known here, and stays blocked in the child: the parent ends it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        ours: list[int] = []
        theirs: list[int] = []
        try:
            for reader, writer in ((theirs, ours), (ours, theirs), (ours, theirs)):  # orders, messages and noise
                for ends, end in zip((reader, writer), os.pipe(), strict=True):
                    ends.append(end)
            if not (pid := fork()):
                self._serve(parent, *theirs)
            self._process = Process(pid, ours[0], {pipe: bytearray() for pipe in ours[1:]})
            for pipe in self._process.received:
                os.set_blocking(pipe, False)
        except OSError as error:
            self._refusal = Fault("unstarted", str(error.strerror))
        finally:
            for end in theirs if self._process else theirs + ours:
                os.close(end)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _serve(self, parent: int, orders: int, pipe: int, noise: int) -> NoReturn:
        try:
            die_with(parent)
            pipe = detach(orders if self._crew else None, pipe, noise)
            ceiling = (address_space() or 0) + _MOST_GROWTH
            with open(pipe, "wb", closefd=False) as channel:
                for work, seconds, megabytes in chain([self._order], self._crew.orders() if self._crew else ()):
                    with limited(seconds, megabytes):
                        for message in _guarded(work, ceiling):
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
        for pipe in worker._process.received if worker._process else ():
            pipes.register(pipe, POLLIN)
    pipes.poll(max(seconds, 0) * 1000)


def _join_group(pid: int, group: int) -> None:
    with suppress(OSError):
        os.setpgid(pid, group)


def _drain(pipe: int, data: bytearray) -> bool:
    """Read what is there, and say whether the pipe has closed."""
    with suppress(BlockingIOError):
        for _ in range(64):  # a flood of output must not hold up the caller
            if not (chunk := os.read(pipe, 1 << 16)):
                return True
            data += chunk
    return False


def _guarded(work: Callable[[], Iterable[object]], ceiling: int) -> Iterator[object]:
    """Ends with a `Last`. After a failure, or where its size is not known, a process is not used again."""
    try:
        last = Last()
        for message in work():
            if isinstance(message, Last):
                last = message
                break
            yield message
        yield last._replace(is_reusable=(address_space() or ceiling) < ceiling)
        return
    except (InputError, InternalError) as error:
        failure: object = (InputError if isinstance(error, InputError) else InternalError)(str(error))
    except RecursionError:
        failure = Fault("crashed", "the query is nested too deeply")
    except Exception as error:
        failure = Fault("memory") if speaks_of_no_memory(repr(error)) else _bug(error)
    yield Last((failure,), is_reusable=False)


def _bug(error: Exception) -> InternalError:
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    place = f" at {trace.tb_frame.f_code.co_filename}:{trace.tb_lineno}" if trace else ""
    return InternalError(f"{type(error).__name__}{place}: {str(error)[:300]}")
