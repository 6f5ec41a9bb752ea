from fractions import Fraction
from itertools import product

import pytest

from fpsmt.library import errata, library, library_module, subject_of
from fpsmt.logic.domains import some_value
from fpsmt.logic.evaluator import Evaluator
from tests.support.hypotheses import statement_of

ERRATA = errata()


def assignments(witness, statement):
    """The witness as the evaluator's inputs, once for each way to settle the rounding relations."""
    inputs = {name: some_value(domain) for name, domain in statement.variables.items()}
    for name, value in witness.inputs.items():
        if f"{name}.n" in inputs:
            inputs[f"{name}.n"], inputs[f"{name}.scale"] = Fraction(value[0]), statement.format.power(value[1])
        elif f"{name}.scale" in inputs:
            inputs[f"{name}.scale"] = statement.format.power(value)
        else:
            assert name in inputs, f"the statement has no variable {name}"
            inputs[name] = value[0] * statement.format.power(value[1]) if type(value) is tuple else Fraction(value)
    choices = [name for name in inputs if name.startswith("#")]
    for picks in product(map(Fraction, (0, 1)), repeat=len(choices)):
        yield inputs | dict(zip(choices, picks, strict=True))


def test_the_errata_are_the_statements_that_are_false_as_printed():
    assert set(ERRATA) == {name for name in library() if name.endswith("-as-printed")}


@pytest.mark.parametrize("name", ERRATA)
def test_a_false_statement_has_a_true_repair(name):
    assert (library()[name].expect, library()[ERRATA[name].repair].expect) == ("refuted", "proved")


@pytest.mark.parametrize("name", ERRATA)
def test_the_witness_breaks_the_printed_statement_within_its_side_conditions(name):
    theorem, witness = library()[name], ERRATA[name].witness
    assert not theorem.unmet(theorem.instance(witness.format, witness.parameters))
    evaluator = Evaluator(statement_of(name, witness.format, **witness.parameters))
    inputs = list(assignments(witness, evaluator.statement))
    assert evaluator.admits(inputs[0])
    assert any(evaluator(each).status == "fails" for each in inputs)


def test_a_witness_reads_as_a_sentence():
    witness = library_module("helpers.errata").Witness
    assert (
        str(witness("p=2,E=0", {"x": (3, 0)}, "it fails.", {"k": 1})) == "At p=2,E=0 with k = 1, x = (3, 0): it fails."
    )
    assert str(witness("p=4,E=1", {}, "it fails.")) == "At p=4,E=1: it fails."


@pytest.mark.parametrize("name", ERRATA)
def test_an_erratum_lies_beside_what_it_corrects(name):
    assert name in errata(subject_of(library()[name]))


def test_gaps_and_readings_are_not_called_errors():
    assert {erratum.repair: erratum.kind for erratum in ERRATA.values() if erratum.kind != "error"} == {
        "odd-add-lemma": "gap",
        "axpy-pos": "reading",
        "c3x-correcting-terms": "reading",
    }


def test_the_source_of_a_repair_says_that_it_is_one():
    repairs = [e.repair for e in ERRATA.values() if e.kind == "error" or e.id.startswith("c3x-")]
    assert [name for name in repairs if "repaired" not in library()[name].source] == []
