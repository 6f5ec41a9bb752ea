"""Which thresholds a rounding may have, if it is to follow a rounding to odd."""

from itertools import product

import pytest

from fpsmt import InputError
from tests.support.hypotheses import statement_of
from tests.support.search import counterexample


@pytest.mark.parametrize(("k", "parts"), list(product((2, 3), (1, 2, 3, 4, 5, 8))))
def test_a_threshold_works_exactly_if_it_is_an_even_float(k, parts):
    statement = statement_of("odd-any-rounding-as-printed", "p=2,E=0", k=k, d=k, parts=parts)
    assert (counterexample(statement, binades=2, cuts=32) is None) == (2 ** (k - 1) % parts == 0)


def test_a_gap_has_at_least_one_part():
    with pytest.raises(InputError, match="at least 1"):
        statement_of("odd-any-rounding-as-printed", "binary32", parts=0)
