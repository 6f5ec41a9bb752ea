"""What only a whole process shows: terminals, pipes, signals, encodings and imports."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "fpsmt"]
FALSE = ["check", "rn(0.1) == 0.1", "--format", "binary32"]
ENDLESS = ["prove", "div-error", "--format", "binary128", "--engine", "bv", "--solver", "z3", "--jobs", "1"]


def environment(**changes):
    inherited = {name: value for name, value in os.environ.items() if name not in ("NO_COLOR", "FORCE_COLOR")}
    return inherited | {"PYTHONPATH": str(ROOT), "TERM": "xterm", "COLUMNS": "80"} | changes


def run(arguments, command=COMMAND, **changes):
    return subprocess.run([*command, *arguments], capture_output=True, env=environment(**changes), timeout=120)


def on_terminal(arguments, interrupt_at=None, **changes):
    """The exit code, and all that the terminal received."""
    ours, theirs = pty.openpty()
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    with subprocess.Popen(
        [*COMMAND, *arguments], **streams, env=environment(**changes), start_new_session=True
    ) as child:
        os.close(theirs)
        received = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                received += chunk
                if interrupt_at and interrupt_at in received:
                    os.killpg(child.pid, signal.SIGINT)
                    interrupt_at = None
    os.close(ours)
    with pytest.raises(ProcessLookupError):  # no process is left in its group
        os.killpg(child.pid, 0)
    return child.returncode, received


def test_colour_only_on_a_terminal_that_wants_it():
    assert b"\x1b[1;31mREFUTED" in on_terminal(FALSE)[1]
    assert b"\x1b[1;31m" not in on_terminal(FALSE, NO_COLOR="1")[1]
    done = run(FALSE)
    assert done.stdout.startswith(b"REFUTED") and b"\x1b" not in done.stdout + done.stderr


def test_long_work_shows_progress_and_ctrl_c_ends_it():
    code, received = on_terminal(ENDLESS, interrupt_at=b"div-error at binary128")
    assert code == 130 and b"interrupted" in received and b"Traceback" not in received
    assert received.rfind(b"\x1b[?25h") > received.rfind(b"\x1b[?25l") >= 0  # the cursor is back


def test_a_time_out_is_unknown():
    done = run([*ENDLESS, "--timeout", "1"])
    assert (done.returncode, done.stdout[:7], done.stderr) == (3, b"UNKNOWN", b"")


@pytest.mark.parametrize("changes", [{}, {"FORCE_COLOR": "1"}])
@pytest.mark.parametrize("arguments", [["list", "--json"], FALSE])
def test_a_closed_pipe_is_silent(arguments, changes):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, env=environment(**changes))
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_ascii_terminal():
    done = run(["list", "--paper", "pvs"], PYTHONIOENCODING="ascii")
    assert done.returncode == 0 and b"Mu\\xf1oz" in done.stdout


@pytest.mark.parametrize("arguments", [["list"], ["replay", str(ROOT / "tests/report/saved/schema_1.jsonl")]])
def test_no_solver_is_imported(arguments):
    done = run(arguments, [sys.executable, "-X", "importtime", "-m", "fpsmt"])
    imported = {line.rpartition(b"|")[2].strip().decode() for line in done.stderr.splitlines()}
    assert done.stdout and "fpsmt.errors" in imported
    assert not imported & {"z3", "bitwuzla", "cvc5", "pysmt", "rich"}


def test_closed_streams_do_not_change_the_exit_code():
    assert run(["1 < 2"], ["sh", "-c", 'exec "$@" >&- 2>&-', "sh", *COMMAND, "check"]).returncode == 0


def test_a_file_that_a_users_code_leaves_open_is_written(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from fpsmt import theorem\n"
        f"log = open({str(tmp_path / 'log')!r}, 'w')\n"
        "log.write('loaded')\n"
        "@theorem\n"
        "def reflexive(f):\n"
        "    a, b = f.variables('a b')\n"
        "    return a + b == b + a\n"
    )
    assert run(["prove", str(tmp_path / "mine.py")]).returncode == 0
    assert (tmp_path / "log").read_text() == "loaded"


def test_exit_handlers_run_and_all_output_arrives():
    program = "import atexit, fpsmt.cli; atexit.register(print, 'handled', end=''); fpsmt.cli.run()"
    done = run(FALSE, [sys.executable, "-c", program])
    assert done.returncode == 1 and done.stdout.startswith(b"REFUTED") and done.stdout.endswith(b"handled")
