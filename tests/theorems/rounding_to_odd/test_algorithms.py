"""Rounding to odd and its two algorithms, evaluated on tiny formats."""

import pytest

from tests.support.hypotheses import statement_of
from tests.support.search import counterexample


def test_the_overflow_theorem_needs_the_extended_range():
    assert counterexample(statement_of("odd-double-rounding-overflow", "p=2,emin=0,emax=2", m=-1), 5) is not None


@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_sum_has_n_terms(n):
    assert len(statement_of("odd-sum", "binary32", n=n).variables) == n
