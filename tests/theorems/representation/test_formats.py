"""Mantissas, canonical pairs and negation, evaluated on tiny formats."""

from itertools import product

from fpsmt import Format
from fpsmt.library import find_theorem, library_module
from fpsmt.logic.evaluator import evaluate
from fpsmt.numbers.rounding import all_values
from tests.support.hypotheses import statement_of
from tests.support.theorems import holds_whole

SMALL_BOUNDS = [Format(radix=r, Ni=Ni, Ns=Ns, E=1) for r, Ni, Ns in product((2, 3), range(2, 8), range(2, 8))]


def test_theorem_1_names_the_formats_closed_under_negation():
    is_negatable = library_module("helpers.conditions").is_negatable
    for f in SMALL_BOUNDS:
        values = set(all_values(f, 6))
        assert is_negatable(f) == all(-v in values for v in all_values(f, 2)), f
        assert holds_whole(statement_of("negation", f)), f


def test_theorem_9_holds_on_both_sides_of_its_condition():
    for f in SMALL_BOUNDS[::11]:
        assert holds_whole(statement_of("range-reduction", f)), f


def test_the_repair_of_the_smallest_gap_is_exact():
    theorem = find_theorem("smallest-normal-gap")
    for radix, Ns in product((2, 3, 5), range(1, 8)):
        instance = theorem.instance(Format(radix=radix, Ni=3, Ns=Ns, E=0), {})
        assert holds_whole(theorem.statement(instance)) == (not theorem.unmet(instance))


def test_the_radix_complements_differ_above_radix_2():
    assert evaluate(statement_of("radix-complement-binary", "decimal32").claim, {}) is False
    assert evaluate(statement_of("radix-complement-sign-digit", "binary32").claim, {}) is False
