"""What the C reproducers share: C's floating types, their literals, and the frame of a program."""

from fractions import Fraction
from typing import NamedTuple

from fpsmt.numbers.format import Format
from fpsmt.numbers.text import split_power
from fpsmt.report.code import folded
from fpsmt.report.lines import WIDTH


class CType(NamedTuple):
    name: str
    suffix: str  # of literals and of <math.h> functions
    format: Format

    def literal(self, value: Fraction) -> str:
        return hex_float(value) + self.suffix.replace("l", "L")


HALF = CType("_Float16", "f", Format("binary16"))  # storage only: its arithmetic is done in float
FLOAT = CType("float", "f", Format("binary32"))
DOUBLE = CType("double", "", Format("binary64"))
LONG = CType("long double", "l", Format("binary80"))  # on x86
QUAD = CType("_Float128", "f128", Format("binary128"))  # with GCC and glibc; printf cannot print it
NATIVE = {ctype.format: ctype for ctype in (HALF, FLOAT, DOUBLE, LONG)}
MODES = {"rn": "FE_TONEAREST", "ru": "FE_UPWARD", "rd": "FE_DOWNWARD", "rz": "FE_TOWARDZERO"}


def hex_float(value: Fraction) -> str:
    if not value:
        return "0x0p+0"
    mantissa, exponent = split_power(abs(value), 2)
    places = mantissa.numerator.bit_length() - 1
    digits = f"{mantissa.numerator << -places % 4:x}"[1:]
    return f"{'-' if value < 0 else ''}0x1{'.' if digits else ''}{digits}p{exponent + places:+}"


def remarked(line: str, remark: str) -> str:
    """If there is room."""
    return line + f"  /* {remark} */" * (len(line) + len(remark) + 12 <= WIDTH)


def printing(name: str, ctype: CType, expected: str) -> str:
    conversion, cast = ("%La", "") if ctype is LONG else ("%a", "(double)" * (ctype is HALF))
    return remarked(f'printf("{name} = {conversion}\\n", {cast}{name});', expected)


def in_mode(mode: str, statement: str) -> list[str]:
    """The rest of the program rounds to nearest."""
    return [statement] if mode == "rn" else [f"fesetround({MODES[mode]});", statement, f"fesetround({MODES['rn']});"]


def program_lines(body: list[str]) -> list[str]:
    """The statements in a main, after the headers that they need."""
    code = "\n".join(body)
    head = ["/* cc -frounding-math file.c -lm */"] * ("fesetround" in code)
    head += ["#define _GNU_SOURCE"] * (QUAD.name in code)
    headers = [*["fenv"] * ("fesetround" in code), "math", *["stdint"] * ("_t" in code), "stdio"]
    rows = [row for line in body for row in folded(f"    {line}", " " * 8)]
    return [*head, *(f"#include <{header}.h>" for header in headers), "int main(void) {", *rows, "}"]
