"""Claims that fail only where real runs seldom go. The model alone must fail there, or refuse."""

from fractions import Fraction

import pytest

from fpsmt import InputError, prove
from fpsmt.readers.python.claims import claim_of
from fpsmt.readers.python.scalars import datum_of
from fpsmt.readers.python.subjects import Subject
from fpsmt.readers.symbolic.execution import Patience
from tests.readers.python.support import compare, module_of

HEADER = """import collections, dataclasses, functools, itertools
from fractions import Fraction
from typing import NamedTuple
from fpsmt import assume
class Ratio(NamedTuple):
    n: int
    def __str__(self): return f"{1 // (self.n - 7)}"
class Styled(NamedTuple):
    n: int
    def __format__(self, spec): return f"{1 // (self.n - 7)}"
@dataclasses.dataclass
class Box:
    held: object
    def __len__(self): return self.held
    @functools.cached_property
    def twice(self): return 2 * self.held
class Careless:
    def __init__(self, n):
        self.n = n
        if n == 7: return n
    def __repr__(self): return None if self.n == 8 else "fine"
@functools.cache
def table(size): return [0] * size
@dataclasses.dataclass(unsafe_hash=True)
class Cell:
    held: object
@dataclasses.dataclass(frozen=True)
class Tagged:
    tag: int = dataclasses.field(hash=True, compare=False)
class Agreeable:
    __hash__ = object.__hash__
    def __eq__(self, other): return True
AGREEABLE = {Agreeable(): 1}
"""


def function(folder, parameters, body):
    lines = "".join(f"    {line}\n" for line in body.split("\n"))
    return module_of(folder, f"{HEADER}def claim({parameters}):\n{lines}", "rare").claim


@pytest.mark.parametrize(
    "body",
    [
        "try: assume(n != 7)\nexcept: return False",
        "try: assume(n != 7)\nfinally: 1 // (n - 7)",
        "try: assume(n != 7)\nexcept Exception: return False",
        "xs = [1]\nxs.insert(n, 2)\nreturn xs",
        "try: [1].pop(n)\nexcept IndexError: pass",
        "if n == -2**63 - 1: return [1] * n",
        "return len(Box(n))",
        "return Box(n).twice",
        "str(Ratio(n))",
        "f'{Styled(n)}'",
        "repr(Box([n]))",
        "repr(Box(Careless(n)))",
        "return list(itertools.islice([1], n))",
        "return list(collections.deque([1], n))",
        "repr(collections.deque([n]))",
        "if n in (7, -2**63): return list(itertools.product([], repeat=-1))",
        "return list(reversed(collections.deque([1, n, 3])))",
        "members = {7}\nfor _ in members: members.add(n)",
        "cell = Cell(0)\nwhile cell in {Cell(0)}: cell.held = 1\nreturn Cell((n, cell)) in {Cell((7, Cell(1))): 1}",
        "match n, 1, 2:\n  case (7, a, b) | (8, b, a): return a, b\n  case (0, *rest, 2): return rest",
    ],
)
def test_the_model_agrees_on_rare_ints(tmp_path, body):
    rows = [{"n": Fraction(n)} for n in (0, 7, 8, 2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 10**4300)]
    differences, counts = compare(function(tmp_path, "n: int", body), rows)
    assert not differences
    assert counts["returned"] + counts["raised"] == len(rows)


@pytest.mark.parametrize(
    "test", ["np.float64(n) in {2**53 + 1}", "(np.int64(n),) in {(2.0**53,): 1}", "np.int64(n) in {7.0}"]
)
def test_a_numpy_key_is_not_found_by_a_rounded_equality(tmp_path, test):
    claim = function(tmp_path, "n: int", f"import numpy as np\nreturn {test}")
    assert compare(claim, [{"n": Fraction(n)} for n in (7, 2**53, 2**53 + 1)]) == ([], {"returned": 3})


def test_a_negative_float_to_a_fraction_is_complex(tmp_path):
    claim = function(tmp_path, "x: float", "return isinstance(x ** Fraction(1, 2), float)")
    assert compare(claim, [{"x": datum_of(x)} for x in (-2.0, 2.0)]) == ([], {"returned": 2})


@pytest.mark.parametrize(
    ("parameters", "body", "message"),
    [
        ("n: int", "return next(assume(v != 7) for v in (0, n))", "a generator that may raise"),
        ("n: int", "table(1)[0] = n\nreturn table(1)[0] == 0", "made before the claim"),
        ("q: Fraction", "str(q)", "writing a Fraction"),
        ("n: int", "d = collections.deque([1, 2])\nfor _ in reversed(d): d.append(n)", "changing a deque"),
        ("n: int", "d = {1: n}\nfor k in d: d[k] = d.pop(k)", "changing the keys of a dict"),
        ("n: int", "d = {1: n, 2: n}\nfor v in d.values():\n    d.clear()\n    d[1] = d[2] = v", "keys of a dict"),
        ("n: int", "cell = Cell(1)\ncells = {cell}\ncell.held = n\nreturn cell in cells", "changing a Cell that"),
        ("n: int", "return Cell([n]) not in {1}", "a list as a key"),
        ("n: int", "return Tagged(n) in {Tagged(0)}", "a Tagged as a key"),
        ("n: int", "return n in AGREEABLE", "Agreeable as a key"),
    ],
)
def test_what_is_not_modelled_is_refused(tmp_path, parameters, body, message, monkeypatch):
    monkeypatch.setattr("sys.get_int_max_str_digits", lambda: 4300)  # a test of a method may have lifted it
    with pytest.raises(InputError, match=message):
        claim_of(Subject(function(tmp_path, parameters, body)), Patience(), None)


def test_an_assume_in_a_try_still_excludes(tmp_path):
    body = "try: assume(0 < n < 9)\nexcept ValueError: pass\nprint(Fraction(x) / n if abs(x) < 9 else 0)\nreturn n > 0"
    assert prove(function(tmp_path, "n: int, x: float", body), timeout=600).verdict == "proved"
