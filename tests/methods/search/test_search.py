import pickle
from fractions import Fraction
from itertools import chain, islice, product

import pytest

from fpsmt import Format, exponents, faithful, implies, integers, reals, representable, rn, sqrt, unbounded_pairs
from fpsmt.library import find_theorem
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.statement import Statement
from fpsmt.methods.search.clues import Clues
from fpsmt.methods.search.explorer import Explorer
from fpsmt.methods.search.lattice import least_residue
from fpsmt.methods.search.miniature import Miniature
from fpsmt.methods.search.shrinking import shrink
from fpsmt.methods.search.trials import deep_search, quick_probe, scaled_up
from fpsmt.prover.tasks import theorem_tasks

ONE_BINADE = "1 <= a < 2 and 1 <= b < 2"
FAST_TWO_SUM = "s = rn(a + b); z = rn(s - a); s + rn(b - z) == a + b"
DIVISION = "q = rn(a*y); r = rn(a - b*q); rn(q + r*y) == rn(a/b)"
# Each is false at binary64, unless it names a format, and most are false on very few inputs.
FALSE_CLAIMS = [
    ("rn(rn(a + b, binary80)) == rn(a + b)", "True"),
    ("rn(rn(a + b, Format(p=106, E=5000))) == rn(a + b)", "True"),
    ("rn(rn(a * b, Format(p=104, E=5000))) == rn(a * b)", ONE_BINADE),
    ("rn(rn(a / b, Format(p=105, E=5000))) == rn(a / b)", ONE_BINADE),
    ("rn(rn(sqrt(a), Format(p=107, E=5000))) == rn(sqrt(a))", "True"),
    ("rn(rn(sqrt(a), binary80)) == rn(sqrt(a))", "1.3 < a < 1.7"),
    ("rn(rn(a*b + c, binary128)) == rn(a*b + c)", "True"),
    ("rn(rn(n, binary64), binary32) == rn(n, binary32)", "True"),
    ("rn(ro(x, Format(p=54, E=1080))) == rn(x)", "True"),
    ("rn(rn(a, Format(radix=10, p=16, E=400))) == a", "True"),
    (FAST_TWO_SUM, "2*abs(a) >= abs(b)"),
    (FAST_TWO_SUM.replace("rn", "ru"), "abs(a) >= abs(b)"),
    ("p = rn(a*b); representable(a*b - p)", "abs(p) >= 2**-970"),
    ("r = rn(sqrt(a)); representable(a - r*r)", "a >= 2**-975"),
    ("rn(a * rn(1/a)) == 1", "1 <= a <= 2"),
    (f"y = rz(1/b); {DIVISION}", ONE_BINADE),
    ("rn(a + rn(c*rn(b - a))) <= b", "a <= b and 0 <= c <= 1"),
    ("rn(a / rn(a + 1)) <= rn(b / rn(b + 1))", "0 <= a <= b"),
    ("floor(rn(a + 0.5)) == floor(a + 0.5)", "0 <= a <= 2**40"),
    ("floor(rn(a / b)) == floor(a / b)", "1 <= b <= a <= 1000"),
    ("implies(a != b, flush(rn(a - b)) != 0)", "min(abs(a), abs(b)) >= 2**-1000"),
    ("abs(rn(rn(a + b) + c) - (a + b + c)) <= 1.99 * 2**-53 * (abs(a) + abs(b) + abs(c))", "True"),
    ("abs(rn(a*b) - a*b) <= 0.999999 * 2**-53 * abs(a*b)", ONE_BINADE),
    ("rn(a * (1 - 2**-53)) == pred(a)", "a >= 2**-1022"),
    ("s = rn(a + b); v = rn(s + c); rn(v + rn(a + b + c - v)) == rn(a + b + c)", "True"),
    ("rn(a / rn(sqrt(rn(rn(a*a) + rn(b*b))))) <= 1", "True"),
    ("a*a != 1522756", "True"),
]


def first_failure(trials):
    return next((inputs for inputs, evaluation in trials if evaluation.status == "fails"), None)


@pytest.mark.parametrize(("claim", "assumption"), FALSE_CLAIMS)
def test_a_false_claim_falls_to_search_and_stays_false_as_it_shrinks(task, claim, assumption):
    statement = task(claim, "a,b,c x:real n:int64", "binary64", [assumption]).statement
    found = first_failure(islice(chain(quick_probe(statement), deep_search(statement)), 30_000))
    assert found is not None
    evaluate = Evaluator(statement)
    for inputs in (found, *shrink(statement, found)):
        assert evaluate.admits(inputs) and evaluate(inputs).status == "fails"


@pytest.mark.parametrize(
    "name",
    ["binary32", "decimal32", "c3x-short", "float8_e4m3fn", "Ni=12,Ns=40,E=0", "radix=3,p=1,E=-4", "p=1,emin=0,emax=0"],
)
def test_every_trial_is_within_the_domains_and_the_same_on_every_run(name):
    f = Format(name)
    (a,), (x,), (y,), (z,) = f.variables("a"), f.pairs("x"), unbounded_pairs("y", f), reals("z")
    (n,), (k,) = integers("n", -70, -3), exponents("k", f, 2, 4)
    claim = implies(
        x.exponent <= y.exponent, representable(faithful(a * x + z / n, f) - rn(sqrt(y * f.power(k)), f), f)
    )
    statement = Statement(claim)
    trials = [inputs for inputs, _ in Explorer(statement, seed=3).walk(150)]
    assert all(map(Evaluator(statement).admits, trials))
    assert trials == [inputs for inputs, _ in Explorer(statement, seed=3).walk(150)]


def test_search_reaches_pairs_that_are_not_canonical():
    f = Format("binary64")
    x, y = f.pairs("x y")
    statement = Statement(implies((x == y) & (x != 0), x.exponent == y.exponent))
    assert first_failure(islice(deep_search(statement), 5000))


def test_a_defined_pair_is_tried_at_other_exponents_of_its_cohort():
    f = Format("radix=10,p=4,E=9")
    (x,), (t,) = f.variables("x"), f.pairs("t")
    moves = Explorer(Statement(implies(t == x, t.exponent <= 0)), seed=0).moves
    others = moves.rewritings({"x": Fraction(70), "t.n": Fraction(70), "t.scale": Fraction(1)})
    assert [(inputs["t.n"], inputs["t.n"] * inputs["t.scale"]) for inputs in others] == [(7000, 70), (700, 70), (7, 70)]


@pytest.mark.parametrize("fmt", ["p=24,E=149", "radix=4,p=12,E=75", "radix=10,p=16,E=398"])
def test_search_finds_a_cancellation_against_a_pair_that_is_not_canonical(fmt):
    statement = theorem_tasks(find_theorem("axpy-pos-as-printed"), fmt)[0].statement
    assert first_failure(islice(deep_search(statement), 10_000))


def test_a_statement_is_searched_alike_after_a_trip_to_another_machine():
    statement = theorem_tasks(find_theorem("axpy-pos-as-printed"))[0].statement
    walks = [islice(deep_search(s), 100) for s in (statement, pickle.loads(pickle.dumps(statement)))]
    assert [trial.inputs for trial in walks[0]] == [trial.inputs for trial in walks[1]]


def test_the_least_residue_is_that_of_trying_every_step():
    for modulus, count in product((1, 2, 12, 31, 64), (1, 2, 7, 100)):
        for step, offset in product(range(-modulus, modulus), range(modulus)):
            best = min(range(count), key=lambda x: (step * x + offset) % modulus)
            assert least_residue(step, offset, modulus, count) == best


def test_a_miniature_keeps_the_relations_between_precisions_and_constants(task):
    statement = task("rn(rn(a, Format(p=108, E=2000))) <= 2**-53", "a", "binary64").statement
    small = Miniature(statement, Clues(statement), 5).statement
    assert [node.data.format.p for node in small.nodes if node.op == "round"] == [12, 5]
    assert [node.data for node in small.nodes if node.op == "const"] == [Fraction(1, 32)]


def test_failures_of_a_miniature_scale_up(task):
    statement = task("rn(rn(a*b + c, Format(p=115, E=5000))) == rn(a*b + c)", "a,b,c", "binary64").statement
    assert first_failure(chain.from_iterable(scaled_up(statement, Explorer(statement, 0), turn) for turn in range(20)))


@pytest.mark.parametrize(
    ("claim", "start", "plainest"),
    [
        ("a + b != 0 or a == 0", (-12345 * 2**900, 12345 * 2**900), (1, -1)),  # only together can they move
        ("a*b != 1", (2**-900, 2**900), (1, 1)),
        ("rn(a/2) == a/2 or b == 0", (-(2**40 + 5) * 2.0**-1074, 3.0**30), (2**-1074, 1)),
    ],
)
def test_shrinking_leaves_few_digits_and_small_exponents(task, claim, start, plainest):
    statement = task(claim, fmt="binary64").statement
    *_, last = shrink(statement, dict(zip("ab", map(Fraction, start), strict=True)))
    assert sorted(last.values()) == sorted(map(Fraction, plainest))
