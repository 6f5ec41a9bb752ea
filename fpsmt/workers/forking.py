"""A fork that is safe in a program with other threads.

They do not live on in the child, so an import that one of them has begun would never end there, and a worker that
needs the same module would wait for ever. The fork is therefore made between their imports.
"""

import os
import signal
import sys
import warnings
from contextlib import suppress
from threading import get_ident
from time import monotonic, sleep
from types import FrameType

PATIENCE = 20.0  # seconds; past that the worker takes its chance, and at worst runs out of time
_LIBRARIES = ("fpsmt", "pysmt", "z3", "bitwuzla", "cvc5", "clang", "gmpy2", "llvmlite", "flint", "numpy")


def fork() -> int:
    """As `os.fork`."""
    if sys.version_info >= (3, 12):  # which warns of every fork among threads
        warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning, __name__)
    deadline = monotonic() + PATIENCE
    while monotonic() < deadline:
        loaded = len(sys.modules)
        if _others_are_importing():
            sleep(0.005)
            continue
        consent, giving = os.pipe()
        with open(consent, "rb", 0) as awaited, open(giving, "wb", 0) as given:
            if not (pid := os.fork()):  # it must do nothing before it knows that it is kept
                given.close()
                return pid if awaited.read(1) else os._exit(1)
            if not _others_may_have_imported(loaded):
                given.write(b"!")
                return pid
        with suppress(ProcessLookupError, ChildProcessError):  # the host program may reap children itself
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
    return os.fork()


def _others_may_have_imported(loaded: int) -> bool:
    """An import that had begun at the fork is still under way, or has added a module since."""
    return _others_are_importing() or len(sys.modules) != loaded


def _others_are_importing() -> bool:
    return any(_is_importing(frame) for thread, frame in sys._current_frames().items() if thread != get_ident())


def _is_importing(frame: FrameType | None) -> bool:
    """Whether it is in the middle of a module that a worker may need. A user's module may be waiting for this proof."""
    while frame:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        if frame.f_code.co_name == "<module>":
            return package in _LIBRARIES or package in sys.stdlib_module_names
        frame = frame.f_back
    return False
