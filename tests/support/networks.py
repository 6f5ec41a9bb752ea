"""Random networks of sums on tiny formats, with claims that enumeration shows to be only just false, or true."""

from fractions import Fraction
from itertools import product
from random import Random

from fpsmt import Format, all_of, rn
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.statement import Statement
from fpsmt.logic.vocabulary import rounded
from fpsmt.numbers.rounding import all_values

# By the number of variables, so that each has a few thousand inputs.
FORMATS = {2: ["p=3,E=0,emax=8", "p=4,E=0,emax=8", "p=5,E=0,emax=6", "p=6,E=0,emax=6"], 3: ["p=2,E=0,emax=5"]}


class Network:
    """Rounded sums and differences of the values so far, some with their error recovered."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        count = random.choice((2, 2, 2, 3))
        self.format = Format(random.choice(FORMATS[count]))
        self.wide = self.format.unbounded
        self.variables = self.format.variables(" ".join("xyz"[:count]))
        x, y = self.variables[:2]
        self.assumptions = random.choice([(), (), (abs(x) >= abs(y),), (rn(x + y, self.wide) == x,), (x >= 0,)])
        self.steps, self._values = [], list(self.variables)
        while len(self.steps) < 4:
            self._grow()

    def _rounded(self, exact):
        mode = self.random.choice(["rn"] * 8 + ["ra", "rz", "ru", "rd", "ro"])
        self.steps.append((exact, value := rounded(mode, exact, self.wide)))
        self._values.append(value)
        return value

    def _grow(self):
        a, b = self.random.sample(self._values[-4:], 2)
        roll = self.random.random()
        if roll < 0.1:
            self._rounded(a + b / 2)
        elif roll < 0.4:
            self._rounded(a - b)
        else:
            total = self._rounded(a + b)
            if roll < 0.8:
                self._rounded(b - self._rounded(total - a))

    def worst_ratio(self, error, scale):
        """The greatest |error| / |scale| over all inputs; None if it is infinite, or there is no input."""
        evaluate = Evaluator(Statement(all_of(error == error, scale == scale), self.assumptions))
        names, worst = [variable.data.name for variable in self.variables], None
        for values in product(all_values(self.format), repeat=len(names)):
            status, found, _ = evaluate(dict(zip(names, values, strict=True)))
            if status == "excluded":
                continue
            if found[error] and not found[scale]:
                return None
            worst = max(worst or 0, abs(found[error] / found[scale]) if found[error] else Fraction(0))
        return worst

    def claims(self):
        """A false statement and a true one. The false one fails only where the error is at its very worst."""
        exact, value = self.random.choice(self.steps[1:])
        error, scale = value - exact, self.random.choice([exact, self.steps[0][1], *self.variables])
        if self.random.random() < 0.4:
            error = error + (self.steps[0][1] - self.steps[0][0])
        worst = self.worst_ratio(error, scale)
        if worst is None:
            return Statement(value == exact if error is value - exact else error == 0, self.assumptions), None
        if not worst:
            return None, Statement(error == 0, self.assumptions)
        just_below = Statement(abs(error) <= worst * Fraction(4095, 4096) * abs(scale), self.assumptions)
        return just_below, Statement(abs(error) <= 4 * worst * abs(scale), self.assumptions)
