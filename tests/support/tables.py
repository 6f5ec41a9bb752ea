"""An operation's whole table of values as one statement, so that a single proof checks an engine on every input."""

import operator
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import fpsmt as fp
from fpsmt import Format, c3x
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.statement import Statement
from tests.support.claims import FUNCTIONS, at, table_of
from tests.support.differential import SCALE, Disagreement, answer


def agrees_with(term, rows):
    """The statement that the term takes the value of each row (inputs, value)."""
    frame, by_value = Statement(term == term), defaultdict(list)
    for inputs, value in rows:
        by_value[value].append(at(inputs, frame))
    return Statement(fp.all_of(*(fp.implies(fp.any_of(*cases), term == value) for value, cases in by_value.items())))


def misses(term, inputs, value, assumptions=()):
    """A statement that is false on that input alone. Hidden from the engines' search for bounds, it takes a solver."""
    return Statement(_counted((term == value) & at(inputs, Statement(term == term))) == 0, assumptions)


@cache
def _statements(term, singled_out, most_rows):
    rows = table_of(term, Statement(term == term))
    chosen = [rows[0], rows[-1], *Random(0).sample(rows[1:-1], len(rows) - 2)]
    reachable = [(misses(term, *row), "sat") for row in chosen[:singled_out]]
    return [(agrees_with(term, chosen[:most_rows]), "unsat"), *reachable]


def check_table(engine, term, singled_out=3, most_rows=None):
    """No input gives a wrong value, and so many inputs (None: all) can be reached, the first and last among them."""
    for statement, expected in _statements(term, singled_out, most_rows):
        if (status := answer(engine, statement).status) != expected:
            raise Disagreement(f"{engine} answers {status}, not {expected}, about {term!r}")


def check_operation(engine, name):
    """On every input. `int` pays for each row with a search, so it gets a sample unless the run is a long one."""
    check_table(engine, OPERATIONS[name](), most_rows=30 * SCALE if engine == "int" else None)


def check_modes(engine, fmt):
    for term in in_every_mode(fmt):
        check_table(engine, term, singled_out=0)


def check_bounds(engine):
    """A hypothesis that bounds a term, in either polarity, leaves the inputs at its edges within reach."""
    f = Format(LOPSIDED)
    (x,), (n,), (k,) = f.variables("x"), fp.integers("n", -9, 9), fp.exponents("k", f, -3, 3)
    bounded = [(x, 3), (x, -2), (abs(x), 4), (-x, 1), (n, Fraction(5, 2)), (k.scale, 2), (fp.ru(n / 2, f.unbounded), 4)]
    for (term, bound), compare, negate in product(bounded, (operator.le, operator.ge), (False, True)):
        hypothesis = ~compare(term, bound) if negate else compare(term, bound)
        rows = [row for row in table_of(term, Statement(hypothesis)) if evaluate(hypothesis, row[0])]
        edge = min(rows, key=lambda row: abs(row[1] - bound))
        if answer(engine, misses(term, *edge, (hypothesis,))).status != "sat":
            raise Disagreement(f"{engine} loses {edge[0]} under {hypothesis!r}")


def _unbounded(fmt):
    return Format(fmt).unbounded


@cache
def in_every_mode(fmt):
    """The ulp and each rounding of every half of a subnormal step, through the lowest binades."""
    f = _unbounded(fmt)
    reach = 2 * max(f.Ni, f.Ns) + 4 * f.radix + 4  # two values into the second binade
    (n,) = fp.integers("n", -reach, reach)
    return [rounding(n * f.eta / 2, f) for rounding in (*FUNCTIONS, fp.nearest, fp.faithful, fp.ulp)]


def _binary(fmt, operation, other=None):
    (x,), (y,) = Format(fmt).variables("x"), Format(other or fmt).variables("y")
    return operation(x, y, _unbounded(fmt))


def _of_pair(operation):
    f = Format("p=2,emin=0,emax=3")
    return operation(*f.pairs("x"), *fp.exponents("k", f, -2, 2), f)


def _counted(claim):
    return fp.where(claim, 1, 0)


def _subtracted_by_a_circuit(x, y, f):
    datapath = c3x.Datapath.for_format(Format("p=2,twos=true,emin=-1,emax=1,subnormals=false"), guard_bits=1)
    return datapath.rnd(datapath.subf(x, y))


WIDE, TWOS, TERNARY = "p=2,emin=-3,emax=4", "p=2,twos=true,emin=-2,emax=3", "radix=3,p=1,emin=-2,emax=3"
SMALL, LOPSIDED, DECIMAL = "p=2,emin=-1,emax=2", "Ni=4,Ns=6,E=1,emax=3", "radix=10,Ni=2,Ns=3,E=1,emax=2"
FLUSHED = "p=2,twos=true,emin=-2,emax=2,subnormals=false"
OPERATIONS = {
    "sum": lambda: _binary(WIDE, lambda x, y, f: fp.rn(x + y, f)),
    "sum upward": lambda: _binary(WIDE, lambda x, y, f: fp.ru(x + y, f)),
    "twos difference": lambda: _binary(TWOS, lambda x, y, f: fp.rn(x - y, f)),
    "flushed difference": lambda: _binary(FLUSHED, lambda x, y, f: fp.ro(-x - y, f)),
    "ternary sum": lambda: _binary(TERNARY, lambda x, y, f: fp.ra(x + y, f)),
    "decimal sum": lambda: _binary(DECIMAL, lambda x, y, f: fp.rn(x + y, f)),
    "error of a sum": lambda: _binary(WIDE, lambda x, y, f: x + y - fp.rn(x + y, f)),
    "twos error of a sum": lambda: _binary(TWOS, lambda x, y, f: fp.ra(x + y, f) - y - x),
    "lopsided error of a sum": lambda: _binary(LOPSIDED, lambda x, y, f: x + y - fp.rn(x + y, f)),
    "three terms": lambda: _binary("p=1,emin=-7,emax=7", lambda x, y, f: fp.ru(x * y + x - y, f)),
    "product": lambda: _binary("p=2,emin=-4,emax=0", lambda x, y, f: fp.ru(x * y, f)),
    "twos product": lambda: _binary(FLUSHED, lambda x, y, f: fp.rn(x * y, f)),
    "quotient": lambda: _binary("p=3,emin=0,emax=1", lambda x, y, f: fp.ro(x / y, f)),
    "lopsided quotient": lambda: _binary(LOPSIDED, lambda x, y, f: fp.rn(x / y, f)),
    "root": lambda: fp.ru(fp.sqrt(*Format("p=4,emin=-2,emax=3").variables("x")), _unbounded("p=4,E=5")),
    "ternary root": lambda: _binary(TERNARY, lambda x, y, f: fp.rn(fp.sqrt(x + y), f)),
    "floor": lambda: _binary(WIDE, lambda x, y, f: fp.floor(x + y)),
    "integer": lambda: _binary(
        WIDE, lambda x, y, f: _counted(fp.is_integer(x - y)) + 2 * _counted(fp.is_integer(x / 3))
    ),
    "floor of a quotient": lambda: _binary(SMALL, lambda x, y, f: fp.floor(x / y)),
    "order": lambda: _binary(TWOS, lambda x, y, f: _counted(x < y) + 2 * _counted(abs(x) <= -y)),
    "order of a sum": lambda: _binary(WIDE, lambda x, y, f: _counted(x + y < -2) + 2 * _counted(y <= x - y)),
    "representable": lambda: _binary(LOPSIDED, lambda x, y, f: _counted(fp.representable(x - y / 3, f))),
    "two radices": lambda: _binary(DECIMAL, lambda x, y, f: fp.rn(x - y + Fraction(1, 7), f), SMALL),
    "related radices": lambda: _binary("radix=4,p=1,emin=-1,emax=1", lambda x, y, f: fp.rd(x + y, f), SMALL),
    "widening": lambda: _binary(FLUSHED, lambda x, y, f: fp.max(fp.rz(x, "p=4,twos=true,E=6"), y)),
    "exact product": lambda: _binary(SMALL, lambda x, y, f: fp.rn(fp.ru(x * y, "p=5,E=4") - fp.rd(x, "p=5,E=1"), f)),
    "pair": lambda: _of_pair(lambda x, k, f: fp.pair_at(x, fp.min(x.exponent, 2 * k), f).mantissa),
    "circuit": lambda: _binary(SMALL, _subtracted_by_a_circuit, "p=3,emin=-1,emax=0"),
}
