"""The fp engine by itself, with no probing, against the evaluator."""

from contextlib import suppress
from fractions import Fraction

import pytest

from fpsmt.errors import InputError
from fpsmt.machine import build as m
from fpsmt.machine import data
from fpsmt.machine.evaluator import Evaluator, Program, some_value
from fpsmt.machine.goals import MachineGoals
from fpsmt.machine.meaning import Undefined
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.types import MODES, REAL, Environment, Float, Integer
from fpsmt.methods.fp.search import solve
from fpsmt.numbers.format import Format
from fpsmt.numbers.layout import layout_of
from fpsmt.solvers.choice import installed
from tests.support.differential import SCALE
from tests.support.machine_claims import FORMATS, Generator, barely_false, edge_data, failing_inputs, has_value, seeded

BINARY = [fmt for fmt in FORMATS if fmt.radix == 2]
HALF, SINGLE = Format("binary16"), Format("binary32")
OTHERS = [Format(name) for name in ("bfloat16", "e4m3", "e5m2", "float8_e4m3fnuz", "binary32", "binary64", "binary80")]


def refutes(statement, solver="auto"):
    """Whether the engine finds a counterexample, which the evaluator must then confirm."""
    answer = solve(MachineGoals(statement).fails, solver)
    if answer.status == "sat":
        inputs = {name: answer.inputs.get(name, some_value(kind)) for name, kind in statement.variables.items()}
        assert Evaluator(statement).admits(inputs)
        assert Evaluator(statement)(inputs).status == "fails"
    return {"sat": True, "unsat": False}[answer.status]


@pytest.mark.parametrize(("solver", "count"), [("auto", 30), ("z3", 4)])
def test_claims_that_are_only_just_false(solver, count):
    decided = 0
    for seed in range(count * SCALE):
        false, true = barely_false(seeded(f"fp {solver} {seed}"), BINARY)
        with suppress(InputError):
            assert refutes(false, solver) or not failing_inputs(false), seed
            assert not refutes(true, solver), seed
            decided += 1
    assert decided >= 0.7 * count * SCALE


def _sample(random, kind):
    if isinstance(kind, Integer):
        return random.choice((kind.low, kind.high, *(random.randint(kind.low, kind.high) for _ in range(3))))
    return random.choice(edge_data(kind.format)) if isinstance(kind, Float) else random.random() < 0.5


def _is(variable, value):
    if isinstance(value, data.Datum) and value.kind == "nan" and layout_of(variable.format):
        return m.eq(m.bits(variable), m.bits(m.float_constant(value, variable.format)))
    return has_value(variable, value)


def check_table(term, random, rows=8, solver="auto"):
    """On some inputs, which the solver cannot fold away, the term has the evaluator's value and no other."""
    probe = MachineStatement(m.same(term, term))
    run, cases, agreements = Program([term], probe.nan_choices), [], []
    for _ in range(rows):
        inputs = {name: _sample(random, kind) for name, kind in probe.variables.items()}
        if not isinstance(value := run(inputs)[term], Undefined):
            cases.append(m.all_of(*(_is(probe.variable(name), inputs[name]) for name in inputs)))
            agreements.append(m.implies(cases[-1], has_value(term, value)))
    assert not refutes(MachineStatement(m.all_of(*agreements), (m.any_of(*cases),)), solver), term
    assert not cases or refutes(MachineStatement(m.not_(agreements[0]), (cases[0],)), solver), term


def test_random_terms_in_the_formats_that_programs_use():
    decided = 0
    for seed in range(25 * SCALE):
        random = seeded(f"fp wide {seed}")
        fmt = random.choice([HALF, HALF, *OTHERS[:4]])
        generator = Generator(random, fmt, [HALF, *OTHERS], edge_data(fmt))
        with suppress(InputError):
            term = random.choice((generator.float, generator.whole, generator.condition))(random.choice((1, 1, 2)))
            if not any(node.op in ("fmod", "remainder") for node in MachineStatement(m.same(term, term)).nodes):
                check_table(term, random)
                decided += 1
    assert decided >= 15 * SCALE


N, WIDE_N = m.variable("n", Integer(-45, 45)), m.variable("n", Integer.of_width(20, signed=True))
OPERATIONS = {
    "add": lambda x, y, z, env: m.add(x, y, env),
    "mul": lambda x, y, z, env: m.mul(x, y, env),
    "div": lambda x, y, z, env: m.div(x, y, env),
    "sqrt": lambda x, y, z, env: m.sqrt(x, env),
    "fma": m.fma,
    "rint": lambda x, y, z, env: m.rint(x, env),
    "fmod": lambda x, y, z, env: m.fmod(x, y, env),
    "remainder": lambda x, y, z, env: m.remainder(x, y, env),
    "ldexp": lambda x, y, z, env: m.ldexp(x, N, env),
    "ldexp by a constant": lambda x, y, z, env: m.ldexp(x, m.number(-3), env),
    "nextafter": lambda x, y, z, env: m.nextafter(x, y),
    "exponent": lambda x, y, z, env: m.exponent(x),
    "from signed": lambda x, y, z, env: m.cast(WIDE_N, x.format, env),
    "from unsigned": lambda x, y, z, env: m.cast(m.wrap(N, Integer.of_width(64)), x.format, env),
    "to signed": lambda x, y, z, env: m.truncated(x, Integer.of_width(2, signed=True)),
    "to unsigned": lambda x, y, z, env: m.truncated(x, Integer.of_width(16)),
    "to half": lambda x, y, z, env: m.cast(x, HALF, env),
    "to single": lambda x, y, z, env: m.cast(x, SINGLE, env),
    "bits": lambda x, y, z, env: m.bits(m.copysign(m.add(x, x, env), y)),
    "from bits": lambda x, y, z, env: m.from_bits(m.bit_xor(m.bits(x), m.number(3)), x.format),
    "exact sum": lambda x, y, z, env: m.exact(m.enter(x) / 3 + m.enter(y) <= abs(m.enter(z))),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_on_edge_values(name):
    """The solver is slow on remainders past binary16, so they have only the formats that it carries."""
    formats = [HALF, Format("e4m3"), *([] if name in ("fmod", "remainder") else OTHERS[:5])]
    for seed in range(2 * SCALE):
        random = seeded(f"fp {name} {seed}")
        fmt = random.choice(formats) if seed else HALF
        env = Environment(random.choice(MODES), flush=random.random() < 0.4)
        check_table(OPERATIONS[name](*(m.variable(letter, fmt) for letter in "xyz"), env), random)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["binary16", "bfloat16", "e4m3", "float8_e5m2fnuz", "e2m1", "tf32"])
def test_casts_at_the_edges_of_the_target(name, mode):
    fmt, x = Format(name), m.variable("x", SINGLE)
    near = [
        d.value + k * fmt.eta / 8 for d in edge_data(fmt) for k in (-5, -4, -3, -2, -1, 0, 1, 4) if abs(d.value) < 2
    ]
    half_step = fmt.power(fmt.emax - fmt.p)
    near += [sign * (fmt.largest + half_step * Fraction(k, 8)) for sign in (1, -1) for k in (-8, 0, 7, 8, 9)]
    inputs = list(dict.fromkeys(m.float_constant(value, SINGLE) for value in near))
    for flush in (False, True):
        term = m.cast(x, fmt, Environment(mode, flush))
        run = Program([term])
        rows = [m.implies(m.same(x, at), has_value(term, run({"x": at.data})[term])) for at in inputs]
        assert not refutes(MachineStatement(m.all_of(*rows)))


@pytest.mark.parametrize("mode", ["rn", "ru"])
def test_a_product_is_flushed_if_only_the_coarse_subnormals_make_it_normal(mode):
    x, y = m.variable("x", HALF), m.variable("y", HALF)
    below_one, least = (m.float_constant(value, HALF) for value in (1 - Fraction(1, 2**11), HALF.least_normal()))
    assumptions = (m.le(below_one, x), m.lt(x, m.number(1)), m.eq(y, least))
    assert not refutes(MachineStatement(m.eq(m.mul(x, y, Environment(mode)), least), assumptions))
    assert not refutes(MachineStatement(m.is_zero(m.mul(x, y, Environment(mode, flush=True))), assumptions))


def _integer_term(random, depth):
    if depth == 0:
        name, kind = random.choice([("a", Integer(0, 255)), ("b", Integer(-128, 127)), ("c", Integer(-3, 40))])
        return m.variable(name, kind) if random.random() < 0.7 else m.number(random.choice((-8, -1, 1, 3, 4, 16, 255)))
    a, b = _integer_term(random, depth - 1), _integer_term(random, random.randrange(depth))
    binary = (m.add, m.sub, m.mul, m.floordiv, m.mod, m.quotient, m.rest, m.bit_and, m.bit_or, m.bit_xor)
    return random.choice(
        [
            *(lambda op=op: op(a, b) for op in binary),
            *(lambda op=op: op(a) for op in (m.neg, m.abs_, m.bit_not)),
            lambda: m.shift_left(a, m.clamp(b, Integer(0, 9))),
            lambda: m.shift_right(a, m.abs_(b)),
            *[lambda: m.wrap(a, Integer.of_width(random.randint(1, 12), random.random() < 0.5))] * 3,
            lambda: m.wrap(a, Integer(5, 12)),
            lambda: m.where(m.lt(a, b), b, a),
        ]
    )()


def test_integers_keep_their_values_at_every_width():
    for seed in range(60 * SCALE):
        random = seeded(f"fp integers {seed}")
        check_table(_integer_term(random, 3), random)


@pytest.mark.parametrize("solver", [name for name in ("bitwuzla", "z3", "cvc5") if installed(name)])
def test_each_solver_gives_models_that_can_be_read(solver):
    x, y, n = m.variable("x", SINGLE), m.variable("y", SINGLE), m.variable("n", Integer(-9, -2))
    for special in edge_data(SINGLE)[:7]:
        wanted = m.all_of(has_value(x, special), m.eq(m.bits(y), m.number(0xFFA00001)), m.lt(n, m.number(-8)))
        assert refutes(MachineStatement(m.not_(wanted)), solver)


@pytest.mark.parametrize("solver", ["auto", "z3"])
def test_quotients_far_out_of_range(solver):
    """SymFPU's exponents once overflowed on these in binary16."""
    x, y = m.variable("x", HALF), m.variable("y", HALF)
    far_apart = (m.le(m.number(256), x), m.isfinite(x), m.lt(m.number(0), y), m.issubnormal(y))
    claim = m.eq(m.div(x, y, Environment("rd")), m.float_constant(HALF.largest, HALF))
    assert not refutes(MachineStatement(claim, far_apart), solver)


@pytest.mark.skipif(not installed("cvc5"), reason="needs cvc5")
def test_cvc5_declines_the_formats_that_it_calls_experimental():
    with pytest.raises(InputError, match="binary32 and binary64"):
        refutes(MachineStatement(m.isnan(m.variable("x", HALF))), "cvc5")


@pytest.mark.parametrize(
    ("variable", "reason"),
    [(m.variable("x", Format("decimal32")), "the format decimal32"), (m.variable("x", REAL), "real variables")],
)
def test_what_it_cannot_take_it_declines(variable, reason):
    with pytest.raises(InputError, match=reason):
        refutes(MachineStatement(m.lt(variable, m.number(1))))
