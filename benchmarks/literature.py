"""Known results on chains of roundings, each beside false twins, through the command with its default flags."""

import argparse
import re
import sys
from collections.abc import Sequence

from benchmarks.claims import Check
from benchmarks.measure import run_once

VERDICTS = {0: "proved", 1: "refuted", 3: "unknown", None: "timeout"}
UNLIMITED = "p=53,emin=none"
U = "2**-53"
WORD = ["rn(xh + xl) == xh"]
WORDS = [*WORD, "rn(yh + yl) == yh"]


def two_sum(total: str, error: str, a: str, b: str) -> str:
    return (
        f"{total} = rn({a} + {b}); {total}a = rn({total} - {b}); {total}b = rn({total} - {total}a); "
        f"{error} = rn(rn({a} - {total}a) + rn({b} - {total}b)); "
    )


def fast_two_sum(total: str, error: str, a: str, b: str) -> str:
    return f"{total} = rn({a} + {b}); {error} = rn({b} - rn({total} - {a})); "


def two_product(product: str, error: str, a: str, b: str) -> str:
    return f"{product} = rn({a}*{b}); {error} = rn({a}*{b} - {product}); "


def within(computed: str, exact: str, bound: str) -> str:
    return f"abs({computed} - ({exact})) <= ({bound.replace('u', f'({U})')}) * abs({exact})"


def guards(names: str, low: int, high: int) -> list[str]:
    return [f"2**{low} <= abs({name}) <= 2**{high}" for name in names]


def dekker(cut: int, least: int, verdict: str) -> Check:
    splits = "".join(
        f"g{v} = rn((2**{cut} + 1)*{v}); {v}h = rn(g{v} + rn({v} - g{v})); {v}l = rn({v} - {v}h); " for v in "xy"
    )
    product = "h = rn(x*y); l = rn(rn(rn(rn(rn(xh*yh) - h) + rn(xh*yl)) + rn(xl*yh)) + rn(xl*yl)); "
    return Check(f"{splits}{product}h + l == x*y", ["x,y"], "binary64", verdict, guards("xy", least, 400))


def root_of_square(mode: str, verdict: str) -> Check:
    return Check(f"rn(sqrt({mode}(x*x))) == abs(x)", ["x"], "binary64", verdict, guards("x", -500, 500))


def word_plus_float(bound: str, verdict: str) -> Check:
    steps = two_sum("sh", "sl", "xh", "y") + "v = rn(xl + sl); " + fast_two_sum("zh", "zl", "sh", "v")
    return Check(steps + within("zh + zl", "xh + xl + y", bound), ["xh,xl,y"], UNLIMITED, verdict, WORD)


def word_plus_word(bound: str, verdict: str, is_sloppy: bool = False) -> Check:
    steps = two_sum("sh", "sl", "xh", "yh")
    if is_sloppy:
        steps += "w = rn(sl + rn(xl + yl)); " + fast_two_sum("zh", "zl", "sh", "w")
    else:
        steps += two_sum("th", "tl", "xl", "yl") + "c = rn(sl + th); " + fast_two_sum("vh", "vl", "sh", "c")
        steps += "w = rn(tl + vl); " + fast_two_sum("zh", "zl", "vh", "w")
    return Check(steps + within("zh + zl", "xh + xl + yh + yl", bound), ["xh,xl,yh,yl"], UNLIMITED, verdict, WORDS)


def word_times_float(bound: str, verdict: str) -> Check:
    steps = two_product("ch", "cl", "xh", "y") + "c = rn(cl + xl*y); " + fast_two_sum("zh", "zl", "ch", "c")
    return Check(steps + within("zh + zl", "(xh + xl)*y", bound), ["xh,xl,y"], UNLIMITED, verdict, WORD)


def word_times_word(bound: str, verdict: str) -> Check:
    steps = two_product("ch", "cl", "xh", "yh") + "c = rn(cl + rn(rn(rn(xl*yl) + xh*yl) + xl*yh)); "
    steps += fast_two_sum("zh", "zl", "ch", "c")
    return Check(steps + within("zh + zl", "(xh + xl)*(yh + yl)", bound), ["xh,xl,yh,yl"], UNLIMITED, verdict, WORDS)


def determinant(bound: str, verdict: str) -> Check:
    steps = "w = rn(b*c); e = rn(w - b*c); f = rn(a*d - w); "
    return Check(steps + within("rn(f + e)", "a*d - b*c", bound), ["a,b,c,d"], UNLIMITED, verdict)


def sum_of_three(mode: str, verdict: str) -> Check:
    steps = two_sum("uh", "ul", "b", "c") + two_sum("th", "tl", "a", "uh")
    return Check(f"{steps}rn(th + {mode}(tl + ul)) == rn(a + b + c)", ["a,b,c"], "binary64", verdict)


def error_of_fma() -> Check:
    steps = "r = rn(a*x + y); " + two_product("u1", "u2", "a", "x")
    steps += two_sum("a1", "a2", "y", "u2") + two_sum("b1", "b2", "u1", "a1")
    return Check(f"{steps}g = rn(rn(b1 - r) + b2); r + g + a2 == a*x + y", ["a,x,y"], UNLIMITED, "proved")


def long_sum(count: int, factor: str, verdict: str) -> Check:
    terms = [f"x{i}" for i in range(count)]
    steps = "".join(f"s{i} = rn({'x0' if i == 1 else f's{i - 1}'} + x{i}); " for i in range(1, count))
    size = " + ".join(f"abs({term})" for term in terms)
    claim = f"{steps}abs(s{count - 1} - ({' + '.join(terms)})) <= ({factor}) * {U} * ({size})"
    return Check(claim, [",".join(terms)], "binary64", verdict)


def divide_then_multiply(divisor: int, verdict: str) -> Check:
    return Check(f"rn(rn(m/{divisor}) * {divisor}) == m", ["m:int32"], "binary64", verdict)


HYPOT, SQUARES = "h = rn(sqrt(rn(rn(x*x) + rn(y*y)))); ", "(x*x + y*y)"
CLAIMS = {
    "dekker": dekker(27, -400, "proved"),
    "dekker-short-split": dekker(26, -400, "refuted"),
    "dekker-underflow": dekker(27, -500, "refuted"),
    "root-of-square": root_of_square("rn", "proved"),
    "root-of-square-truncated": root_of_square("rz", "refuted"),
    "hypot-at-least-max": Check(
        f"{HYPOT}h >= max(abs(x), abs(y))", ["x,y"], "binary32", "proved", guards("xy", -60, 60)
    ),
    "hypot-error": Check(
        f"{HYPOT}(1 - 2*{U})**2 * {SQUARES} <= h*h <= (1 + 2*{U})**2 * {SQUARES}", ["x,y"], UNLIMITED, "proved"
    ),
    "hypot-error-tighter": Check(f"{HYPOT}h*h <= (1 + 3/2*{U})**2 * {SQUARES}", ["x,y"], UNLIMITED, "refuted"),
    "word-plus-float": word_plus_float("2*u**2", "proved"),
    "word-plus-float-tighter": word_plus_float("199/100*u**2", "refuted"),
    "word-plus-word": word_plus_word("3*u**2 + 13*u**3", "proved"),
    "word-plus-word-loose": word_plus_word("8*u**2", "proved"),
    "word-plus-word-tighter": word_plus_word("29/10*u**2", "refuted"),
    "sloppy-word-plus-word": word_plus_word("100*u**2", "refuted", is_sloppy=True),
    "word-times-float": word_times_float("2*u**2", "proved"),
    "word-times-float-tighter": word_times_float("3/2*u**2", "refuted"),
    "word-times-word": word_times_word("4*u**2", "proved"),
    "word-times-word-tighter": word_times_word("5/2*u**2", "refuted"),
    "kahan-determinant": determinant("2*u", "proved"),
    "kahan-determinant-tighter": determinant("3/2*u", "refuted"),
    "sum-of-three": sum_of_three("ro", "proved"),
    "sum-of-three-nearest": sum_of_three("rn", "refuted"),
    "error-of-fma": error_of_fma(),
    "sum-of-30": long_sum(30, "29 + 1/1000", "proved"),
    "sum-of-100": long_sum(100, "99 + 1/1000", "proved"),
    "sum-of-30-tighter": long_sum(30, "28", "refuted"),
    "divide-then-multiply": divide_then_multiply(10, "proved"),
    "divide-then-multiply-49": divide_then_multiply(49, "refuted"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit code is 1 if some claim does not get its verdict."""
    parser = argparse.ArgumentParser("python -m benchmarks.literature", description=__doc__)
    parser.add_argument("--limit", type=float, default=60, metavar="SECONDS", help="for one run; by default 60")
    parser.add_argument("--only", type=re.compile, default="", metavar="REGEX", help="claims whose name has a match")
    options = parser.parse_args(arguments)
    print("| Claim | Expected | Verdict | Seconds | Peak MB |\n|---|---|---|---:|---:|")
    misses = 0
    for name, check in CLAIMS.items():
        if options.only.search(name):
            run = run_once([sys.executable, "-m", "fpsmt", *check.arguments], options.limit, watch_memory=True)
            verdict = VERDICTS.get(run.code, f"exit {run.code}")
            misses += verdict != check.verdict
            print(f"| {name} | {check.verdict} | {verdict} | {run.seconds:.1f} | {run.megabytes:.0f} |", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
