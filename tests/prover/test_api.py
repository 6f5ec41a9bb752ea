import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

from fpsmt import (
    Counterexample,
    Format,
    InputError,
    exponents,
    faithful,
    implies,
    named,
    prove,
    representable,
    rn,
    sqrt,
    succ,
    theorem,
    where,
)
from fpsmt.logic.statement import Statement
from fpsmt.numbers.rounding import Root
from fpsmt.prover.tasks import theorem_tasks

F = Format("p=3,emin=-2,emax=4")
a, b = F.variables("a b")


@theorem(formats=["binary32", ("binary64", {"k": 1})], requires={"radix 2": lambda f: f.radix == 2})
def subtracts_exactly(f, k=2):
    x, y = f.variables("x y")
    return implies((y <= k * x) & (x <= k * y), representable(x - y))


def steps(claim, **inputs):
    return Counterexample(Statement(claim, format=F), {k: Fraction(v) for k, v in inputs.items()}).steps


def test_only_a_proof_is_true():
    assert prove("sterbenz", "binary16")
    assert not prove(rn(a + b) == a + b)
    assert not prove(a == 1, assume=[a < b, b < a])


def test_a_theorem_is_decided_at_its_first_instance_unless_told_otherwise():
    result = prove(subtracts_exactly)
    assert (result.theorem, result.format, result.expected) == ("subtracts-exactly", "binary32", "proved")
    other = prove(subtracts_exactly, "decimal32", parameters={"k": 30})
    assert (other.verdict, other.expected, other.unmet, other.parameters) == ("refuted", None, ("radix 2",), {"k": 30})


def test_assumptions_restrict_the_inputs():
    assert prove(rn(a - b) == a - b, assume=(b <= 2 * a) & (a <= 2 * b))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"engine": "liner"}, "did you mean 'linear'"),
        ({"solver": "z4"}, "did you mean 'z3'"),
        ({"timeout": float("nan")}, "positive number"),
        ({"timeout": "5"}, "positive number"),
        ({"jobs": 0}, "at least 1"),
        ({"strict": "no"}, "True or False"),
        ({"assume": [a]}, "expected a condition"),
        ({"parameters": {"k": 1}}, "only a theorem"),
        ({"subject": "sterbens"}, "did you mean 'sterbenz'"),
        ({"subject": "a <= b"}, "fpsmt check"),
        ({"subject": a + b}, "expected a condition"),
        ({"subject": lambda f: True}, "@theorem"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        prove(**{"subject": a <= b, **arguments})


def test_tasks_cover_the_declared_instances_and_survive_pickling():
    tasks = pickle.loads(pickle.dumps(theorem_tasks(subtracts_exactly)))
    assert [(t.format, t.parameters, t.expected) for t in tasks] == [
        ("binary32", {"k": 2}, "proved"),
        ("binary64", {"k": 1}, "proved"),
    ]
    assert [t.expected for t in theorem_tasks(subtracts_exactly, parameters={"k": 1})] == [None, "proved"]


def test_inputs_are_the_users_variables():
    (x,), (k,) = F.pairs("x"), exponents("k", F, 0, 5)
    example = prove(implies((x == 6) & (x.exponent == 1) & (k == 3), faithful(x + F.power(k) / 8) == 0)).counterexample
    assert (example.inputs, example.pairs) == ({"k": 3, "x": 6}, {"x": (3, 1)})


def test_a_step_tells_the_whole_rounding():
    (step,) = steps(named("s", rn(a + b)) == a + b, a=4, b="1/2")
    assert (step.name, step.text, step.exact, step.value) == ("s", "rn(a + b)", Fraction(9, 2), 4)
    assert (step.mode, step.format, step.direction, step.tie, step.neighbours) == ("rn", F, "down", True, (4, 5))


def test_steps_follow_the_branches_taken():
    claim = (where(a < b, rn(a / 3), rn(b / 5)) > 100) & (rn(a / 7) > 0)
    assert [step.text for step in steps(claim, a=1, b=2)] == ["rn(a/3)"]
    assert [step.text for step in steps(claim, a=2, b=1)] == ["rn(b/5)"]


def test_steps_show_what_the_user_wrote():
    found = steps(named("d", succ(a) - a) == rn(sqrt(b)), a=1, b=2)
    assert [(step.name, step.mode) for step in found] == [("succ(a)", None), ("d", None), ("rn(sqrt(b))", "rn")]
    assert found[2].exact == Root(Fraction(2))


def test_the_step_that_overflows_is_the_last():
    (step,) = steps(rn(rn(a * b) / 8) > 0, a=8, b=8)
    assert (step.value, step.overflow) == (64, True)


def test_threads_can_prove_at_once_from_a_cold_start():
    program = (
        "from concurrent.futures import ThreadPoolExecutor; from fpsmt import prove, binary16, binary32\n"
        "claims = [(abs(x) >= x) for f in (binary16, binary32) for x in f.variables('x y')]\n"
        "assert all(ThreadPoolExecutor(4).map(prove, claims))"
    )
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300)
