"""The pytest plugin: a `@theorem` with a test's name is one test for each of its instances.

pytest loads this module on every run, so the rest of fpsmt is imported only once a theorem turns up.
"""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pytest

from fpsmt.errors import InputError, InternalError, unknown_name

if TYPE_CHECKING:
    from fpsmt.logic.theorem import Instance, Theorem
    from fpsmt.prover.result import Options, Result

_OPTIONS: dict[str, dict[str, Any]] = {
    "timeout": {"type": float, "metavar": "SECONDS", "help": "the time limit for each instance of a theorem"},
    "engine": {"metavar": "ENGINE", "help": "auto, linear, bv or int"},
    "solver": {"metavar": "SOLVER", "help": "auto, z3, bitwuzla or cvc5"},
    "jobs": {"type": int, "metavar": "N", "help": "cores for each test; by default all, shared among xdist's workers"},
    "strict": {"action": "store_true", "help": "an input that raises an exception is a counterexample"},
    "cross_check": {"action": "store_true", "help": "a second solver must confirm each proof"},
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("fpsmt", "floating-point theorems")
    for name, settings in _OPTIONS.items():
        group.addoption(f"--fpsmt-{name.replace('_', '-')}", default=None, **settings)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", f"fpsmt({', '.join(_OPTIONS)}): these options for one theorem, by keyword")
    if given := _given_options(config):
        try:
            _options(config, given)
        except InputError as error:
            raise pytest.UsageError(f"fpsmt: {error}") from None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Module | pytest.Class, name: str, obj: object) -> Any:
    module = sys.modules.get("fpsmt.logic.theorem")
    theorem: Any = obj.__func__ if isinstance(obj, staticmethod) else obj
    if module is None or not isinstance(theorem, module.Theorem) or not collector.funcnamefilter(name):
        return None
    try:
        test = _test_function(theorem, is_method=isinstance(collector, pytest.Class))
    except InputError as error:
        raise collector.CollectError(f"{name}: {error}") from None
    # pytest looks the function up by name as it collects. Afterwards, other theorems may want to call this one.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(collector.obj, name, test)
        return collector.ihook.pytest_pycollect_makeitem(collector=collector, name=name, obj=test)


def _test_function(theorem: Theorem, is_method: bool) -> Callable[..., None]:
    """An ordinary parametrized test, so that marks, fixtures and other plugins work as they do on any test."""
    names = list(inspect.signature(theorem.function).parameters)
    takes_self = is_method and names[:1] == ["self"]
    if len(names) <= takes_self:
        raise InputError("a theorem takes a format, as in def test_name(f: Format)")
    marks = [*getattr(theorem.function, "pytestmark", []), *getattr(theorem, "pytestmark", [])]
    varied = {name for mark in marks if mark.name == "parametrize" for name in _varied_names(mark)}
    supplied = [name for name in names[1 + takes_self :] if name in varied or name not in theorem.defaults]

    @functools.wraps(theorem.function)
    def test(*owner: object, request: pytest.FixtureRequest, fpsmt_instance: Instance, **values: Any) -> None:
        fixtures = {name: value for name, value in {"request": request, **values}.items() if name in supplied}
        parameters = {name: fixtures.pop(name) for name in varied & theorem.defaults.keys()}
        function = functools.partial(theorem.function, *owner[:takes_self], **fixtures)
        functools.update_wrapper(function, theorem.function, ("__code__", "__defaults__", "__kwdefaults__", "__doc__"))
        instance = fpsmt_instance._replace(parameters={**fpsmt_instance.parameters, **parameters})
        if failure := _failure(replace(theorem, function=function), instance, request.node):
            pytest.fail(failure, pytrace=False)

    wanted = dict.fromkeys([*["self"] * is_method, "request", "fpsmt_instance", *supplied])
    signature = inspect.Signature([inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD) for name in wanted])
    ids = [_instance_id(instance, varied) for instance in theorem.instances]
    instances = pytest.mark.parametrize("fpsmt_instance", theorem.instances, ids=ids)
    vars(test).update(__signature__=signature, pytestmark=[instances.mark, *marks])
    return test


def _varied_names(mark: pytest.Mark) -> list[str]:
    names = mark.args[0] if mark.args else mark.kwargs["argnames"]
    return names.replace(",", " ").split() if isinstance(names, str) else list(names)


def _instance_id(instance: Instance, varied: set[str]) -> str:
    parameters = [f"{name}={value}" for name, value in sorted(instance.parameters.items()) if name not in varied]
    return "-".join([instance.format.name, *parameters])


def _given_options(config: pytest.Config) -> dict[str, Any]:
    return {name: value for name in _OPTIONS if (value := config.getoption(f"fpsmt_{name}")) is not None}


def _options(config: pytest.Config, given: dict[str, Any]) -> Options:
    from fpsmt.prover.result import Options

    if unknown := sorted(given.keys() - _OPTIONS.keys()):
        raise unknown_name("option of the fpsmt mark", unknown[0], _OPTIONS)
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    return Options(**{"jobs": max(1, Options().cores // workers), **given})


def _failure(theorem: Theorem, instance: Instance, item: pytest.Item) -> str | None:
    """Why the test fails, or None if it passes."""
    from fpsmt.prover.decide import decide
    from fpsmt.prover.tasks import theorem_tasks

    given = _given_options(item.config)
    for mark in reversed(list(item.iter_markers("fpsmt"))):
        given |= mark.kwargs
    try:
        (task,) = theorem_tasks(theorem, *instance)
        result = decide(task, _options(item.config, given))
    except InputError as error:
        return str(error)
    except InternalError as error:
        return f"an internal fault of fpsmt, and no verdict: {error}"
    item.user_properties.append(("fpsmt_verdict", result.verdict))
    return None if result.verdict in (theorem.expect, *theorem.allow) else _explanation(theorem, result)


def _explanation(theorem: Theorem, result: Result) -> str:
    from fpsmt.report import result_text

    headline = f"{result.verdict}, but expected to be {theorem.expect}"
    if result.counterexample:
        headline += f": {result.counterexample}"
    elif result.verdict != "proved":
        headline += f"; to accept that, write @theorem(allow=[{result.verdict!r}])"
    return f"{headline}\n\n{result_text(result)}"
