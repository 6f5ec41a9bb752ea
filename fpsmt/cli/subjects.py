"""What a command is about: theorems by id or from a file, or claim text."""

import argparse
import os
import re
import sys
from collections.abc import Sequence

from fpsmt import limits
from fpsmt.errors import InputError
from fpsmt.library import find_theorem, library
from fpsmt.logic.theorem import Theorem
from fpsmt.prover.tasks import Task, theorem_tasks
from fpsmt.readers.python import load_theorems

Settings = dict[str, int | str]
_CLAIM_SIGNS = re.compile(r"[=<>(≤≥≠]")
_PATH = re.compile(r"[\w./~\\-]*\.[A-Za-z]\w*|[.~]*/[\w./-]+")


def theorems_named(target: str) -> list[Theorem]:
    path = target.partition("::")[0]
    if path.endswith(".py"):
        return load_theorems(target)
    if _CLAIM_SIGNS.search(target):
        raise InputError("expected a theorem's id or FILE.py; claim text is for fpsmt check")
    return [find_theorem(target)]


def one_theorem(target: str) -> Theorem:
    first, *others = theorems_named(target)
    if others:
        raise InputError(f"{target} has {len(others) + 1} theorems; pick one, as in {target}::{first.id}")
    return first


def parameter_value(text: str) -> int | str:
    text = text.strip()
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    number = text.replace("\u2212", "-")
    return int(number) if re.fullmatch(r"[+-]?[0-9]{1,1300}", number) else text


def settings_of(items: Sequence[str]) -> Settings:
    """The values of --set k=2 --set n=3, or of --set k=2,n=3."""
    settings: Settings = {}
    for item in (part for text in items for part in re.split(r",(?=\s*\w+\s*=)", text)):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise InputError(f"--set takes NAME=VALUE, as in k=2, not {item[:60]!r}")
        if name in settings:
            raise InputError(f"--set gives {name[:60]} twice")
        settings[name] = parameter_value(value)
    return settings


def read_text(path: str, most_bytes: int) -> str:
    """A file, or for "-" standard input, in whichever encoding it marks."""
    from fpsmt.readers.text import decode

    name = "standard input" if path == "-" else path
    try:
        if path == "-":
            data = sys.stdin.buffer.read(most_bytes + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name!r}: {getattr(error, 'strerror', error)}") from None
    if len(data) > most_bytes:
        raise InputError(f"{name} is past the limit of {most_bytes} bytes")
    try:
        return decode(data)
    except InputError:
        raise InputError(f"{name} is not text; save it as UTF-8") from None


def claim_text(args: argparse.Namespace) -> str:
    """The operand itself, or the contents of the file that it or --file names."""
    text: str | None = args.subject
    if text is not None and args.file is not None:
        raise InputError("give the claim or --file, not both")
    if text is None and args.file is None and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("give a claim, as in: fpsmt check 'rn(a + b) == rn(b + a)' --var a,b --format binary32")
    if text is None or text == "-" or os.path.exists(text) or _PATH.fullmatch(text):
        path = next(name for name in (args.file, text, "-") if name is not None)
        if path.endswith(".py") and args.file is None:
            raise InputError(f"a Python file of theorems is for fpsmt prove; if {path} holds claim text, use --file")
        return read_text(path, 4 * limits.MAX_TEXT_LENGTH + 4)
    if re.fullmatch(r"[a-z0-9-]+", text) and text in library():
        raise InputError(f"{text} is a theorem, and no claim text; write: fpsmt prove {text}")
    return text


def is_claim(args: argparse.Namespace) -> bool:
    """For the commands that take a theorem or a claim."""
    if args.subject is None and args.file is None:
        raise InputError("name a theorem (fpsmt list shows them), or give a claim with --var")
    names_a_file = args.subject and args.subject.partition("::")[0].endswith(".py")
    text = (
        args.subject in (None, "-") or args.file or args.var or (not names_a_file and _CLAIM_SIGNS.search(args.subject))
    )
    if args.assume and not text:
        raise InputError("--assume goes with claim text; a theorem states its own hypotheses")
    if args.set and text:
        raise InputError("--set goes with a theorem; claim text has no parameters")
    return bool(text)


def claim_task(text: str, args: argparse.Namespace, format: str | None) -> Task:
    from fpsmt.readers.text import parse_statement

    statement = parse_statement(text, args.var, args.assume, format)
    return Task(statement, format=statement.format.name if statement.format else None)


def first_task(theorem: Theorem, args: argparse.Namespace) -> Task:
    """At --format, or else at the theorem's first instance."""
    return theorem_tasks(theorem, args.format, settings_of(args.set))[0]
