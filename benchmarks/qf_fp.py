"""The compared claims in SMT-LIB's theory of floating point, each as a search for a counterexample.

QF_FP has no exact arithmetic, so an operation is said to be exact when rounding it up and down gives the same value.
That needs no wider format, which would slow the peers down.
"""

from collections.abc import Callable
from typing import NamedTuple


class Query:
    def __init__(self, exponent_bits: int, precision: int) -> None:
        self.exponent_bits, self.precision = exponent_bits, precision
        self._sort = f"(_ FloatingPoint {exponent_bits} {precision})"
        self._lines = ["(set-logic QF_FP)"]

    def require(self, *conditions: str) -> None:
        self._lines += [f"(assert {condition})" for condition in conditions]

    def _finite(self, command: str, name: str) -> str:
        self._lines.append(command)
        self.require(f"(not (fp.isNaN {name}))", f"(not (fp.isInfinite {name}))")
        return name

    def inputs(self, names: str) -> list[str]:
        return [self._finite(f"(declare-const {name} {self._sort})", name) for name in names]

    def step(self, term: str) -> str:
        """The term, which must not overflow."""
        name = f"step{len(self._lines)}"
        return self._finite(f"(define-fun {name} () {self._sort} {term})", name)

    def convert(self, term: str, extra_bits: int = 0) -> str:
        return f"((_ to_fp {self.exponent_bits} {self.precision + extra_bits}) RNE {term})"

    def number(self, value: int, scale: int = 0) -> str:
        """value * 2**scale as a literal, for a small positive value."""
        top = value.bit_length() - 1
        exponent = top + scale + 2 ** (self.exponent_bits - 1) - 1
        fraction = (value - (1 << top)) << self.precision - 1 - top
        return f"(fp #b0 #b{exponent:0{self.exponent_bits}b} #b{fraction:0{self.precision - 1}b})"

    def above_underflow(self, term: str) -> None:
        """So large that an error term p digits below it cannot underflow."""
        threshold = self.number(1, 3 - 2 ** (self.exponent_bits - 1) + self.precision)
        self.require(f"(fp.geq {term} {threshold})")

    def script(self, conclusion: str) -> str:
        return "\n".join([*self._lines, f"(assert (not {conclusion}))", "(check-sat)", ""])


def fp(operation: str, *operands: str, mode: str = "RNE") -> str:
    rounds = operation in ("add", "sub", "mul", "div", "fma", "sqrt")
    return f"(fp.{operation} {' '.join([mode, *operands] if rounds else operands)})"


def exact(operation: str, *operands: str) -> str:
    return fp("eq", fp(operation, *operands, mode="RTP"), fp(operation, *operands, mode="RTN"))


def _sterbenz(q: Query) -> str:
    x, y = q.inputs("xy")
    q.require(fp("leq", y, fp("add", x, x)), fp("leq", x, fp("add", y, y)))
    return exact("sub", x, y)


def _mul_error(q: Query, guarded: bool = True) -> str:
    x, y = q.inputs("xy")
    product = q.step(fp("mul", x, y))
    if guarded:
        q.above_underflow(fp("abs", product))
    return exact("fma", x, y, fp("neg", product))


def _div_error(q: Query) -> str:
    x, y = q.inputs("xy")
    quotient = q.step(fp("div", x, y))
    q.above_underflow(fp("abs", x))
    return exact("fma", fp("neg", quotient), y, x)


def _sqrt_error(q: Query) -> str:
    (x,) = q.inputs("x")
    root = q.step(fp("sqrt", x))
    q.above_underflow(x)
    return exact("fma", fp("neg", root), root, x)


def _fast_two_sum(q: Query, ordered: bool = True) -> str:
    x, y = q.inputs("xy")
    if ordered:
        q.require(fp("geq", fp("abs", x), fp("abs", y)))
    total = q.step(fp("add", x, y))
    return f"(and {exact('sub', total, x)} {exact('sub', y, q.step(fp('sub', total, x)))})"


def _two_sum(q: Query) -> str:
    x, y = q.inputs("xy")
    total = q.step(fp("add", x, y))
    x_part = q.step(fp("sub", total, y))
    y_part = q.step(fp("sub", total, x_part))
    differences = [exact("sub", *pair) for pair in ((total, x_part), (x, x_part), (y, y_part))]
    return f"(and {' '.join(differences)} {exact('add', fp('sub', x, x_part), fp('sub', y, y_part))})"


def _associativity(q: Query) -> str:
    x, y, z = q.inputs("xyz")
    left, right = fp("add", q.step(fp("add", x, y)), z), fp("add", x, q.step(fp("add", y, z)))
    return fp("eq", q.step(left), q.step(right))


def _reciprocal(q: Query) -> str:
    (x,) = q.inputs("x")
    return fp("eq", fp("div", x, q.number(3)), fp("mul", x, fp("div", q.number(1), q.number(3))))


def _midpoint(q: Query) -> str:
    x, y = q.inputs("xy")
    q.require(fp("leq", x, y))
    middle = q.step(fp("add", *(fp("mul", end, q.number(1, -1)) for end in (x, y))))
    return f"(and {fp('leq', x, middle)} {fp('leq', middle, y)})"


def _double_rounding(q: Query) -> str:
    x, y = q.inputs("xy")
    twice = q.convert(fp("add", q.convert(x, 3), q.convert(y, 3)))
    return fp("eq", q.step(twice), q.step(fp("add", x, y)))


class Compared(NamedTuple):
    """A library theorem of that name, or with `text` a false claim; {wide} is the format with three more digits."""

    conclusion: Callable[[Query], str]
    text: str | None = None

    def script(self, exponent_bits: int, precision: int) -> str:
        query = Query(exponent_bits, precision)
        return query.script(self.conclusion(query))


FORMATS = {"binary16": (5, 11), "binary32": (8, 24), "binary64": (11, 53), "binary128": (15, 113)}
CLAIMS = {
    "sterbenz": Compared(_sterbenz),
    "mul-error": Compared(_mul_error),
    "div-error": Compared(_div_error),
    "sqrt-error": Compared(_sqrt_error),
    "fast-two-sum": Compared(_fast_two_sum),
    "two-sum": Compared(_two_sum),
    "unordered-fast-two-sum": Compared(
        lambda q: _fast_two_sum(q, ordered=False),
        "s = rn(x + y); representable(s - x) and representable(y - rn(s - x))",
    ),
    "unguarded-mul-error": Compared(lambda q: _mul_error(q, guarded=False), "representable(x*y - rn(x*y))"),
    "associativity": Compared(_associativity, "rn(rn(x + y) + z) == rn(x + rn(y + z))"),
    "reciprocal": Compared(_reciprocal, "rn(x/3) == rn(x * rn(1/3))"),
    "midpoint": Compared(_midpoint, "implies(x <= y, x <= rn(rn(x/2) + rn(y/2)) <= y)"),
    "double-rounding": Compared(_double_rounding, "rn(rn(x + y, {wide})) == rn(x + y)"),
}
