"""The pytest plugin: a `@theorem` with a test's name is one test for each of its instances.

pytest loads this module on every run, so the rest of fpsmt is imported only once a theorem turns up.
"""

import sys
from collections import Counter
from typing import Any

import pytest

from fpsmt.errors import InputError

ASSUMES, WARNING = "fpsmt_assumes", "fpsmt_warning"  # properties of a test
OPTIONS: dict[str, dict[str, Any]] = {
    "timeout": {"type": float, "metavar": "SECONDS", "help": "the time limit for each instance of a theorem"},
    "engine": {"metavar": "ENGINE", "help": "as fpsmt's --engine"},
    "solver": {"metavar": "SOLVER", "help": "auto, z3, bitwuzla or cvc5"},
    "jobs": {"type": int, "metavar": "N", "help": "cores for each test; by default all, shared among xdist's workers"},
    "strict": {"action": "store_true", "help": "an input that raises an exception is a counterexample"},
    "cross_check": {"action": "store_true", "help": "a second solver must confirm each proof"},
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("fpsmt", "floating-point theorems")
    for name, settings in OPTIONS.items():
        group.addoption(f"--fpsmt-{name.replace('_', '-')}", default=None, **settings)


def given_options(config: pytest.Config) -> dict[str, Any]:
    return {name: value for name in OPTIONS if (value := config.getoption(f"fpsmt_{name}")) is not None}


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", f"fpsmt({', '.join(OPTIONS)}): these options for one theorem, by keyword")
    if given := given_options(config):
        from fpsmt.pytest_plugin.deciding import options_of

        try:
            options_of(config, given)
        except InputError as error:
            raise pytest.UsageError(f"fpsmt: {error}") from None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Module | pytest.Class, name: str, obj: object) -> Any:
    if not _is_theorem(obj) or not collector.funcnamefilter(name):
        return None
    from fpsmt.pytest_plugin.theorems import collect_theorem

    return collect_theorem(collector, name, obj)


def pytest_itemcollected(item: pytest.Item) -> None:
    """The methods of a unittest.TestCase are found by unittest, and never reach the hook above."""
    if isinstance(item, pytest.Function) and hasattr(item.cls, "defaultTestResult"):
        from inspect import getattr_static

        if _is_theorem(member := getattr_static(item.cls, item.name, None)):
            from fpsmt.pytest_plugin.theorems import adopt_unittest_method

            adopt_unittest_method(item, member)


@pytest.hookimpl(tryfirst=True)
def pytest_report_teststatus(report: pytest.TestReport) -> tuple[str, str, str] | None:
    assumed = _properties(report, ASSUMES)
    if assumed and report.when == "call" and report.passed and not hasattr(report, "wasxfail"):
        return "passed", ".", f"PASSED {assumed[0]}"
    return None


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """A dot cannot say what a proof leaves out. A failure has its whole report."""
    passed = terminalreporter.stats.get("passed", [])
    assumed = Counter(words for report in passed for words in _properties(report, ASSUMES))
    for words, count in assumed.items():
        terminalreporter.line(f"fpsmt: {count} passed {words}; --fpsmt-strict assumes nothing", yellow=True)
    for report in passed:
        for warning in _properties(report, WARNING):
            terminalreporter.line(f"fpsmt: warning: {report.nodeid}: {warning}", yellow=True, bold=True)


def _properties(report: object, name: str) -> list[str]:
    return [entry[1] for entry in getattr(report, "user_properties", ()) if entry[0] == name]


def _is_theorem(member: object) -> bool:
    module = sys.modules.get("fpsmt.logic.theorem")
    if module is None:
        return False
    return isinstance(member.__func__ if isinstance(member, staticmethod | classmethod) else member, module.Theorem)
