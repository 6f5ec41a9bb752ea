import multiprocessing
import os
import signal
import sys
import time
from functools import partial

import psutil
import pytest

from fpsmt import InputError
from fpsmt.workers.crew import Crew
from fpsmt.workers.faults import Fault
from fpsmt.workers.worker import Last, Worker, wait


def messages_of(work, cpu_seconds=60, megabytes=1000, crew=None):
    worker = Worker(work, cpu_seconds, megabytes, crew=crew)
    worker.resume()
    messages = []
    while not worker.finished:
        wait([worker], 1)
        messages += worker.messages()
    worker.stop()
    return messages


def test_messages_of_any_size_arrive_in_order():
    assert messages_of(lambda: [1, "x" * 3_000_000, 2]) == [1, "x" * 3_000_000, 2]


def test_what_a_worker_prints_is_contained(capfd):
    def noisy():
        print("from Python")
        os.write(1, b"from C" * 100_000)
        yield "done"

    assert messages_of(noisy) == ["done"]
    assert capfd.readouterr() == ("", "")


def test_what_was_sent_before_a_crash_is_kept():
    def crash():
        yield "found"
        os.write(2, b"assertion failed\n")
        os.abort()

    found, fault = messages_of(crash)
    assert (found, fault.kind) == ("found", "crashed") and "assertion failed" in fault.detail


def test_an_input_error_comes_back():
    def refuse():
        raise InputError("too wide")

    (error,) = messages_of(refuse)
    assert (type(error), str(error)) == (InputError, "too wide")


def test_the_cpu_limit_stops_code_that_never_returns_to_python():
    assert messages_of(lambda: [sum(range(10**15))], cpu_seconds=0.1) == [Fault("time")]


def test_a_daemonic_process_can_have_workers():
    context = multiprocessing.get_context("fork")
    process = context.Process(target=lambda: os._exit(*messages_of(lambda: [7])), daemon=True)
    process.start()
    process.join(60)
    assert process.exitcode == 7


@pytest.mark.parametrize("platform", [sys.platform, "darwin"])
def test_a_worker_dies_with_its_parent(platform):
    def work():
        yield os.getpid()
        time.sleep(3600)

    def parent():
        sys.platform = platform
        worker = Worker(work, 60, 1000)
        worker.resume()
        while not (messages := worker.messages()):
            wait([worker], 1)
        sender.send(messages[0])
        time.sleep(3600)

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=parent, daemon=True)
    process.start()
    assert receiver.poll(60)
    worker = psutil.Process(receiver.recv())
    process.kill()
    process.join()
    for _ in range(600):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.05)
    worker.kill()
    pytest.fail("the worker outlived its parent")


def _where(shared, action=None):
    if action == "refuse":
        raise InputError("no")
    if action == "grow":
        shared.append(bytearray(200 << 20))
    yield Last((os.getpid(), len(shared)))
    yield "never sent"


@pytest.fixture
def crew():
    shared = [lambda: "does not pickle"]
    crew = Crew([shared])
    yield crew, partial(_where, shared)
    pids = [process.pid for process in crew.idle]
    crew.disband()
    assert not any(map(psutil.pid_exists, pids))


def test_a_crew_does_later_work_in_the_same_process(crew):
    crew, work = crew
    first = messages_of(work, crew=crew)
    assert messages_of(work, crew=crew) == first and first[1] == 1
    assert messages_of(work)[0] != first[0]


@pytest.mark.parametrize("action", ["refuse", "grow"])
def test_a_process_that_has_failed_or_grown_is_not_used_again(crew, action):
    crew, work = crew
    pid, _ = messages_of(work, crew=crew)
    messages_of(partial(work, action), crew=crew)
    assert not crew.idle and not psutil.pid_exists(pid)


def _spin():
    return [sum(range(10**15))]


def test_each_piece_of_work_has_its_own_limits(crew):
    crew, work = crew
    messages_of(work, crew=crew, megabytes=50)
    assert messages_of(partial(work, "grow"), crew=crew)[1] == 2
    messages_of(work, crew=crew)
    assert messages_of(partial(work, "grow"), crew=crew, megabytes=50) == [Fault("memory")]
    messages_of(work, crew=crew)
    assert messages_of(partial(_spin), cpu_seconds=0.1, crew=crew) == [Fault("time")]


def test_a_process_that_dies_while_it_waits_loses_no_work(crew):
    crew, work = crew
    pid, _ = messages_of(work, crew=crew)
    os.kill(pid, signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert messages_of(work, crew=crew)[1:] == [1]
