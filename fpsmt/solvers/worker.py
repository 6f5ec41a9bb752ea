"""A function run in a forked process, under limits. Solvers hold the GIL and defer signals, so only this stops them."""

import gc
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from select import POLLIN, poll
from typing import NamedTuple, NoReturn

from fpsmt.errors import InputError, InternalError

_HEADER = 8  # bytes that give a message's length
_PR_SET_PDEATHSIG = 1
_OUT_OF_MEMORY = ("bad_alloc", "out of memory", "cannot allocate", "memoryerror", "failed to map segment")


class Fault(NamedTuple):
    """The last message of a worker that did not finish its work."""

    kind: str  # "memory", "time", "killed" or "crashed"
    detail: str = ""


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
            self._start()
        elif not self.running:
            os.kill(self._pid, signal.SIGCONT)
        self.running = True

    def pause(self) -> None:
        if self.running:
            os.kill(self._pid, signal.SIGSTOP)
            self.running = False

    def stop(self) -> int:
        """End the process and release its pipes. Returns its wait status."""
        status = 0
        if self._pid:
            with suppress(ProcessLookupError, ChildProcessError):  # the host program may reap children itself
                os.kill(self._pid, signal.SIGKILL)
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
        return [*messages, _fault(self.stop(), noise.decode(errors="replace"))] if ended[0] else messages

    def _start(self) -> None:
        if not hasattr(os, "fork"):
            raise InputError("fpsmt runs its solvers in forked processes; on Windows, use it under WSL")
        parent = os.getpid()
        (messages, messages_end), (noise, noise_end) = os.pipe(), os.pipe()
        self._received = {messages: bytearray(), noise: bytearray()}
        # Ctrl-C waits until the child is known here, and stays blocked in the child: the parent ends it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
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
            pipe = _detach(pipe, noise)
            _die_with(parent)
            with open(pipe, "wb", closefd=False) as channel:
                _limit(self._cpu_seconds, self._megabytes)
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


def _drain(pipe: int, data: bytearray) -> bool:
    """Read what is there, and say whether the pipe has closed."""
    with suppress(BlockingIOError):
        for _ in range(64):  # a flood of output must not hold up the caller
            if not (chunk := os.read(pipe, 1 << 16)):
                return True
            data += chunk
    return False


def _fault(status: int, noise: str) -> Fault:
    if any(sign in noise.lower() for sign in _OUT_OF_MEMORY):
        return Fault("memory")
    code = os.waitstatus_to_exitcode(status)
    if code == -signal.SIGPROF:
        return Fault("time")
    if code in (-signal.SIGKILL, -signal.SIGTERM):
        return Fault("killed", signal.Signals(-code).name)
    cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
    return Fault("crashed", ": ".join([str(cause), *noise.strip().splitlines()[-1:]])[:200])


def _guarded(work: Callable[[], Iterable[object]]) -> Iterable[object]:
    try:
        yield from work()
    except (InputError, InternalError) as error:
        yield (InputError if isinstance(error, InputError) else InternalError)(str(error))
    except RecursionError:
        yield Fault("crashed", "the query is nested too deeply")
    except Exception as error:
        yield Fault("memory") if any(sign in repr(error).lower() for sign in _OUT_OF_MEMORY) else _bug(error)
    yield None


def _bug(error: Exception) -> InternalError:
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    place = f" at {trace.tb_frame.f_code.co_filename}:{trace.tb_lineno}" if trace else ""
    return InternalError(f"{type(error).__name__}{place}: {str(error)[:300]}")


def _detach(pipe: int, noise: int) -> int:
    """Let go of the parent's files and signal handlers. Returns the new number of the message pipe."""
    import fcntl

    gc.freeze()  # the parent's garbage would close file numbers that are ours by then
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGTERM, signal.SIGPROF, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)
    pipe = fcntl.fcntl(pipe, fcntl.F_DUPFD, 3)
    os.dup2(noise, 1)
    os.dup2(noise, 2)
    os.closerange(3, pipe)
    os.closerange(pipe + 1, os.sysconf("SC_OPEN_MAX"))
    if (faulthandler := sys.modules.get("faulthandler")) is not None:
        faulthandler.disable()
    vars(sys).update(_streams=(sys.stdout, sys.stderr))  # kept, since dropping them would flush the parent's text
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, closefd=False)
    return pipe


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    else:
        _post_guard(parent)
    if os.getppid() != parent:
        os._exit(1)


def _post_guard(parent: int) -> None:
    """Without prctl, a small process watches the parent, since a busy or stopped worker cannot."""
    from time import sleep

    worker = os.getpid()
    if os.fork():
        return
    os.closerange(0, os.sysconf("SC_OPEN_MAX"))
    try:
        while os.getppid() == worker:
            os.kill(parent, 0)
            sleep(0.2)
    except OSError:
        os.kill(worker, signal.SIGKILL)
    finally:
        os._exit(0)


def _limit(cpu_seconds: float, megabytes: int) -> None:
    import resource

    signal.setitimer(signal.ITIMER_PROF, min(cpu_seconds, 1e8))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError, ValueError, OverflowError):  # not Linux, or a lower limit is already in force
        with open("/proc/self/statm") as sizes:
            inherited = int(sizes.read().split()[0]) * resource.getpagesize()
        limit = inherited + megabytes * 2**20
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or limit < soft:
            resource.setrlimit(resource.RLIMIT_AS, (limit, hard))
