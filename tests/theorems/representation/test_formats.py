"""Mantissas, canonical pairs and negation, evaluated on tiny formats."""

from dataclasses import replace
from itertools import product

import pytest

from fpsmt import Format
from fpsmt.library import find_theorem, library_module
from fpsmt.logic.evaluator import evaluate
from fpsmt.numbers.rounding import all_values
from tests.support.hypotheses import statement_of
from tests.support.search import counterexample
from tests.support.theorems import assert_false_at, assert_true_at, each_instance

BITS = ["p=2,E=1", "p=3,E=0"]
PRECISION = ["p=2,E=1", "radix=3,p=2,E=0"]
NEGATABLE = ["p=2,E=1", "p=2,twos=true,E=0", "radix=3,Ni=5,Ns=6,E=0"]
NEARLY_SYMMETRIC = [*NEGATABLE, "Ni=5,Ns=4,E=0"]
ANY_BOUNDS = ["p=2,twos=true,E=1", "Ni=2,Ns=5,E=0", "radix=3,Ni=7,Ns=5,E=0"]
TRUE = [
    ("mantissa-ranges normalized-bit-test radix-complement-binary", BITS, {}),
    ("ieee-parameters cohort-example", ["p=4,E=2"], {}),
    ("lexico-example", ["Ni=9,Ns=7,E=0"], {}),
    ("radix-complement-sign-digit", ["radix=3,p=2,E=0", "radix=10,p=2,E=0"], {}),
    ("radix-complement-restricted radix-complement-balanced twos-same-values", [*PRECISION, "radix=4,p=2,E=0"], {}),
    ("canonical-basics canonical-unique normalize smallest-normal-gap opposite-unique", ANY_BOUNDS, {}),
    ("lexico-same-sign", ANY_BOUNDS, {}),
    ("negation-all-bounds range-reduction-all-bounds", PRECISION, {}),
    ("negation-exponent", ["p=3,twos=true,E=0", "radix=3,Ni=6,Ns=5,E=1"], {}),
    ("lexico-magnitude lexico-corollary", NEARLY_SYMMETRIC, {}),
    ("negation-divisible", ["p=2,twos=true,E=1", "Ni=7,Ns=3,E=0", "radix=3,Ni=7,Ns=5,E=0"], {}),
    ("power-successor power-exceeds-exponent-step divisor-of-one", PRECISION, {}),
    ("fni-aux-less fni-aux-more fni-less fni-more fni-value fni-canonical", ANY_BOUNDS, {}),
]
FALSE = [
    ("smallest-normal-gap-as-printed", "Ni=1,Ns=1,E=0", {}),
    ("lexico-corollary-as-printed", "p=2,E=0", {}),
    ("lexico-any-format", "Ni=9,Ns=7,E=0", {}),
]
SMALL_BOUNDS = [Format(radix=r, Ni=Ni, Ns=Ns, E=1) for r, Ni, Ns in product((2, 3), range(2, 8), range(2, 8))]


def holds(statement):
    """Searched whole, as one direction of an equivalence is idle at any one format."""
    return counterexample(replace(statement, claim=~~statement.claim), binades=3) is None


@pytest.mark.parametrize(("name", "fmt", "parameters"), each_instance(TRUE))
def test_true_within_its_side_conditions(name, fmt, parameters):
    assert_true_at(name, fmt, parameters)


@pytest.mark.parametrize(("name", "fmt", "parameters"), FALSE)
def test_false_within_its_side_conditions(name, fmt, parameters):
    assert_false_at(name, fmt, parameters)


def test_theorem_1_names_the_formats_closed_under_negation():
    is_negatable = library_module("helpers.conditions").is_negatable
    for f in SMALL_BOUNDS:
        values = set(all_values(f, 6))
        assert is_negatable(f) == all(-v in values for v in all_values(f, 2)), f
        assert holds(statement_of("negation", f)), f


def test_theorem_9_holds_on_both_sides_of_its_condition():
    for f in SMALL_BOUNDS[::11]:
        assert holds(statement_of("range-reduction", f)), f


def test_the_repair_of_the_smallest_gap_is_exact():
    theorem = find_theorem("smallest-normal-gap")
    for radix, Ns in product((2, 3, 5), range(1, 8)):
        instance = theorem.instance(Format(radix=radix, Ni=3, Ns=Ns, E=0), {})
        assert holds(theorem.statement(instance)) == (not theorem.unmet(instance))


def test_the_radix_complements_differ_above_radix_2():
    assert evaluate(statement_of("radix-complement-binary", "decimal32").claim, {}) is False
    assert evaluate(statement_of("radix-complement-sign-digit", "binary32").claim, {}) is False
