"""Looking for counterexamples with the evaluator alone."""

import random
from fractions import Fraction
from fpsmt.logic.evaluator import Evaluator
from fpsmt.prover.enumeration import plainest_value


def quick_probe(statement):
    evaluate = Evaluator(statement)
    rng = random.Random(0)
    for _ in range(300):
        inputs = {}
        for name, domain in statement.variables.items():
            value = rng.randint(-9, 9) * Fraction(2) ** rng.choice([0, 0, rng.randint(-60, 60)])
            inputs[name] = value if value in domain else plainest_value(domain)
        yield inputs, evaluate(inputs)


deep_search = quick_probe
