"""Rounding a real twice, evaluated on tiny formats."""

from itertools import product

import pytest

from tests.support.hypotheses import statement_of
from tests.support.theorems import holds_whole


@pytest.mark.parametrize(("k", "d"), list(product(range(4), repeat=2)))
def test_normal_stays_normal_on_both_sides_of_its_condition(k, d):
    assert holds_whole(statement_of("normal-stays-normal", "p=3,E=1", k=k, d=d))
