"""The public surface of whichever fpsmt is imported, as data.

Run with a release on PYTHONPATH, this writes the files beside it, which tests/test_released.py holds later code to.
"""

import argparse
import dataclasses
import inspect
import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from fpsmt import Format
from fpsmt.cli import main

FOLDER = Path(__file__).parent
MODULES = ("fpsmt", "fpsmt.c3x")
COMMANDS = ("check", "prove", "sweep", "list", "show", "replay", "export", "c3x")
# Between them, these give each exit code of a verdict, each JSON key and each kind of saved term.
RUNS = [
    "check 'rn(2*x) == 2*x' --var x --format binary16",
    "check 'rn(2*x) == 2*x' --var x --format binary16 --strict",
    "check 'rn(x/y) == rn(x/y)' --var x,y --format e5m2 --strict",
    "check 's = rn(sqrt(x)); s*s == x' --var x --assume 'x > 1' --format binary32",
    "check 'faithful(x/3) <= nearest(x/3)' --var x --format decimal32",
    "check 'representable(floor(t) - n, binary16) or not -abs(t) < ulp(x)' --var x --var t:real --var n:int32"
    " --format binary64",
    "check 'implies(x < y and True, max(x, y) == succ(x))' --var x,y --format p=3,E=4",
    "check 'x == 2' --var x --assume 'x < 0 and x > 1' --format e4m3",
    "check 'rn(x + y) - y == x' --var x,y --format p=any",
    "check 'rn(x) == x' --var x --format p=any",
    "check 'rn(0.1) == 0.1' --format binary32",
    "check 'rn(x + y) == rn(y + x)' --var x,y --format p=3,E=4 --engine linear",
    "check 'abs(x) >= x' --var x --format e5m2 --engine bv --solver z3 --jobs 1 --timeout 50 --memory 2000",
    "check 'abs(x) >= x' --var x --format e5m2 --engine int",
    "check 'x <' --var x --format binary32",
    "prove sterbenz --format c3x-single",
    "prove no-such-theorem",
    "sweep 'rn(x/2) == x/2' --var x --over p=2..3 --format emin=-2,emax=2",
    "list sterbenz",
    "show sterbenz",
    "c3x negf 0x81000000",
]


class Run(NamedTuple):
    code: int
    output: str


def run(*arguments):
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        code = main(arguments)
    return Run(code, output.getvalue())


def records_of(output):
    return [json.loads(line) for line in output.splitlines()]


def parameters(function):
    """[name, kind, default] for each; the default is None if there is none."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # a class that is built in, or made from one
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def members(cls):
    """The public methods with their parameters; fields and properties have None. Operators count."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("fpsmt")]
    names = {name for base in own for name in (*vars(base), *vars(base).get("__annotations__", ()))}
    operators = "add sub mul truediv pow neg pos abs lt le gt ge eq ne and or invert bool call str".split()  # noqa: SIM905
    found = {name: None for stem in operators for name in (f"__{stem}__", f"__r{stem}__") if name in names}
    for name in names:
        if not name.startswith("_"):
            found[name] = parameters(member) if inspect.isfunction(member := getattr(cls, name, None)) else None
    return dict(sorted(found.items()))


def describe_format(fmt):
    return [fmt.name, fmt.radix, fmt.Ni, fmt.Ns, fmt.E, fmt.emax, fmt.subnormals]


def describe(value):
    if isinstance(value, Format):
        return {"format": describe_format(value)}
    if not inspect.isclass(value):
        return {"parameters": parameters(value)}
    built_by_users = dataclasses.is_dataclass(value) or value is Format
    return {
        "parameters": parameters(value) if built_by_users else None,
        "members": members(value),
        "bases": [base.__name__ for base in value.__mro__ if base.__module__ == "builtins"],
    }


def flags(command):
    """For each flag, whether it takes a value, its default, and its choices."""
    add = argparse._ActionsContainer._add_action
    with mock.patch.object(argparse._ActionsContainer, "_add_action", autospec=True, side_effect=add) as spy:
        assert run(command, "--help").code == 0
    actions = [call.args[1] for call in spy.call_args_list]
    return {
        flag: {"takes_value": action.nargs != 0, "default": action.default, "choices": list(action.choices or ())}
        for action in actions
        for flag in action.option_strings
    }


def keys(value, path=""):
    """The path and the type of all that is not null. Variables' names and nodes' positions are no keys."""
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(keys(item, f"{path}[]") for item in value))
    if not isinstance(value, dict):
        return {path, f"{path}: {type(value).__name__}"} if value is not None else {path}
    is_map = path.endswith((".inputs", ".pairs", ".choices"))
    return {f"{path}: dict"}.union(*(keys(item, f"{path}.{'*' if is_map else key}") for key, item in value.items()))


def outcome(line):
    """The exit code, verdicts and JSON keys of a command line, and the records themselves."""
    code, output = run(*shlex.split(line), "--json")
    records = records_of(output)
    verdicts = sorted({record["verdict"] for record in records if "verdict" in record})
    return {"exit": code, "verdicts": verdicts, "keys": sorted(set().union(*map(keys, records)))}, records


def _write():
    from fpsmt.numbers.names import SPELLINGS

    outcomes = {line: outcome(line) for line in RUNS}
    modules = {name: import_module(name) for name in MODULES}
    theorems = records_of(run("list", "--json").output)
    surface = {
        "names": {f"{key}.{name}": describe(getattr(m, name)) for key, m in modules.items() for name in m.__all__},
        "formats": {spelling: describe_format(Format(spelling)) for spelling in SPELLINGS},
        "flags": {command: flags(command) for command in COMMANDS},
        "theorems": {theorem["id"]: theorem["expected"] for theorem in theorems},
        "runs": {line: summary for line, (summary, _) in outcomes.items()},
    }
    sections = [
        f"{json.dumps(title)}: {{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in rows.items()) + "\n}"
        for title, rows in surface.items()
    ]
    (FOLDER / "surface.json").write_text("{" + ",\n".join(sections) + "}\n")
    saved = [record for _, records in outcomes.values() for record in records if "verdict" in record]
    for theorem in theorems:
        if theorem["expected"] == "refuted":
            saved += records_of(run("prove", theorem["id"], "--json", "--timeout", "5").output)[:1]
    small = [line for line in map(json.dumps, saved) if len(line) < 20_000]
    (FOLDER / "results.jsonl").write_text("".join(f"{line}\n" for line in small))


if __name__ == "__main__":
    _write()
