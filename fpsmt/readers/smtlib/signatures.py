"""Every operator that is read, and the sort of its result."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fpsmt.errors import InputError
from fpsmt.readers.smtlib.sorts import BOOL, MODE, REAL, Sort, float_sort, indexed, vector_sort

# A signature has a letter for each operand, and one for the result. B, R and M are Bool, Real and RoundingMode.
# F is a float, V a bit-vector and A anything, of one sort wherever the letter recurs. W is another bit-vector.
_PLAIN = {
    "B:B": "not",
    "BB:B": "and or xor =>",
    "AA:B": "= distinct",
    "BAA:A": "ite",
    "RR:R": "+ - * /",
    "RR:B": "< <= > >=",
    "V:V": "bvnot bvneg",
    "V:B": "bvnego",
    "VV:V": "bvand bvor bvxor bvnand bvnor bvxnor bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod"
    " bvshl bvlshr bvashr",
    "VV:B": "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo",
    "F:F": "fp.abs fp.neg",
    "F:B": "fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive",
    "F:R": "fp.to_real",
    "FF:F": "fp.rem fp.min fp.max",
    "FF:B": "fp.leq fp.lt fp.geq fp.gt fp.eq",
    "MF:F": "fp.sqrt fp.roundToIntegral",
    "MFF:F": "fp.add fp.sub fp.mul fp.div",
    "MFFF:F": "fp.fma",
}
_SIGNATURES = {name: signature for signature, names in _PLAIN.items() for name in names.split()}
_FIXED = {"B": BOOL, "R": REAL, "M": MODE}
_FAMILIES = {"F": "FloatingPoint", "V": "BitVec", "W": "BitVec", "X": "BitVec"}

LEFT_ASSOCIATIVE = {"xor", "+", "-", "*", "/", "bvand", "bvor", "bvxor", "bvadd", "bvsub", "bvmul", "concat"}
CHAINABLE = {"=", "<", "<=", ">", ">=", "fp.leq", "fp.lt", "fp.geq", "fp.gt", "fp.eq"}
_VARIADIC = {"and", "or", "distinct"}

Indices = tuple[int, ...]


class _Sized(NamedTuple):
    """An operator whose result has a size of its own."""

    index_count: int
    operands: tuple[str, ...]  # the letters of each form that it has
    result: Callable[[Indices, Sequence[Sort]], Sort]


def _extracted(indices: Indices, sorts: Sequence[Sort]) -> Sort:
    high, low = indices
    if not low <= high < sorts[0].width:
        raise InputError(f"bits {high} to {low} cannot be taken from a {sorts[0]}")
    return vector_sort(high - low + 1)


def _assembled(_: Indices, sorts: Sequence[Sort]) -> Sort:
    sign, exponent, fraction = sorts
    if sign.width != 1:
        raise InputError("the first operand of fp, the sign, has one bit")
    return float_sort(exponent.width, fraction.width + 1)


def _converted(indices: Indices, sorts: Sequence[Sort]) -> Sort:
    result = float_sort(*indices)
    if len(sorts) == 1 and sorts[0].width != result.width:
        raise InputError(f"a {result} has {result.width} bits, not {sorts[0].width}")
    return result


_SIZED = {
    "concat": _Sized(0, ("VW",), lambda _, sorts: vector_sort(sorts[0].width + sorts[1].width)),
    "bvcomp": _Sized(0, ("VV",), lambda _, sorts: vector_sort(1)),
    "extract": _Sized(2, ("V",), _extracted),
    "repeat": _Sized(1, ("V",), lambda indices, sorts: vector_sort(sorts[0].width * indices[0])),
    "zero_extend": _Sized(1, ("V",), lambda indices, sorts: vector_sort(sorts[0].width + indices[0])),
    "sign_extend": _Sized(1, ("V",), lambda indices, sorts: vector_sort(sorts[0].width + indices[0])),
    "rotate_left": _Sized(1, ("V",), lambda _, sorts: sorts[0]),
    "rotate_right": _Sized(1, ("V",), lambda _, sorts: sorts[0]),
    "fp": _Sized(0, ("VWX",), _assembled),
    "to_fp": _Sized(2, ("V", "MF", "MR", "MV"), _converted),
    "to_fp_unsigned": _Sized(2, ("MV",), _converted),
    "fp.to_ubv": _Sized(1, ("MF",), lambda indices, _: vector_sort(indices[0])),
    "fp.to_sbv": _Sized(1, ("MF",), lambda indices, _: vector_sort(indices[0])),
    **dict.fromkeys(("+zero", "-zero", "+oo", "-oo", "NaN"), _Sized(2, ("",), lambda indices, _: float_sort(*indices))),
}
# The names that a script cannot declare. An indexed operator's name is free, as it only ever follows `_`.
OPERATORS = {*_SIGNATURES, *(name for name, sized in _SIZED.items() if not sized.index_count)}


def result_sort(name: str, indices: Indices, sorts: Sequence[Sort]) -> Sort:
    """Raises InputError if there is no such operator, or if it does not take these operands."""
    if name in _SIGNATURES and not indices:
        operands, result = _SIGNATURES[name].split(":")
        if name in _VARIADIC and len(sorts) > 2:
            operands = operands[0] * len(sorts)
        if _fits(operands, sorts):
            return _FIXED.get(result) or sorts[operands.index(result)]
    elif name in _SIZED and len(indices) == _SIZED[name].index_count:
        if any(_fits(operands, sorts) for operands in _SIZED[name].operands):
            return _SIZED[name].result(indices, sorts)
    else:
        raise InputError(f"{indexed(name[:60], indices[:3])} is not declared, and is no operator of the logics read")
    given = ", ".join(map(str, sorts[:5]))
    raise InputError(f"{indexed(name, indices)} does not take " + (f"the operands {given}" if sorts else "no operands"))


def _fits(letters: str, sorts: Sequence[Sort]) -> bool:
    meanings = dict(_FIXED)
    return len(letters) == len(sorts) and all(
        meanings.setdefault(letter, sort) == sort and _FAMILIES.get(letter, sort.name) == sort.name
        for letter, sort in zip(letters, sorts, strict=True)
    )
