"""A library theorem at a tiny format, judged by evaluation alone."""

from fpsmt.library import find_theorem
from tests.support.search import counterexample

COARSE = ("odd-rounding-mode", "faithful-count")  # so many variables that the reals must be few


def each_instance(rows):
    """Rows of ("id id", formats, parameters), as one (id, format, parameters) for each id and format."""
    return [(name, fmt, parameters) for names, formats, parameters in rows for name in names.split() for fmt in formats]


def _statement_expected(verdict, name, fmt, parameters):
    theorem = find_theorem(name)
    instance = theorem.instance(fmt, parameters)
    assert theorem.expect == verdict
    assert not theorem.unmet(instance)
    return theorem.statement(instance)


def assert_true_at(name, fmt, parameters):
    statement = _statement_expected("proved", name, fmt, parameters)
    binades = 6 if name.startswith("odd-sum") else 3
    assert counterexample(statement, binades, cuts=2 if name in COARSE else 8) is None


def assert_false_at(name, fmt, parameters):
    assert counterexample(_statement_expected("refuted", name, fmt, parameters), cuts=8) is not None
