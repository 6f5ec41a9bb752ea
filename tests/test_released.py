"""What release 3ee8d08 offered still works. Additions pass here; removals and changes fail."""

import json
from importlib import import_module

import pytest

from fpsmt import Format
from fpsmt.cli import exit_codes
from fpsmt.methods.registry import METHODS
from fpsmt.pytest_plugin import OPTIONS
from tests.released import surface

RELEASED = json.loads((surface.FOLDER / "surface.json").read_text())
SAVED = (surface.FOLDER / "results.jsonl").read_text().splitlines()
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaches(released, now):
    """How a call that suited the released parameters could fail now, or mean something else."""
    if released is None:
        return []
    if now is None:
        return ["its parameters are gone"]
    found = []
    by_name = {name: (position, kind, default) for position, (name, kind, default) in enumerate(now)}
    for position, (name, kind, default) in enumerate(released):
        if name not in by_name:
            found.append(f"{name} is gone")
            continue
        new_position, new_kind, new_default = by_name.pop(name)
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in POSITIONAL and position != new_position):
            found.append(f"{name} has moved")
        if default not in (None, new_default):
            found.append(f"the default of {name} has changed")
    required = [name for name, (_, kind, default) in by_name.items() if default is None and "VAR_" not in kind]
    return found + [f"{name} is new and required" for name in required]


@pytest.mark.parametrize(
    ("function", "breach"),
    [
        (lambda a, b=1, c=2, *, d=3: None, None),
        (lambda a: None, "b is gone"),
        (lambda a, c=2, b=1: None, "b has moved"),
        (lambda a, *, b=1: None, "b has moved"),
        (lambda a, b=2: None, "the default of b has changed"),
        (lambda a, b=1, *, c: None, "c is new and required"),
    ],
)
def test_only_additions_pass(function, breach):
    found = breaches(surface.parameters(lambda a, b=1: None), surface.parameters(function))
    assert found == ([breach] if breach else [])


@pytest.mark.parametrize("path", RELEASED["names"])
def test_names(path):
    module_name, _, name = path.rpartition(".")
    module = import_module(module_name)
    assert name in module.__all__
    released, now = RELEASED["names"][path], surface.describe(getattr(module, name))
    assert now.get("format") == released.get("format")
    assert breaches(released.get("parameters"), now.get("parameters")) == []
    assert set(released.get("bases", ())) <= set(now.get("bases", ()))
    for member, parameters in released.get("members", {}).items():
        assert member in now["members"]
        assert breaches(parameters, now["members"][member]) == [], member


def test_formats():
    assert {name: surface.describe_format(Format(name)) for name in RELEASED["formats"]} == RELEASED["formats"]


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    now = surface.flags(command)
    for flag, released in RELEASED["flags"][command].items():
        assert flag in now
        assert (now[flag]["takes_value"], now[flag]["default"]) == (released["takes_value"], released["default"]), flag
        assert not now[flag]["choices"] or set(now[flag]["choices"]) >= set(released["choices"] or [None]), flag


def test_pytest_flags():
    assert OPTIONS.keys() >= {"timeout", "engine", "solver", "jobs", "strict", "cross_check"}


def test_exit_codes():
    codes = {"OK": 0, "REFUTED": 1, "BAD_INPUT": 2, "UNDECIDED": 3, "FAULT": 4, "INTERRUPTED": 130, "CLOSED_PIPE": 141}
    assert {name: getattr(exit_codes, name) for name in codes} == codes
    assert [exit_codes.combined([0, 3, 1, 2, 4][:count]) for count in range(1, 6)] == [0, 3, 1, 2, 4]


def test_theorem_ids_and_their_verdicts():
    now = {theorem["id"]: theorem["expected"] for theorem in surface.records_of(surface.run("list", "--json").output)}
    assert {name: now.get(name) for name in RELEASED["theorems"]} == RELEASED["theorems"]


def test_engine_values():
    searches = {"evaluation", "probing", "search", "enumeration", "ranges"}
    assert {method.name for method in METHODS} >= {"linear", "bv", "int", *searches}
    _, (record,) = surface.outcome("check 'x == x' --var x --format binary64 --engine linear")
    assert record["engine"] == "simplification"


@pytest.mark.parametrize("line", RELEASED["runs"])
def test_exit_codes_verdicts_and_json_keys(line):
    released, (now, records) = RELEASED["runs"][line], surface.outcome(line)
    assert (now["exit"], now["verdicts"]) == (released["exit"], released["verdicts"])
    # Whether a solver was needed, and whether a breaking input turned up in time, is the outcome of a race.
    settled = {key for key in released["keys"] if not key.startswith((".solver:", ".breaking_inputs."))}
    assert settled - set(now["keys"]) == set()
    assert all(record["schema"] == 1 for record in records)


@pytest.mark.parametrize("line", SAVED, ids=range(len(SAVED)))
def test_saved_results_replay(line, tmp_path):
    (path := tmp_path / "saved.json").write_text(line)
    saved = json.loads(line)
    code, output = surface.run("replay", str(path), "--json")
    (again,) = surface.records_of(output)
    if saved["verdict"] != "refuted":
        assert (code, again["verdict"]) == (3, "unknown")
        return
    assert (code, again["verdict"], again["engine"]) == (1, "refuted", "replay")
    assert surface.keys(saved["counterexample"]) <= surface.keys(again["counterexample"])
    for key in ("inputs", "pairs", "exception"):
        assert again["counterexample"][key] == saved["counterexample"][key]
    assert "What fails" in surface.run("replay", str(path)).output
