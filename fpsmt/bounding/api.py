"""`bound`, the Python entry point."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, cast, get_args

from fpsmt.bounding.choosing import Aims, EngineName, engine_for, engine_of
from fpsmt.bounding.result import Bound, ErrorKind
from fpsmt.bounding.sources import Reading, of_machine, result_format, sources_of
from fpsmt.errors import InputError, unknown_name
from fpsmt.graph.walks import postorder
from fpsmt.logic.terms import Real, Truth, as_claim, as_term
from fpsmt.native import Declined
from fpsmt.numbers.format import Format
from fpsmt.numbers.libm import as_ulps
from fpsmt.numbers.names import as_format
from fpsmt.prover.api import listed
from fpsmt.readers.claims import Flags
from fpsmt.readers.computation import Computation

if TYPE_CHECKING:
    from fpsmt.bounding.exhaustive.subject import Subject

__all__ = ["Bound", "bound"]

WITHIN, TIMEOUT = 1.1, 10.0


def bound(
    subject: Real | str | os.PathLike[str],
    format: Format | str | None = None,
    *,
    variables: str | Iterable[str] = (),
    assume: Truth | str | Iterable[Truth | str] = (),
    reference: Real | str | None = None,
    error: str = "abs",
    within: float = WITHIN,
    timeout: float = TIMEOUT,
    progress: Callable[[Bound], object] | None = None,
    engine: str = "auto",
    libm_ulps: Fraction | float | None = None,
) -> Bound:
    """How wrong a computation can be: `upper` is proved, and `lower` is the error at `witness`.

    subject: a term or a machine value; or what `fpsmt bound` takes, such as "x*y + 1" or "rosa.fpcore::doppler1".
    format, variables: as --format and --var. With a term, the format only says what an ulp is.
    assume: conditions on the inputs. reference: by default, the subject with no rounding. Both are text if it is.
    error: "abs", "rel" or "ulp". It ends once upper <= within * lower, or neither moves, or after `timeout` seconds.
    progress: is given the bound so far, several times a second.
    engine: "ranges" for error analysis, or "exhaustive" to run every input of a function of one small float.
    libm_ulps: how far from the truth a call of libm may be; by default 4.

    The result is true only if it has an upper bound. Raises InputError for bad input.
    """
    aims = aims_of(error, within, timeout, engine, libm_ulps)
    conditions = listed(assume)
    if isinstance(subject, str | os.PathLike):
        if not all(isinstance(text, str) for text in [*conditions, "" if reference is None else reference]):
            raise InputError("with text or a file as the subject, assume and reference are text too")
        reading = Reading(Flags(listed(variables), conditions, format), cast(str | None, reference))
        first, *others = sources_of(os.fspath(subject), reading)
        if others:
            raise InputError(f"{subject} has {len(others) + 1} FPCores; pick one, as in {subject}::{first.name}")
        finder = engine_of(first, reading, aims)
    elif variables or any(isinstance(text, str) for text in [*conditions, reference]):
        raise InputError("a term has its variables already, and its assumptions and reference are terms too")
    else:
        terms = subject, conditions, cast(Real | None, reference), None if format is None else as_format(format)
        finder = engine_for(partial(_of_terms, *terms), partial(_to_run, *terms), reference is not None, aims)
    for _ in finder.run():
        if progress:
            progress(finder.progress())
    return finder.result()


def aims_of(error: str, within: float, timeout: float, engine: str, libm_ulps: object = None) -> Aims:
    if engine not in get_args(EngineName):
        raise unknown_name("engine of bound", str(engine), get_args(EngineName))
    if error not in get_args(ErrorKind):
        raise unknown_name("kind of error", str(error), get_args(ErrorKind))
    if isinstance(within, bool) or not isinstance(within, int | float) or not 1 <= within < float("inf"):
        raise InputError(f"within is a ratio of at least 1, such as 1.1, not {within!r}")
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not timeout > 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    ulps = None if libm_ulps is None else as_ulps(libm_ulps)
    return Aims(cast(ErrorKind, error), within, timeout, cast(EngineName, engine), ulps)


def _to_run(subject: Real, conditions: list[Truth], reference: Real | None, fmt: Format | None) -> Subject:
    from fpsmt.bounding.exhaustive import reading
    from fpsmt.machine.builders import keeping_roundings
    from fpsmt.machine.values import Machine, as_expr, environment_of

    if not isinstance(subject, Machine) or isinstance(reference, Machine):
        raise Declined("the error of anything but a machine value against an exact reference")
    with keeping_roundings():
        value, assumptions = as_expr(subject), [as_expr(as_claim(condition)) for condition in conditions]
    found = reading.of_machine("the expression", value, assumptions, None if reference is None else as_term(reference))
    if fmt not in (None, found.format):
        raise Declined("an error in the ulps of another format than the result's")
    return replace(found, environment=environment_of([subject], rounds=True) or found.environment)


def _of_terms(subject: Real, conditions: list[Truth], reference: Real | None, fmt: Format | None) -> Computation:
    from fpsmt.machine.builders import keeping_roundings
    from fpsmt.machine.values import Machine, as_expr, environment_of

    claims, name = tuple(map(as_claim, conditions)), "the expression"
    if isinstance(reference, Machine):
        raise InputError("the reference is exact: build it from exact(x) for each input x")
    exact = None if reference is None else as_term(reference)
    if not isinstance(subject, Machine):
        subject = as_term(subject)
        if all(node.op != "machine" for node in postorder([subject, *claims, *([] if exact is None else [exact])])):
            return Computation(name, subject, (), claims, fmt or result_format(subject), exact)
    with keeping_roundings():
        found = of_machine(name, as_expr(subject), [as_expr(claim) for claim in claims], exact)
    found = replace(found, format=fmt or found.format)
    with suppress(InputError):  # an exact term may join values of several modes, and then the scope names none
        if env := environment_of([subject], rounds=True):
            return replace(found, rounding=env.mode, flush=env.flush)
    return found
