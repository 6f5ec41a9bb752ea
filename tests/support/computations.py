"""Random computations in tiny formats, and their errors at every input, found without the analysis."""

from fractions import Fraction
from itertools import product
from random import Random

import fpsmt
from fpsmt import Format, constant
from fpsmt.bounding.question import Question
from fpsmt.logic.vocabulary import rounded
from fpsmt.numbers.rounding import all_values
from fpsmt.readers.computation import Computation

FORMATS = [
    "p=4,emin=-3,emax=9",
    "p=5,emin=-2,emax=12",
    "p=3,emin=-2,emax=12",
    "radix=3,p=2,emin=-2,emax=6",
    "p=4,emin=-1,emax=9,subnormals=false",
    "radix=10,p=1,emin=-1,emax=4",
    "p=6,emin=-9,emax=14",
]
LITERALS = [Fraction(n) for n in (1, 2, 3, "1/2", "1/4", "0.3", "1.7", "-0.9")]
MODES = ["rn"] * 7 + ["ra", "ru", "rd", "rz", "ro"]


class Builder:
    def __init__(self, random, fmt, inputs):
        self.random, self.fmt, self.mode, self.made = random, fmt, random.choice(MODES), list(inputs)

    def rounded(self, term):
        chance = self.random.random()
        result = term if chance < 0.08 else rounded(self.mode, term, self.fmt)
        return fpsmt.flush(result, self.fmt) if chance > 0.96 else result

    def term(self, depth):
        random = self.random
        if depth == 0:
            return (
                random.choice(self.made) if random.random() < 0.75 else self.rounded(constant(random.choice(LITERALS)))
            )
        a, b = self.term(depth - 1), self.term(random.randrange(depth))
        made = random.choice(
            [
                *[lambda: self.rounded(a + b), lambda: self.rounded(a - b), lambda: self.rounded(a * b)] * 3,
                lambda: self.rounded(a / b),
                lambda: self.rounded(a / self.rounded(self.rounded(b * b) + 1)),
                lambda: rounded(self.mode, fpsmt.sqrt(abs(a)), self.fmt),
                lambda: self.rounded(a * b + self.term(0)),
                lambda: self.rounded(a * Fraction(13, 10) + b / 700),
                lambda: random.choice([abs, fpsmt.floor, lambda t: -t])(a),
                lambda: random.choice([fpsmt.min, fpsmt.max])(a, b),
                lambda: fpsmt.where(a < self.term(0), b, self.term(depth - 1)),
            ]
        )()
        self.made.append(made)
        return made


def random_question(seed):
    """A question, and the inputs of its box."""
    random = Random(seed)
    fmt = Format(FORMATS[seed % len(FORMATS)])
    inputs = fmt.variables("x y")[: random.choice([1, 1, 2])]
    values, assumptions, ranges = [v for v in all_values(fmt) if abs(v) <= 20], [], []
    for variable in inputs:
        length = random.choice([4, 12, 40] if len(inputs) == 1 else [3, 7])
        start = random.randrange(max(len(values) - length, 1))
        ranges.append(stretch := values[start : start + length])
        assumptions += [stretch[0] <= variable, variable <= stretch[-1]]
    if len(inputs) == 2 and random.random() < 0.4:
        assumptions.append(inputs[0] + inputs[1] >= sum(map(random.choice, ranges)))
    builder = Builder(random, fmt, inputs)
    value = builder.term(random.choice([1, 2, 2, 3]))
    reference = None
    if random.random() < 0.2:
        x = inputs[0]
        reference = random.choice([x * x / 3 + inputs[-1], fpsmt.sqrt(abs(x)) + 1, 1 / (x * x + 1), builder.term(1)])
    computation = Computation(f"seed {seed}", value, inputs, tuple(assumptions), fmt, reference)
    question = Question(computation, random.choice(["abs", "abs", "rel", "ulp"]))
    return question, [dict(zip(inputs, point, strict=True)) for point in product(*ranges)]


def errors(question, points):
    """Each input that meets the assumptions, with its replay."""
    replays = [(point, question.replay({node.data.name: v for node, v in point.items()})) for point in points]
    return [(point, replay) for point, replay in replays if replay]
