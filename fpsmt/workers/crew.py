"""Processes that have done their work and wait for more. A new one costs as much as a small proof, in page faults."""

import os
import pickle
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

Order = tuple[Any, float, int]  # the work, and its limits in seconds and megabytes


class Process(NamedTuple):
    pid: int
    orders: int  # the pipe to its standard input
    received: dict[int, bytearray]  # by pipe: the messages, then what it prints

    def signal(self, number: int) -> None:
        with suppress(ProcessLookupError):  # the host program may reap children itself
            os.kill(self.pid, number)

    def end(self) -> int:
        """Also releases its pipes. Returns its wait status."""
        status = 0
        self.signal(signal.SIGKILL)
        with suppress(ChildProcessError):
            status = os.waitpid(self.pid, 0)[1]
        for pipe in (self.orders, *self.received):
            os.close(pipe)
        return status


class _Shared(NamedTuple):
    number: int


class Crew:
    """Its work is a `partial` that pickles, but for those arguments that are `shared`: every process has them."""

    def __init__(self, shared: Sequence[object]) -> None:
        self.idle: list[Process] = []
        self._shared, self._names = shared, {id(item): _Shared(number) for number, item in enumerate(shared)}

    def give(self, order: Order, wake: Callable[[Process], None]) -> Process | None:
        """The idle process that has taken the order, if there is one."""
        work, *limits = order
        arguments = [self._names.get(id(argument), argument) for argument in work.args]
        while self.idle:
            wake(process := self.idle.pop())  # it may have been paused just as it finished
            with suppress(BrokenPipeError), open(process.orders, "wb", closefd=False) as pipe:
                pipe.write(pickle.dumps((work.func, arguments, limits)))
                pipe.flush()
                return process
            process.end()
        return None

    def orders(self) -> Iterator[Order]:
        """In a worker: those that are sent to it."""
        with open(0, "rb") as pipe:
            while True:
                function, arguments, (seconds, megabytes) = pickle.load(pipe)
                arguments = [self._shared[item.number] if isinstance(item, _Shared) else item for item in arguments]
                yield partial(function, *arguments), seconds, megabytes

    def disband(self) -> None:
        while self.idle:
            self.idle.pop().end()
