"""Seeded random statements over the whole vocabulary. Most are built to be barely true or barely false."""

import operator
from collections import Counter
from fractions import Fraction
from functools import cache
from random import Random

import fpsmt as fp
from fpsmt import Format
from fpsmt.logic.evaluator import Raised, evaluate
from fpsmt.logic.statement import Statement
from tests.support.enumeration import all_inputs, count_inputs

TINY_FORMATS = [
    Format(text)
    for text in (
        "p=1,emin=-4,emax=7",
        "p=2,emin=-2,emax=2",
        "p=2,emin=-1,emax=5",
        "p=3,emin=-1,emax=1",
        "p=2,emin=-2,emax=3,subnormals=false",
        "p=2,twos=true,emin=-1,emax=3",
        "p=2,twos=true,emin=-3,emax=2,subnormals=false",
        "Ni=4,Ns=6,E=1,emax=4",
        "Ni=5,Ns=2,E=-1,emax=5",
        "Ni=1,Ns=7,E=2,emax=2,subnormals=false",
        "radix=3,p=1,emin=-3,emax=3",
        "radix=3,p=2,emin=0,emax=1",
        "radix=3,Ni=4,Ns=7,E=1,emax=2",
        "radix=3,Ni=5,Ns=3,E=2,emax=2,subnormals=false",
        "radix=4,p=1,emin=-2,emax=2",
        "radix=10,p=1,emin=-1,emax=0",
        "radix=10,Ni=3,Ns=12,E=1,emax=1",
    )
]
FUNCTIONS = [fp.rn, fp.ra, fp.ru, fp.rd, fp.rz, fp.ro]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
CONSTANTS = [Fraction(text) for text in "0 1 -1 2 3 1/2 -3/2 1/3 1/10 5/4 -7 1/8 16 2/9".split()]  # noqa: SIM905
MOST_INPUTS = 1200


class Generator:
    """Random terms and claims over a few random variables."""

    def __init__(self, random, formats=TINY_FORMATS, infinite=False):
        self.random, self.formats, self.infinite = random, formats, infinite
        self.format = random.choice(formats).unbounded if infinite else random.choice(formats)
        self.pairs = []
        self.terms = [self.variable(name) for name in "xyz"[: random.choice([1, 2, 2, 2, 3])]]

    def some_format(self):
        fmt = self.format if self.random.random() < 0.8 else self.random.choice(self.formats)
        return fmt.unbounded if self.random.random() < 0.3 else fmt

    def variable(self, name):
        kind = self.random.random()
        if kind < 0.15:
            self.pairs += self.format.pairs(name)
            return self.pairs[-1].value
        if kind < 0.25:
            low, high = sorted(self.random.sample(range(-12, 13), 2))
            return fp.integers(name, low, None if self.infinite else high)[0]
        if kind < 0.3:
            return self.format.power(fp.exponents(name, self.format, None if self.infinite else -3, 4)[0])
        if kind < 0.45 and self.infinite:
            return fp.reals(name)[0]
        return (self.format if kind < 0.9 else self.random.choice(self.formats)).variables(name)[0]

    def rounding(self, argument):
        return self.random.choice([*FUNCTIONS, fp.rn, fp.nearest, fp.faithful])(argument, self.some_format())

    def exact(self, depth):
        """A sum, difference, product or quotient."""
        operation = self.random.choices([operator.add, operator.sub, operator.mul, operator.truediv], [3, 3, 2, 1])[0]
        return operation(self.term(depth), self.term(depth))

    def term(self, depth):
        choice = self.random.choice
        if depth <= 0 or self.random.random() < 0.15:
            return choice(self.terms) if self.random.random() < 0.85 else fp.constant(choice(CONSTANTS))
        makers = [
            (8, lambda: self.rounding(self.exact(depth - 1))),
            (5, lambda: self.exact(depth - 1)),
            (1, lambda: self.rounding(self.term(depth - 1))),
            (1, lambda: self.rounding(fp.sqrt(choice([self.term, self.exact])(depth - 1)))),
            (2, lambda: choice([fp.ulp, fp.succ, fp.pred, fp.flush])(self.term(depth - 1), self.some_format())),
            (3, lambda: choice([abs, operator.neg, fp.floor, fp.ceil, fp.trunc])(self.exact(depth - 1))),
            (1, lambda: choice([fp.min, fp.max])(self.term(depth - 1), self.term(depth - 1))),
            (1, lambda: fp.where(self.claim(depth - 1), self.term(depth - 1), self.term(depth - 1))),
            (1 + 4 * bool(self.pairs), lambda: self.of_pair(depth - 1)),
        ]
        weights, functions = zip(*makers, strict=True)
        self.terms.append(self.random.choices(functions, weights)[0]())  # later terms may share it
        return self.terms[-1]

    def pair(self, depth):
        choice = self.random.choice
        if depth > 0:
            if self.random.random() < 0.3:
                return choice([fp.fopp, fp.fabs])(self.pair(depth - 1))
            return choice([fp.fplus, fp.fminus, fp.fmult])(self.pair(depth - 1), self.pair(depth - 1))
        if self.pairs and self.random.random() < 0.7:
            return choice(self.pairs)
        return fp.normalize(choice(self.terms), self.format)

    def of_pair(self, depth):
        x, y = self.pair(depth), self.pair(0)
        exponent = self.random.choice([x.exponent - y.exponent, 2 * x.exponent + 1, fp.min(x.exponent, y.exponent)])
        return self.random.choice(
            [x.mantissa, self.format.power(exponent), fp.pair_at(y, exponent, self.format).mantissa]
        )

    def claim(self, depth):
        choice = self.random.choice
        makers = [
            (5, lambda: choice(COMPARISONS)(self.term(depth), self.term(depth))),
            (4, lambda: fp.representable(self.exact(depth - 1), self.some_format())),
            (1, lambda: choice(COMPARISONS)(choice([abs, operator.pos])(choice(self.terms)), choice(CONSTANTS))),
            (1, lambda: fp.is_integer(self.term(depth))),
            (1, lambda: fp.finite(self.exact(depth - 1), self.format)),
            (1, lambda: choice([fp.bounded, fp.normal, fp.subnormal, fp.canonical])(self.pair(depth - 1), self.format)),
            (2 * (depth > 0), lambda: choice([fp.all_of, fp.any_of, fp.implies])(*map(self.claim, [depth - 1] * 2))),
        ]
        weights, functions = zip(*makers, strict=True)
        claim = self.random.choices(functions, weights)[0]()
        return ~claim if self.random.random() < 0.4 else claim


def at(inputs, statement):
    """The claim that the variables have those values."""
    return fp.all_of(*(statement.variable(name) == value for name, value in inputs.items()))


def table_of(node, frame):
    """The node's value on each input that raises nothing."""
    rows = [(inputs, evaluate(node, inputs)) for inputs in all_inputs(frame.variables)]
    return [(inputs, value) for inputs, value in rows if not isinstance(value, Raised)]


def _about_term(random, term, frame):
    """Tight bounds, the rarest value, or sampled values: each is true, or false on few inputs."""
    rows = table_of(term, frame)
    counts = Counter(value for _, value in rows)
    if len(counts) < 3:
        return None
    low, high, rarest = min(counts), max(counts), min(counts, key=lambda value: (counts[value], random.random()))
    samples = [
        fp.implies(at(inputs, frame), term == value) for inputs, value in random.sample(rows, min(len(rows), 12))
    ]
    claims = [(low <= term) & (term <= high), term < high, term > low, term != rarest, fp.all_of(*samples)]
    if len(counts) <= 40:
        claims += [fp.any_of(*(term == value for value in counts if value != left_out)) for left_out in (None, rarest)]
    return random.choice(claims)


def _about_claim(random, claim, frame):
    """The claim or its negation, excused on all of its failures or on all but one."""
    rows = table_of(claim, frame)
    usual = 2 * sum(value for _, value in rows) >= len(rows)
    odd = [inputs for inputs, value in rows if value != usual]
    if not odd and random.random() < 0.7:
        return None
    claim = claim if usual else ~claim
    if len(odd) > 24:  # keep to one value of the first variable, so that the excuses stay few
        name, value = next(iter(random.choice(odd).items()))
        odd = [inputs for inputs in odd if inputs[name] == value]
        claim = fp.implies(frame.variable(name) == value, claim)
    random.shuffle(odd)
    excuses = [at(inputs, frame) for inputs in odd[random.randrange(2) :]]
    return fp.any_of(claim, *excuses) if len(excuses) <= 40 else None


@cache
def random_statement(seed, infinite=False):
    """A statement with few enough inputs to enumerate. With `infinite`, most domains are, and a sample is used."""
    random = Random(f"{seed} {infinite}")
    while True:
        generator = Generator(random, infinite=infinite)
        is_term = random.random() < 0.55
        node = generator.term(random.choice([1, 2, 2, 3])) if is_term else generator.claim(random.choice([1, 2]))
        frame = Statement(node == node)
        if not frame.variables or count_inputs(frame.variables) > MOST_INPUTS or len(frame.nodes) > 80:
            continue
        if (claim := (_about_term if is_term else _about_claim)(random, node, frame)) is not None:
            statement = Statement(claim, (generator.claim(0),) if random.random() < 0.2 else ())
            if count_inputs(statement.variables) <= MOST_INPUTS:
                return statement
