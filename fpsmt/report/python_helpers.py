"""The functions that a Python reproducer carries with it. It gets only those that it calls."""

# For a sign-magnitude format with subnormals, written (radix, p, E).
USUAL = {
    "ulp": """
def ulp(x, fmt):
    radix, p, E = fmt
    eta, k = F(radix) ** -E, 1
    excess = abs(x) // (radix**p * eta)
    while k <= excess:
        k *= radix
    return k * eta""",
    "rn": "def rn(x, fmt): return round(x / (u := ulp(x, fmt))) * u",
    "rd": "def rd(x, fmt): return x - x % ulp(x, fmt)",
    "ru": "def ru(x, fmt): return x + -x % ulp(x, fmt)",
    "rz": "def rz(x, fmt): return int(x / (u := ulp(x, fmt))) * u",
    "ra": """
def ra(x, fmt):
    u = ulp(x, fmt)
    return int(x / u + F(-1 if x < 0 else 1, 2)) * u""",
    "ro": """
def ro(x, fmt):
    u = ulp(x, fmt)
    return x if x % u == 0 else (abs(x) // u | 1) * (-u if x < 0 else u)""",
}
# For any format, written (radix, Ni, Ns, subnormals, E).
GENERAL = {
    "ulp": """
def ulp(x, fmt):
    radix, Ni, Ns, _, E = fmt
    eta, k = F(radix) ** -E, 1
    excess = abs(x) // (((Ni if x < 0 else Ns) // radix + 1) * radix * eta)
    while k <= excess:
        k *= radix
    return k * eta""",
    "pick": """
def pick(x, fmt, outward):  # outward(n, d): d > 0 past the midpoint
    radix, Ni, Ns, subnormals, _ = fmt
    top, u = (Ni, -ulp(x, fmt)) if x < 0 else (Ns, ulp(x, fmt))
    n, least = min(x // u, top), top // radix + 1
    m = n + 1 if n < top else least * radix
    if n < least and not subnormals:
        n, m = 0, least
    return u * (m if x != n * u and outward(n, 2 * x / u - n - m) else n)""",
    "rn": "def rn(x, fmt): return pick(x, fmt, lambda n, d: d > 0 if d else n % 2)",
    "rd": "def rd(x, fmt): return pick(x, fmt, lambda n, d: x < 0)",
    "ru": "def ru(x, fmt): return pick(x, fmt, lambda n, d: x > 0)",
    "rz": "def rz(x, fmt): return pick(x, fmt, lambda n, d: False)",
    "ra": "def ra(x, fmt): return pick(x, fmt, lambda n, d: d >= 0)",
    "ro": "def ro(x, fmt): return pick(x, fmt, lambda n, d: n % 2 == 0)",
}
# For both.
SHARED = {
    "sqrt": """
def sqrt(x, fmt):  # a fraction that rounds as the root does
    h = ulp(min(x, 1), fmt) / 2
    r = math.isqrt(x // h**2) * h
    return r if r * r == x else r + h / 2""",
    "floor": "def floor(x): return F(x // 1)",
}


def without_underflow(helpers: dict[str, str]) -> dict[str, str]:
    """The helpers, made to take an E of None too: `ulp` then picks one that is too large to matter."""
    digits = "p" if helpers is USUAL else "(Ni + Ns).bit_length()"
    choice = f"    if E is None:  # no underflow\n        E = {digits} + x.denominator.bit_length()\n"
    return helpers | {"ulp": helpers["ulp"].replace("    eta, k =", choice + "    eta, k =")}
