"""The reductions that `bv` rests on: closing gaps between exponents, and small exponents standing for all."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
import z3

import fpsmt as fp
from fpsmt import Format
from fpsmt.logic.evaluator import Raised, evaluate
from fpsmt.logic.statement import Statement
from fpsmt.methods.bitvector.arithmetic import Number
from fpsmt.methods.bitvector.parts import Part, signed_mantissa
from fpsmt.methods.bitvector.rounder import Rounder
from fpsmt.methods.bitvector.words import Words, constant
from fpsmt.numbers.rounding import round_exactly
from tests.support.differential import SCALE, answer
from tests.support.tables import agrees_with, misses


@pytest.mark.parametrize(
    "text", ["p=1,E=9", "p=2,twos=true,E=9", "p=2,E=-2,subnormals=false", "radix=3,Ni=4,Ns=2,E=9", "radix=10,p=1,E=9"]
)
def test_closing_gaps_changes_no_rounding_of_three_parts(text):
    """On constants the words fold, and each gap is closed as far as those very mantissas allow."""
    fmt, w = Format(text), Words()
    gaps = range(10 if fmt.radix == 2 else 6)
    for mantissas, first, second in product([(1, -1, 1), (1, -1, -1), (-3, 1, 3), (0, 3, -1), (2, -3, 3)], gaps, gaps):
        pairs = list(zip(mantissas, (first + 3 * second, 3 * second, 0), strict=True))
        parts = tuple(Part(w.truth(n < 0), constant(abs(n)), constant(e)) for n, e in pairs)
        rounder = Rounder(w, Number(fmt.radix, parts), fmt)
        exact = Fraction(sum(n * fmt.radix**e for n, e in pairs))
        for mode in ("rn", "ru", "rd"):
            result = rounder.rounded(mode, w.false)
            mantissa = signed_mantissa(w, result)
            assert mantissa.is_constant and result.exponent.is_constant
            assert mantissa.low * fmt.power(result.exponent.low) == round_exactly(exact, fmt, mode).value


def edge_inputs(fmt, random):
    """Mantissas with few or many digits set, at distances around those where a gap is closed."""
    exponent = random.choice([-fmt.E, 1 - fmt.p, 1 - fmt.p, 0])
    inputs = {}
    for name in "xyz":
        negative = random.random() < 0.5
        least, greatest = fmt.mantissa_bounds(negative)
        mantissa = random.choice([least, least + 1, greatest, greatest // 2 + 1, random.randint(least, greatest)])
        distance = random.choice([0, 1, 2, 3]) + fmt.p * random.choice([0, 1, 1, 2])
        inputs[name] = (-1) ** negative * max(mantissa, least) * fmt.power(exponent + distance)
    return inputs


@pytest.mark.parametrize("text", ["binary32", "binary64", "c3x-single", "radix=3,p=5,E=20", "radix=10,p=3,E=20"])
def test_sums_at_real_sizes(text):
    fmt, random = Format(text), Random(text)
    x, y, z = fmt.variables("x y z")
    for term in (fp.rn(x + y, fmt), x - y - fp.rn(x - y, fmt), fp.ro(x - y + z, fmt), fp.floor(x + y)):
        names = Statement(term == term).variables
        samples = [
            {name: inputs[name] for name in names} for inputs in (edge_inputs(fmt, random) for _ in range(6 * SCALE))
        ]
        rows = [(inputs, value) for inputs in samples if not isinstance(value := evaluate(term, inputs), Raised)]
        assert answer("bv", agrees_with(term, rows)).status == "unsat"
        assert answer("bv", misses(term, *rows[0])).status == "sat"


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_unbounded_exponents_against_integer_arithmetic(seed):
    random, fmt = Random(seed), Format("p=2,E=0")
    ours, theirs, peer, conditions = fp.exponents("a b c", fmt), z3.Ints("a b c"), z3.Solver(), []
    for _ in range(3):
        weights, low, width = [random.randint(-4, 4) for _ in ours], random.randint(-30, 30), random.choice([0, 0, 2])
        ours_total, their_total = (sum(k * e for k, e in zip(weights, es, strict=True)) for es in (ours, theirs))
        conditions += [ours_total >= low, ours_total <= low + width]
        peer.add(their_total >= low, their_total <= low + width)
    assert answer("bv", Statement(~fp.all_of(*conditions))).status == str(peer.check())


def test_a_counterexample_far_beyond_every_constant():
    fmt = Format("p=2,E=0")
    x, y, z = fmt.variables("x y z")
    found = answer("bv", Statement(fp.implies((x >= 2**40) & (y >= x**4), z < y**4)))
    assert found.status == "sat"
    assert found.inputs["z"] >= 2**640


def test_a_solution_too_large_to_write_down_is_no_proof():
    a, b, c = fp.exponents("a b c", Format("p=2,E=0"))
    found = answer("bv", Statement(~((a >= 1000) & (b == 64 * a) & (c == 64 * b))))
    assert found.status == "unknown"


def test_an_underflow_far_beyond_every_constant():
    fmt = Format("p=8,E=0")
    (k,), (j,) = fp.exponents("k", fmt), fp.exponents("j", fmt, 500, 501)
    assert answer("bv", Statement(fp.representable(fmt.power(j - k), fmt))).status == "sat"


def test_one_false_conclusion_among_true_ones():
    fmt = Format("p=3,emin=-2,emax=3")
    x, y, z = fmt.variables("x y z")
    true = [fp.rd(x + y, fmt) <= x + y, fp.ru(z * z, fmt) >= 0]
    assert answer("bv", Statement(fp.all_of(*true))).status == "unsat"
    assert answer("bv", Statement(fp.all_of(*true, fp.representable(x / 2, fmt)))).status == "sat"
