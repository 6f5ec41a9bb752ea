import fnmatch
from xml.etree import ElementTree

import pytest

HEAD = """
import pytest
from fpsmt import Format, implies, representable, rn, theorem

def doubling(f, k=1):
    (x,) = f.variables("x")
    return rn(x * 2**k) == x * 2**k

def halving(f):
    (x,) = f.variables("x")
    return rn(x / 2) == x / 2
"""
BOTH = """
@theorem(formats=["p=3,emin=-1,emax=3", ("e5m2", {"k": 2})])
def test_doubling(f: Format, k=1):
    return doubling(f, k)

@theorem(formats=["binary32"])
def test_halving(f):
    return halving(f)

@theorem
def not_a_test(f):
    return False
"""


@pytest.fixture
def run(pytester):
    """pytest on a file with those theorems, in a process of its own, as a user would run it."""

    def run(body, *options):
        pytester.makepyfile(test_mine=HEAD + body)
        return pytester.runpytest_subprocess("-v", "-p", "no:hypothesispytest", *options)

    return run


def test_one_test_for_each_instance(run, pytester):
    result = run(BOTH, "--junitxml=report.xml", "--strict-markers", "-Werror")
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(
        [
            "*::test_doubling?p=3,emin=-1,emax=3-k=1? PASSED*",
            "*::test_doubling?float8_e5m2-k=2? PASSED assuming no overflow*",
            "refuted, but expected to be proved: x = *2^-149",
            "REFUTED*",
            "fpsmt: 2 passed assuming no overflow; --fpsmt-strict assumes nothing",
        ]
    )
    cases = {case.get("name"): case for case in ElementTree.parse(pytester.path / "report.xml").iter("testcase")}
    assert "2^-149" in cases["test_halving[binary32]"].find("failure").text
    assert cases["test_halving[binary32]"].find("properties/property").get("value") == "refuted"


def test_selection_and_xdist(run):
    run(BOTH, "-k", "e5m2 or binary32", "-n", "2").assert_outcomes(passed=1, failed=1)


def test_expect_and_allow(run):
    body = """
test_false_as_expected = theorem(formats="half", expect="refuted")(halving)
test_true_after_all = theorem(formats="e5m2", expect="refuted")(doubling)

def never(f):
    (x,) = f.variables("x")
    return implies((x < 0) & (x > 1), x == 2)

test_vacuous = theorem(formats="e5m2")(never)
test_vacuous_allowed = theorem(formats="e5m2", allow=["vacuous"])(never)
test_allowing_hides_no_refutation = theorem(formats="half", allow=["unknown", "bounded", "vacuous"])(halving)
"""
    result = run(body)
    result.assert_outcomes(passed=2, failed=3)
    result.stdout.fnmatch_lines(["*false_as_expected* PASSED*", "*vacuous_allowed* PASSED*"])
    result.stdout.fnmatch_lines(["proved, but expected to be refuted", "vacuous, but *allow=*"])


def test_marks_classes_and_fixtures(run):
    body = """
@pytest.mark.skip(reason="above")
@theorem
def test_marked_above(f):
    return False

@theorem(formats="half")
@pytest.mark.xfail(strict=True)
def test_marked_below(f):
    return halving(f)

@pytest.fixture
def shift():
    return 2

@pytest.mark.parametrize("k", [0, -1])
@theorem(formats="e5m2")
def test_parametrized(f, shift, k=0):
    return doubling(f, k) & doubling(f, shift)

@theorem(formats="e5m2")
def test_built_on_another(f):
    return test_parametrized(f, 1)

class TestInside:
    k = 1

    @theorem(formats="e5m2")
    def test_method(self, f):
        return doubling(f, self.k)

    @staticmethod
    @theorem(formats="e5m2")
    def test_static(f):
        return doubling(f)

    @pytest.mark.fpsmt(strict=True)
    @theorem(formats="e5m2")
    def test_overflow(self, f):
        return doubling(f)

class TestHeir(TestInside):
    k = -1
"""
    result = run(body, "--strict-markers")
    result.assert_outcomes(passed=5, failed=4, skipped=1, xfailed=1)
    result.stdout.fnmatch_lines(["*parametrized?float8_e5m2--1? FAILED*", "*TestHeir::test_method* FAILED*"])


def test_class_methods_marks_on_classes_and_unittest(run):
    body = """
import unittest

@pytest.mark.parametrize("k", [1, -1])
class TestVaried:
    shift = 0

    @classmethod
    @theorem(formats="e5m2")
    def test_parameter(cls, f, k=0):
        return doubling(f, k + cls.shift)

    @theorem(formats="e5m2")
    def test_argument(self, f, k):
        return doubling(f, k)

class Old(unittest.TestCase):
    def setUp(self):
        self.k = 1

    @theorem(formats=["e5m2", "half"])
    def test_true(self, f):
        return doubling(f, self.k)

    @theorem(formats=["e5m2"])
    @pytest.mark.fpsmt(strict=True)
    def test_overflow(self, f):
        return doubling(f)

    @classmethod
    @theorem(formats=["e5m2"])
    def test_false(cls, f):
        return halving(f)
"""
    result = run(body)
    result.assert_outcomes(passed=3, failed=4)
    result.stdout.fnmatch_lines(["*test_parameter?float8_e5m2-1? PASSED*", "*Old::test_true PASSED*"])
    assert result.stdout.str().partition("short test summary")[0].count("\nREFUTED") == 4  # which CI=true repeats


CLAIM = "mode ieee\nformat binary16\nvar x\n"


def test_claim_files(run, pytester):
    pytester.makefile(
        ".claim",
        true=CLAIM + "same(x * 1, x)",
        false=CLAIM + "x == x",
        false_as_expected="expect refuted\n" + CLAIM + "x == x",
        overflow="mode strict\nformat binary16\nvar x\nrn(2*x) == 2*x",
        unrounded="format binary16\nvar x, y\nx + y - y == x",
        mistyped=CLAIM + "x == y",
        insurance="format json\nvar policy = 7;\nmode strictly ours",
    )
    result = run("test_machine = theorem(formats='e5m2')(lambda f: (x := f.ieee('x')[0]) - x == 0)")
    result.assert_outcomes(passed=3, failed=4)
    for line in (
        "*to be proved: x = nan",
        "*mistyped.claim*",
        "overflow: *",
        "fpsmt: warning: unrounded.claim*--ieee*",
    ):
        assert fnmatch.filter(map(str.strip, result.outlines), line), line
    run("", "insurance.claim").assert_outcomes(failed=1)


def test_c_claims(run, pytester):
    pytest.importorskip("clang.cindex")
    claims = "int claim_true(float x) { return !(x < x); }\nint claim_false(float x) { return x + STEP != x; }"
    others = "int claim_port(int port) { return port; }\nint main(void) { oops }"
    pytester.makefile(
        ".c", test_floats=claims, kernel=claims, test_usb=others, broken_test="int claim(float x) { oops }"
    )
    pytester.makeini("[pytest]\nfpsmt_define = STEP=1")
    result = run("")
    result.assert_outcomes(passed=1, failed=2)
    result.stdout.fnmatch_lines(["test_floats.c::claim_true PASSED*", "test_floats.c::claim_false FAILED*"])
    run("", "kernel.c::claim_true").assert_outcomes(passed=1)


def test_options_reach_the_prover(run):
    body = """
from fpsmt.prover import decide
from fpsmt.prover.result import Result

@pytest.fixture(autouse=True)
def echo(monkeypatch):
    monkeypatch.setattr(decide, "decide", lambda task, options: print(options) or Result("unknown", reason="no time"))

test_plain = theorem(doubling)
test_marked = pytest.mark.fpsmt(timeout=9)(theorem(allow=["unknown"])(doubling))
"""
    result = run(body, "-s", "--fpsmt-timeout=7", "--fpsmt-engine=bv", "--fpsmt-solver=z3", "--fpsmt-cross-check")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["*engine='bv', solver='z3', timeout=7.0*cross_check=True*", "*'bv'*timeout=9,*"])


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        ("", ["--fpsmt-engine=lineal"], "*did you mean 'linear'*"),
        ("test_x = theorem(formats=['binary33'])(halving)", [], "*did you mean 'binary32'*"),
        ("test_x = pytest.mark.fpsmt('strict')(theorem(doubling))", [], "*keywords only*strict=True*"),
        ("test_x = theorem(lambda: True)", [], "*takes a format*"),
        ("test_x = theorem(lambda f: 0 < f.variables('x')[0] < 1)", [], "*test_mine.py:*no truth value*"),
    ],
)
def test_mistakes_are_told_without_our_stack(run, body, options, message):
    result = run(body, *options)
    assert result.ret != 0
    pytest.LineMatcher(result.outlines + result.errlines).fnmatch_lines([message])
    result.stdout.no_fnmatch_line("*pytest_plugin/*")


def test_an_unrelated_run_imports_next_to_nothing(pytester):
    pytester.makepyfile("""
        import sys

        def test_modules():
            loaded = {name for name in sys.modules if name.startswith(("fpsmt", "pysmt", "z3", "rich"))}
            assert loaded == {"fpsmt", "fpsmt.errors", "fpsmt.pytest_plugin"}
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
