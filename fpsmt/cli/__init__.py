"""The command line. Each command is a module with `configure(parser)` and `run(args)`, imported when it is used."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from fpsmt.cli import exit_codes
from fpsmt.cli.arguments import Parser
from fpsmt.cli.console import COMMAND_WORDS, show, show_error
from fpsmt.errors import InputError, InternalError, unknown_name
from fpsmt.report.lines import Line, Span, labelled, section
from fpsmt.workers.imports import IN_COMMAND, is_own_process, own_process

COMMANDS = {
    "check": "decide a claim of your own, as text or as C",
    "bound": "how wrong a computation can be: a proved bound and a worst input",
    "when": "the condition under which a claim holds",
    "prove": "decide theorems from the library or from a Python file",
    "sweep": "a grid of verdicts over one or two parameters",
    "list": "the theorems in the library",
    "show": "one theorem's statement, side conditions and source",
    "replay": "check a saved counterexample again, with no solver",
    "verify": "check saved certificates with the kernel, and no solver",
    "export": "an engine's query, as SMT-LIB",
    "solve": "stand in for an SMT solver on floating-point queries",
    "c3x": "trace one TMS320C3x operation",
}
_MODULES = {"list": "listing", "show": "showing"}  # a submodule would hide the name `list` or `show` here
_EXAMPLES = [
    "fpsmt prove sterbenz --format binary64",
    "fpsmt check '(a + b) - b == a' --var a,b --format binary32 --ieee",
    "fpsmt check kernel.c",
]


def run() -> NoReturn:
    """The command in its own process. Collecting garbage and taking Python down would be a tenth of a fast proof."""
    gc.set_threshold(100_000)
    own_process()
    code = main()
    if is_own_process() and not (sys.gettrace() or sys.getprofile()):  # then nobody has a file to close
        atexit._run_exitfuncs()
        with suppress(OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(code)
    sys.exit(code)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    _prepare_streams()
    before = IN_COMMAND.set(True)
    try:
        return _dispatch(list(sys.argv[1:] if argv is None else argv))
    except InputError as error:
        return _failed(str(error), exit_codes.BAD_INPUT)
    except InternalError as error:
        return _failed(f"internal fault, so no verdict: {error}", exit_codes.FAULT)
    except KeyboardInterrupt:
        return _failed("interrupted", exit_codes.INTERRUPTED)
    except BrokenPipeError:
        _abandon_output()
        return exit_codes.CLOSED_PIPE
    except Exception as error:
        if os.environ.get("FPSMT_DEBUG"):
            raise
        _abandon_output()
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        return _failed(f"could not finish: {cause} (FPSMT_DEBUG=1 shows where)", exit_codes.FAULT)
    finally:
        IN_COMMAND.reset(before)


def _prepare_streams() -> None:
    """Any text can be written to them, whatever their encoding, and even if the caller has closed them."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _failed(message: str, code: int) -> int:
    with suppress(OSError):
        show_error(message)
    return code


def _abandon_output() -> None:
    """Python would try again at exit to write what is still buffered, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _dispatch(arguments: list[str]) -> int:
    if not arguments:
        show(_overview(), sys.stderr)
        return exit_codes.BAD_INPUT
    command, *rest = arguments
    if command in ("-h", "--help", "help"):
        if rest:
            return _dispatch([rest[0], "--help"])
        show(_overview())
        return exit_codes.OK
    if command == "--version":
        from fpsmt.version import VERSION

        show([f"fpsmt {VERSION}"])
        return exit_codes.OK
    if command == "--include-dir":
        from fpsmt.readers.c import INCLUDE_DIR

        print(INCLUDE_DIR, flush=True)
        return exit_codes.OK
    if command.startswith("-") and (place := next((i for i, word in enumerate(arguments) if word in COMMANDS), 0)):
        return _dispatch([arguments[place], *arguments[:place], *arguments[place + 1 :]])
    if command.startswith("-"):
        raise InputError(f"a command comes before {command[:60]!r}: one of {', '.join(COMMANDS)}; or --help, --version")
    if command not in COMMANDS:
        raise unknown_name("command", command, COMMANDS)
    module = import_module(f"fpsmt.cli.{_MODULES.get(command, command)}")
    parser = Parser(f"fpsmt {command}", module.__doc__)
    module.configure(parser)
    args = parser.read(rest)
    COMMAND_WORDS.set(rest)
    return exit_codes.OK if args is None else int(module.run(args))


def _overview() -> list[Line]:
    return [
        [Span("fpsmt", "bold"), " proves or refutes claims about floating-point arithmetic."],
        "",
        "usage: fpsmt COMMAND [--help] ...  |  fpsmt --version  |  fpsmt --include-dir",
        *section("Commands", labelled(list(COMMANDS.items()))),
        *section("Examples", _EXAMPLES),
    ]
