"""fpsmt as a guest: in another program, under a shell's job control, and under the system's limits."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from fpsmt.solvers.faults import Fault, fault_of
from fpsmt.solvers.resources import available_cores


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
from fpsmt.solvers.imports import own_process, preload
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


def test_a_worker_does_not_wait_for_an_import_in_another_thread(tmp_path):
    (tmp_path / "slow.py").write_text("import __main__\n__main__.while_importing()\nvalue = 7\n")
    program = f"""
import os, sys, threading
from fpsmt.solvers.worker import Worker, wait
sys.path.append({str(tmp_path)!r})
begun, parent = threading.Event(), os.getpid()
def while_importing():
    if os.getpid() == parent:
        begun.set()
        threading.Event().wait()
threading.Thread(target=__import__, args=["slow"], daemon=True).start()
begun.wait()
worker = Worker(lambda: [__import__("slow").value], 10, 1000)
worker.resume()
wait([worker], 60)
print(worker.messages()[:1])
"""
    assert output_of(program) == "[7]"


def becomes(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def test_ctrl_z_stops_the_running_workers_and_fg_wakes_only_those():
    program = """
import os, time
from fpsmt.solvers.worker import Worker
workers = [Worker(lambda: [time.sleep(300)], 10, 1000) for _ in range(3)]
for worker in workers:
    worker.resume()
workers[1].pause(), workers[2].pause(), workers[1].resume()
print(*(worker._pid for worker in workers), flush=True)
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
from fpsmt.solvers.faults import Fault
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
