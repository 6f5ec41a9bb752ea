"""The functions that a Python reproducer of a machine counterexample carries with it, if it calls them."""

HELPERS = {
    "f32": "def f32(x): return ctypes.c_float(x).value",
    "f16": "def f16(x): return struct.unpack('e', struct.pack('e', x))[0]",
    "rounded": """
def rounded(x, fmt, mode=round):  # from a fraction, as the hardware would
    p, emin, largest, overflow = fmt
    sign, unit = 1 if x > 0 else -1, F(2) ** (emin - p + 1)
    while abs(x) >= unit * 2**p:
        unit *= 2
    size = abs(mode(x / unit)) * unit
    if size > largest:
        size = overflow if mode(sign * 0.75) else largest
    return math.copysign(size, sign)""",
    "away": "def away(x): return int(F(x) + F(-1 if x < 0 else 1, 2))",
    "div": """
def div(x, y):  # Python would raise an exception
    return x / y if y else x * math.copysign(math.inf, y)""",
    "sqrt": "def sqrt(x): return math.nan if x < 0 else math.sqrt(x)",
    "flushed": """
def flushed(x, least_normal):
    return math.copysign(0.0, x) if abs(x) < least_normal else x""",
    "signbit": "def signbit(x): return math.copysign(1, x) < 0",
    "same": "def same(x, y): return repr(x) == repr(y)",
    "fmin": "def fmin(x, y): return y if y < x or x != x else x",
    "fmax": "def fmax(x, y): return y if y > x or x != x else x",
    "bits": "def bits(x, code): return int.from_bytes(struct.pack(code, x), 'big')",
    "from_bits": """
def from_bits(n, code):
    return struct.unpack(code, n.to_bytes(struct.calcsize(code), 'big'))[0]""",
}
IMPORTS = {
    "ctypes.": "import ctypes",
    "math.": "import math",
    "struct.": "import struct",
    "F(": "from fractions import Fraction as F",
}
