"""Check the counterexamples that --json saved, in exact arithmetic. No solver runs, and no code from the file."""

import argparse

from fpsmt import limits
from fpsmt.cli import exit_codes
from fpsmt.cli.arguments import add_json
from fpsmt.cli.console import show_error
from fpsmt.cli.printing import Printer
from fpsmt.errors import InputError
from fpsmt.readers.files import read_text
from fpsmt.report.saved.replay import replay, saved_records


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="RESULT.json", help="one or more results; - for stdin")
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    printer, codes = Printer(args.json), []
    for path in args.files:
        try:
            codes.append(_replay_file(path, printer))
        except InputError as error:
            show_error(str(error))
            codes.append(exit_codes.BAD_INPUT)
    return exit_codes.combined(codes)


def _replay_file(path: str, printer: Printer) -> int:
    name, codes = "standard input" if path == "-" else path, []
    for line, record in saved_records(read_text(path, limits.MAX_RESULT_BYTES), name):
        try:
            result = replay(record)
            printer(result)
            codes.append(exit_codes.of_verdict(result))
        except InputError as error:
            show_error(f"{name}, line {line}: {error}")
            codes.append(exit_codes.BAD_INPUT)
    if not codes:
        raise InputError(f"{name} holds no result; save one with --json")
    return exit_codes.combined(codes)
