"""The checks of the exact engines can fail: each catches a fault put into an encoder on purpose."""

from functools import partial

import pytest

from fpsmt import Format
from tests.support.claims import random_statement
from tests.support.differential import check
from tests.support.faults import Fault, is_caught
from tests.support.tables import check_bounds, check_modes, check_operation, check_table


def modes(fmt):
    return partial(check_modes, fmt=fmt)


def operation(name):
    return partial(check_operation, name=name)


def every_value(engine):
    check_table(engine, *Format("radix=3,Ni=2,Ns=4,E=1,emax=1").variables("x"), singled_out=None)


def random_claims(engine):
    for seed in range(40):
        check(engine, random_statement(seed), seconds=2)


FAULTS = {
    "bv: a width one short": (
        Fault("bv", "words", "(~low).bit_length()) + 1", "(~low).bit_length(), 1)"),
        random_claims,
    ),
    "bv: a remainder as large as its divisor": (
        Fault("bv", "words", "0, divisor - 1)", "0, divisor)"),
        modes("radix=3,p=1,E=1"),
    ),
    "bv: ties to odd": (Fault("bv", "rounder", '"rn": odd', '"rn": w.not_(odd)'), modes("p=2,E=1")),
    "bv: a sticky bit lost in underflow": (
        Fault("bv", "rounder", "w.any(lost, w.bit(odd, 0))", "w.bit(odd, 0)"),
        operation("product"),
    ),
    "bv: a sticky bit lost in a root": (
        Fault("bv", "rounder", "w.all(exact, w.is_zero(rest))", "exact"),
        operation("root"),
    ),
    "bv: minus a power of two in the wrong binade": (
        Fault("bv", "rounder", "constant(~least.low)", "constant(-least.low)"),
        modes("p=2,twos=true,E=0"),
    ),
    "bv: a gap closed too far": (
        Fault("bv", "sums", "digits(margin * tail, radix)", "digits(tail, radix)"),
        operation("sum"),
    ),
    "bv: a far operand taken for a near one": (
        Fault("bv", "sums", "w.less(constant(gap), distance)", "w.less(constant(gap + 1), distance)"),
        operation("error of a sum"),
    ),
    "bv: a floor that truncates": (
        Fault("bv", "arithmetic", "w.all(part.negative, inexact)", "w.false"),
        operation("floor"),
    ),
    "bv: a mantissa bound off by one": (
        Fault("bv", "inputs", "w.at_most(magnitude, greatest)", "w.less(magnitude, greatest)"),
        every_value,
    ),
    "bv: a bound read the wrong way": (
        Fault("bv", "facts", "self._given.get(term, EVERYTHING)", "self._given.get(term, EVERYTHING).negated()"),
        check_bounds,
    ),
    "int: ties to odd": (
        Fault("int", "rounder", 'self._is_odd() if mode == "rn"', 'f.negation(self._is_odd()) if mode == "rn"'),
        modes("radix=3,p=1,E=1"),
    ),
    "int: a hole overlooked": (
        Fault("int", "rounder", "any((greatest + 1) % fmt.radix", "all((greatest + 1) % fmt.radix"),
        modes("p=2,twos=true,E=0"),
    ),
    "int: an exponent range one short": (
        Fault("int", "rounder", "low, max(low, high))", "low, max(low, high - 1))"),
        operation("product"),
    ),
    "int: the finest exponent one too high": (
        Fault("int", "rounder", "if may_be_missing else j", "if may_be_missing else j + 1"),
        operation("decimal sum"),
    ),
    "int: a rounding's bound taken for its argument's": (
        Fault("int", "survey", "limits.plus(within(fmt.eta))", "limits"),
        check_bounds,
    ),
    "int: a floor bound off by one": (
        Fault("int", "quantities", 'self.compare("lt", a, self.add(whole', 'self.compare("le", a, self.add(whole'),
        operation("floor"),
    ),
    "int: a mantissa bound off by one": (
        Fault("int", "encoder", "fmt.Ns if limits.high > 0", "fmt.Ns - 1 if limits.high > 0"),
        every_value,
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(name):
    fault, test = FAULTS[name]
    assert is_caught(fault, partial(test, fault.engine))


def test_a_harmless_change_is_not():
    harmless = Fault("bv", "rounder", '"rn": odd', '"rn": w.not_(w.not_(odd))')
    assert not is_caught(harmless, partial(check_modes, "bv", "p=2,E=1"))
