"""Trace one TMS320C3x operation, stage by stage."""

import argparse
import re

from fpsmt.c3x.circuit import Output
from fpsmt.c3x.design import OPERATIONS, SWITCHES, Design
from fpsmt.c3x.emulator import emulate
from fpsmt.cli.console import show, show_json
from fpsmt.errors import InputError, unknown_name
from fpsmt.numbers.text import exact_text
from fpsmt.report.c3x import trace_lines
from fpsmt.report.lines import counted

_INSTRUCTIONS = [name for name, signature in OPERATIONS.items() if signature.source == "extended"]
_READINGS = {
    "r1": "shift or ignore an operand that is aligned past the whole mantissa",
    "r2": "SUBF negates the subtrahend after or before aligning it",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("operation", metavar="OPERATION", help=", ".join(_INSTRUCTIONS))
    parser.add_argument(
        "words", nargs="*", metavar="HEX", help="an operand: 8 hex digits (single) or 10 (extended), with or without 0x"
    )
    for name, meaning in _READINGS.items():
        choices = SWITCHES[name]
        parser.add_argument(f"--{name}", choices=choices, default=choices[0], help=f"{meaning} (default: {choices[0]})")
    parser.add_argument("--json", action="store_true", help="print the result, flags and value as one JSON object")


def run(args: argparse.Namespace) -> int:
    operation = args.operation.lower()
    if operation not in _INSTRUCTIONS:
        raise unknown_name("C3x operation", args.operation, _INSTRUCTIONS)
    arity = OPERATIONS[operation].arity
    if len(args.words) != arity:
        raise InputError(f"{operation} takes {counted(arity, 'word')} of 8 or 10 hex digits, not {len(args.words)}")
    call = Output(Design(r1=args.r1, r2=args.r2), operation)
    words = [_register(text, call.design) for text in args.words]
    if args.json:
        result, flags, _ = emulate(call.design, operation, words)
        value = exact_text(call.target.value(result))
        show_json({"schema": 1, "result": call.target.hex(result), "flags": list(flags), "value": value})
    else:
        show(trace_lines(call, words))
    return 0


def _register(text: str, design: Design) -> int:
    """The extended word that the text stands for. A single is widened."""
    digits = text.strip().lower().removeprefix("0x")
    stray = re.search("[^0-9a-f]", digits)
    if stray or len(digits) not in (8, 10):
        fault = f"{stray[0]!r} is no hex digit" if stray else f"it has {len(digits)}"
        raise InputError(f"{text[:40]!r} is no C3x word: expected 8 hex digits (single) or 10 (extended), but {fault}")
    return int(digits, 16) if len(digits) == 10 else emulate(design, "from_single", [int(digits, 16)]).result
