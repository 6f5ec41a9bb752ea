"""Sterbenz's theorem and its extensions, evaluated on tiny formats."""

from tests.support.hypotheses import assert_hypotheses_matter, statement_of
from tests.support.search import counterexample


def test_the_form_on_pairs_needs_its_hypotheses_and_equal_bounds():
    assert_hypotheses_matter(statement_of("sterbenz-pair", "p=2,E=1"))
    assert counterexample(statement_of("sterbenz-pair", "Ni=1,Ns=3,E=0"), binades=5) is not None
