"""pysmt terms over integers and reals, with constants folded and a record of the logic that they need."""

from pysmt.typing import BOOL, INT, REAL

from fpsmt.solvers.session import Formula, TermScript


class Formulas:
    def __init__(self) -> None:
        self._names = TermScript("ALL")  # the logic is known only at the end
        self._manager = self._names.manager
        self.zero, self.one = self.integer(0), self.integer(1)
        self.yes, self.no = self._manager.TRUE(), self._manager.FALSE()
        self._symbols: list[Formula] = []
        self._required: list[Formula] = []
        self._nonlinear = False

    def script(self) -> TermScript:
        """All that has been required, as one assertion, so that a shared subterm is printed once."""
        sorts = "IRA" if any(symbol.symbol_type() is REAL for symbol in self._symbols) else "IA"
        script = TermScript(f"QF_{'N' if self._nonlinear else 'L'}{sorts}", self._names.environment)
        script.declare_all(self._symbols)
        script.add(self.conjunction(*self._required))
        return script

    def require(self, *truths: Formula) -> None:
        self._required += truths

    @property
    def is_contradictory(self) -> bool:
        return any(truth is self.no for truth in self._required)

    def unknown(self, hint: str, kind: type[bool | int | float]) -> Formula:
        self._symbols.append(self._names.symbol(hint, {bool: BOOL, int: INT, float: REAL}[kind]))
        return self._symbols[-1]

    def integer(self, value: int) -> Formula:
        return self._manager.Int(value)

    def is_real(self, term: Formula) -> bool:
        return self._names.environment.stc.get_type(term) is REAL

    def _one_sort(self, a: Formula, b: Formula) -> tuple[Formula, Formula]:
        if self.is_real(a) == self.is_real(b):
            return a, b
        return self._manager.ToReal(a), self._manager.ToReal(b)

    def plus(self, a: Formula, b: Formula) -> Formula:
        if a.is_int_constant() and b.is_int_constant():
            return self.integer(a.constant_value() + b.constant_value())
        return a if b is self.zero else b if a is self.zero else self._manager.Plus(*self._one_sort(a, b))

    def scaled(self, a: Formula, factor: int) -> Formula:
        if a.is_int_constant() or factor == 0:
            return self.integer(factor and a.constant_value() * factor)
        return a if factor == 1 else self._manager.Times(*self._one_sort(self.integer(factor), a))

    def product(self, a: Formula, b: Formula) -> Formula:
        a, b = sorted((a, b), key=lambda term: (not term.is_int_constant(), term.node_id()))
        if a.is_int_constant():
            return self.scaled(b, a.constant_value())
        self._nonlinear = True
        return self._manager.Times(*self._one_sort(a, b))

    def select(self, test: Formula, then: Formula, otherwise: Formula) -> Formula:
        if test is self.no:
            return otherwise
        return (
            then if test is self.yes or then is otherwise else self._manager.Ite(test, *self._one_sort(then, otherwise))
        )

    def relation(self, name: str, a: Formula, b: Formula) -> Formula:
        """a < b, a <= b or a == b, for the name lt, le or eq."""
        if a.is_int_constant() and b.is_int_constant():
            x, y = a.constant_value(), b.constant_value()
            return self._manager.Bool(bool({"lt": x < y, "le": x <= y, "eq": x == y}[name]))
        build = {"lt": self._manager.LT, "le": self._manager.LE, "eq": self._manager.Equals}[name]
        return build(*self._one_sort(a, b))

    def negation(self, a: Formula) -> Formula:
        return self.no if a is self.yes else self.yes if a is self.no else self._manager.Not(a)

    def conjunction(self, *truths: Formula) -> Formula:
        if any(truth is self.no for truth in truths):
            return self.no
        return self._manager.And([truth for truth in truths if truth is not self.yes])

    def disjunction(self, *truths: Formula) -> Formula:
        return self.negation(self.conjunction(*map(self.negation, truths)))
