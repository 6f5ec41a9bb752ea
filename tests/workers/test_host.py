"""fpsmt as a guest: in another program, under a shell's job control, and under the system's limits."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from fpsmt.workers.faults import Fault, fault_of
from fpsmt.workers.resources import available_cores


def output_of(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_pysmt_is_whole_after_a_proof():
    program = """
import fpsmt
assert fpsmt.prove("sterbenz", "binary32")
import gmpy2, z3
from pysmt import constants
from pysmt.shortcuts import Real
print(constants.Numeral(z3.simplify(z3.Sqrt(2))).is_irrational(), Real(gmpy2.mpq(1, 3)))
"""
    assert output_of(program) == "True 1/3"


def test_the_command_leaves_out_what_pysmt_can_do_without():
    program = """
import sys
from fpsmt.workers.imports import own_process, preload
own_process()
preload("fpsmt.solvers.session")
print([name for name in ("pysmt", "z3", "gmpy2") if name in sys.modules])
"""
    assert output_of(program) == "['pysmt']"


def test_the_first_proofs_of_a_program_can_come_from_many_threads():
    program = """
import sys, fpsmt
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-5)
def verdict(i):
    (x,) = fpsmt.binary32.variables("x")
    return fpsmt.prove(fpsmt.rn(x * (2 + i % 2)) == x * (2 + i % 2), jobs=1, timeout=150).verdict
print(*ThreadPoolExecutor(6).map(verdict, range(6)))
"""
    assert output_of(program).split() == ["proved", "refuted"] * 3


def test_many_threads_leave_the_program_as_they_found_it():
    program = """
import sys, time, warnings, fpsmt
from concurrent.futures import ThreadPoolExecutor
def state():
    return sys.stdout, sys.stderr, sys.get_int_max_str_digits(), sys.getrecursionlimit(), list(sys.path)
before = state()
sys.setswitchinterval(1e-5)
def verdict(i):
    time.sleep(i * 0.004)
    return fpsmt.prove("add-error", ("binary32", "p=any")[i % 2], solver="z3", jobs=1, timeout=150).verdict
print(*set(ThreadPoolExecutor(12).map(verdict, range(12))), state() == before)
"""
    assert output_of(program) == "proved True"


def test_equal_terms_from_many_threads_are_one_object():
    program = """
import sys, fpsmt
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-6)
(x,) = fpsmt.binary32.variables("x")
rows = list(ThreadPoolExecutor(8).map(lambda _: [x + i for i in range(3000)], range(8)))
print(all(term is first for row in rows for term, first in zip(row, rows[0])))
"""
    assert output_of(program) == "True"


@pytest.mark.parametrize(("module", "needed"), [("tabnanny", "tabnanny"), ("of_the_user", "json")])
def test_a_fork_waits_only_for_the_imports_that_a_worker_may_need(module, needed, tmp_path):
    """The user's module never ends. The other stands in for one of Python's own, and ends once it is waited for."""
    (tmp_path / f"{module}.py").write_text("import __main__\n__main__.while_importing()\n")
    program = f"""
import sys, threading
from fpsmt.workers import forking
from fpsmt.workers.turns import run_alone
sys.path.insert(0, {str(tmp_path)!r})
begun, waited_for = threading.Event(), threading.Event()
def while_importing():
    begun.set()
    waited_for.wait()
forking.sleep = lambda seconds: waited_for.set()
threading.Thread(target=__import__, args=[{module!r}], daemon=True).start()
begun.wait()
print(*run_alone(lambda: [__import__({needed!r}).__name__], 60, 1000), waited_for.is_set())
"""
    assert output_of(program) == f"{needed} {module == needed}"


def becomes(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def test_ctrl_z_stops_the_running_workers_and_fg_wakes_only_those():
    program = """
import os, time
from fpsmt.workers.worker import Worker
workers = [Worker(lambda: [time.sleep(300)], 10, 1000) for _ in range(3)]
for worker in workers:
    worker.resume()
workers[1].pause(), workers[2].pause(), workers[1].resume()
print(*(worker._process.pid for worker in workers), flush=True)
time.sleep(300)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, process_group=0) as job:
        try:
            workers = [psutil.Process(int(pid)) for pid in job.stdout.readline().split()]
            for number, stopped in ((signal.SIGTSTP, [True] * 3), (signal.SIGCONT, [False, False, True])):
                os.killpg(job.pid, number)
                assert becomes(lambda wanted=stopped: [w.status() == psutil.STATUS_STOPPED for w in workers] == wanted)
        finally:
            job.kill()


def test_z3s_exit_status_for_no_memory():
    assert fault_of(101 << 8, "") == Fault("memory")
    assert "4096 MB; try a larger --memory" in Fault("memory").explain(4096)


@pytest.mark.parametrize(("limit", "flag"), [("RLIMIT_AS", "-v"), ("RLIMIT_DATA", "-d")])
def test_the_advice_names_the_limit_that_binds(limit, flag):
    program = f"""
import resource
from fpsmt.workers.faults import Fault
resource.setrlimit(resource.{limit}, (900 << 20, 900 << 20))
print(Fault("memory").explain(4096), Fault("memory").explain(100), sep="\\n")
"""
    outer, own = output_of(program).splitlines()
    assert f"900 MB; try a larger `ulimit {flag}`" in outer and "100 MB; try a larger --memory" in own


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/pod/box", {"pod/cpu.max": "50000 100000", "pod/box/cpu.max": "800000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("3:cpu,cpuacct:/docker/x", {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ("3:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("", {}, 64),
    ],
)
def test_a_containers_quota_bounds_the_cores(groups, files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{n}": t for n, t in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert available_cores(str(tmp_path)) == cores


def test_a_child_that_is_forked_again_has_done_nothing():
    program = """
import os, time
from fpsmt.workers import forking
doubts = iter([True, True, False])
forking._others_may_have_imported = lambda _: time.sleep(0.1) or next(doubts)
if not (pid := forking.fork()):
    os.write(1, b"ran")
    os._exit(0)
os.waitpid(pid, 0)
"""
    assert output_of(program) == "ran"
