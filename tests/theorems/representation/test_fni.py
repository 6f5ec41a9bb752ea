"""The unrolled FNI against the recursion of the Coq appendix, run on Python's integers."""

from fractions import Fraction
from itertools import product

import pytest

from fpsmt import Format, integers
from fpsmt.library import library_module
from fpsmt.logic.evaluator import evaluate
from tests.support.hypotheses import assert_hypotheses_matter, statement_of

normalization = library_module("representation.normalization")
FORMATS = [Format("Ni=9,Ns=17,E=1"), Format("radix=3,Ni=27,Ns=5,E=0")]


def fni_aux(v, N, q, radix):
    if q == 0:
        return 0
    return q - 1 if radix ** (q - 1) * v <= radix * N else fni_aux(v, N, q - 1, radix)


@pytest.mark.parametrize("f", FORMATS, ids=str)
def test_the_unrolling_loses_no_step_of_the_recursion(f):
    terms, top = integers("v N q"), max(f.Ni, f.Ns)
    aux, fni = f.power(normalization._fni_aux(*terms, f)), f.power(normalization._fni(*terms[:2], f))
    for v, N, q in product(range(1, top + 3), range(top + 1), (0, 1, 2, 4, 50)):
        inputs = {"v": Fraction(v), "N": Fraction(N), "q": Fraction(q)}
        assert evaluate(aux, inputs) == f.radix ** fni_aux(v, N, q, f.radix)
        assert evaluate(fni, inputs) == f.radix ** max(fni_aux(v, N, N + 2, f.radix) - 1, 0)


@pytest.mark.parametrize("name", ["fni-aux-less", "fni-aux-more", "fni-less"])
def test_the_hypothesis_matters(name):
    assert_hypotheses_matter(statement_of(name, FORMATS[0]))
