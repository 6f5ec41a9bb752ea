"""Each operation's formula against the emulator, on values: operands that no word holds included."""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fpsmt import reals
from fpsmt.c3x.circuit import Output
from fpsmt.c3x.design import FLAGS, OPERATIONS, Design
from fpsmt.logic.evaluator import evaluate
from fpsmt.numbers.rounding import all_values
from tests.support.c3x import VARIANT_IDS, VARIANTS, operand_words

every_variant = pytest.mark.parametrize(("operation", "switches"), VARIANTS, ids=VARIANT_IDS)


@cache
def agreement(design, operation, fmt=None):
    """A check of the result and of every flag. They are packed into one number, so that one evaluation serves."""
    operands = (fmt.variables if fmt else reals)("a b")[: OPERATIONS[operation].arity]
    outputs = [Output(design, operation, output) for output in ("result", *FLAGS)]
    weights = [1, *(4**k << 130 for k in range(len(FLAGS)))]
    formula = sum(weight * output.as_term(operands) for weight, output in zip(weights, outputs, strict=True))

    def check(values):
        emulated = sum(weight * output.evaluate(values) for weight, output in zip(weights, outputs, strict=True))
        assert evaluate(formula, dict(zip("ab", values, strict=False))) == emulated, values

    return check


@every_variant
def test_every_value_of_a_miniature(operation, switches):
    signature = OPERATIONS[operation]
    e, f, g = (3, 3, 2) if signature.arity == 1 else (2, 1, 0)  # test_engines.py has a solver cover a larger one
    design = Design(exponent_bits=e, fraction_bits=f, guard_bits=g, **switches)
    source = design.layout(signature.source).format
    check = agreement(design, operation, source)
    for values in product(all_values(source), repeat=signature.arity):
        check(values)


@every_variant
@settings(max_examples=60)
@given(data=st.data())
def test_full_width(operation, switches, data):
    design, signature = Design(**switches), OPERATIONS[operation]
    source = design.layout(signature.source)
    factors = st.sampled_from([1, 1, 1, 1, -1, Fraction(1, 3), Fraction(-1, 2**40), 2**20])
    values = [source.value(word) * data.draw(factors) for word in data.draw(operand_words(source, signature.arity))]
    agreement(design, operation)(values)


@every_variant
@settings(max_examples=40)
@given(data=st.data())
def test_single_variables_which_need_no_loading(operation, switches, data):
    design, signature = Design(**switches), OPERATIONS[operation]
    layout = design.layout("short" if signature.source == "short" else "single")
    agreement(design, operation, layout.format)(
        list(map(layout.value, data.draw(operand_words(layout, signature.arity))))
    )
