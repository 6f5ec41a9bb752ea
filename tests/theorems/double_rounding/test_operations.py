"""Rounding an operation twice, evaluated on tiny formats."""

import pytest

from tests.support.hypotheses import statement_of
from tests.support.search import counterexample


@pytest.mark.parametrize(
    ("operation", "fmt", "binades", "threshold"),
    [
        ("sum", "p=3,E=0", 6, 4),
        ("sum", "radix=4,p=2,E=0", 4, 2),
        ("product", "p=4,E=6", 3, 4),
        ("product", "radix=4,p=2,E=3", 2, 2),
        ("quotient", "p=4,E=6", 2, 4),
        ("quotient", "radix=4,p=2,E=3", 2, 2),
        ("root", "p=5,E=10", 12, 7),
        ("root", "radix=10,p=2,E=4", 8, 3),
    ],
)
def test_the_default_k_is_the_threshold(operation, fmt, binades, threshold):
    name = f"double-rounding-{operation}"
    assert statement_of(name, fmt).claim is statement_of(name, fmt, k=threshold).claim
    assert counterexample(statement_of(name, fmt), binades) is None
    assert counterexample(statement_of(name, fmt, k=threshold - 1), binades) is not None


def test_no_number_of_digits_saves_a_quotient_in_an_odd_radix():
    assert counterexample(statement_of("double-rounding-quotient", "radix=3,p=2,E=3", k=20), 2) is not None
