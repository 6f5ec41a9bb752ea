"""Shows that a bound is at least an error, by comparing the two on each product of magnitudes."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import prod

from fpsmt.logic.conjuncts import operands
from fpsmt.logic.terms import Claim, Node
from fpsmt.methods.ranges.sums.summands import Expander, Rule, Summand, TooLarge
from fpsmt.methods.ranges.sums.survey import Survey
from fpsmt.numbers.intervals import End
from fpsmt.numbers.polynomial import ONE, Monomial

MOST_COMPARISONS = 4  # the last ones of a goal, where the denial of its claim stands


def is_outweighed(goal: Claim) -> bool:
    """True only if no input meets the goal, because a conjunct needs an error to be past a bound that it never is."""
    conjuncts = [operands(part, "or") for part in reversed(operands(goal, "and"))]
    candidates = [options for options in conjuncts if all(map(_sides, options))][:MOST_COMPARISONS]
    if not candidates:
        return False
    survey = Survey(goal)
    return any(all(_is_never_true(option, survey) for option in options) for options in candidates)


def _sides(claim: Node) -> tuple[Node, Node, bool] | None:
    """Of `bound < error` or `bound <= error`: the two, and whether they may be equal."""
    is_denied = claim.op == "not"
    inner = claim.args[0] if is_denied else claim
    if inner.op not in ("lt", "le") or any(arg.op in ("const", "var") for arg in inner.args):
        return None
    bound, error = inner.args[::-1] if is_denied else inner.args
    return bound, error, (inner.op == "lt") == is_denied


def _is_never_true(claim: Node, survey: Survey) -> bool:
    sides = _sides(claim)
    assert sides is not None
    bound, error, may_be_equal = sides
    signs = (1, -1) if error.op == "abs" else (1,)
    for rule in Rule:
        expander = Expander(survey, rule)
        try:
            credits = list(expander.summands(bound))
            debits = list(expander.summands(error.args[0] if error.op == "abs" else error))
        except TooLarge:
            return False
        greatest = {number: survey.greatest(node) for node, number in expander.atoms.items()}
        balances = (_balance([*credits, *(debit.scaled(-sign) for debit in debits)], greatest) for sign in signs)
        if all(min(b.values(), default=0) >= 0 and (b[ONE] > 0 or not may_be_equal) for b in balances):
            return True
    return False


def _balance(summands: Iterable[Summand], greatest: dict[int, End]) -> dict[Monomial, Fraction]:
    """Coefficients of products of magnitudes, whose sum is at most that of the summands."""
    balance: dict[Monomial, Fraction] = defaultdict(Fraction)
    signed: dict[tuple[Monomial, frozenset[int]], Fraction] = defaultdict(Fraction)
    for summand in summands:
        balance[summand.size] -= summand.slack
        signed[summand.size, summand.signs] += summand.coefficient
    for (size, signs), coefficient in signed.items():
        balance[size] += -abs(coefficient) if signs else coefficient
    _move_debts(balance, greatest)
    return balance


def _move_debts(balance: dict[Monomial, Fraction], greatest: dict[int, End]) -> None:
    """Where the bound says nothing of an atom that has a range, the atom is taken at its greatest."""
    credited = {atom for size, amount in balance.items() if amount > 0 for atom, _ in size}
    spare = {atom: end for atom, end in greatest.items() if isinstance(end, Fraction) and atom not in credited}
    for size in [size for size, amount in balance.items() if amount < 0]:
        if factors := [spare[atom] ** exponent for atom, exponent in size if atom in spare]:
            balance[tuple(item for item in size if item[0] not in spare)] += balance.pop(size) * prod(factors)
