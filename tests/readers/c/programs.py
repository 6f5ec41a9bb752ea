"""Seeded random C functions, and inputs for them."""

import struct

# K hides a value from the compiler, whose folding would remove undefined operations before its sanitizer sees them.
# N gives every NaN one pattern, since C leaves the bits of a computed one open.
PRELUDE = """
#define K(e) ({ volatile __auto_type kept = +(e); kept; })
#define N(e) ({ __auto_type any = (e); isnan(any) ? (__typeof__(any))7 : any; })
typedef union {
    float f; uint32_t u; int16_t h[2]; uint8_t b[4]; struct { unsigned m : 23; int e : 8; bool s : 1; };
} word;
typedef struct { int8_t n; double d; uint16_t v[3]; } record;
static const short table[5] = { 3, -700, [3] = 32767 };
static float from32(uint32_t u) { float f; memcpy(&f, &u, sizeof f); return f; }
static double from64(uint64_t u) { return *(double *)&u; }
static uint64_t bits(double d) { return isnan(d) ? 7 : (union { double d; uint64_t u; }){ d }.u; }
static record halved(record r, long by) { if (by < 0) return r; r.d /= 2; r.v[1] ^= by; return r; }
static void swap(uint16_t *p, uint16_t *q) { uint16_t t = *p; *p = *q; *q = t; }
"""
_INTEGERS = ["bool", "char", "uint8_t", "short", "uint16_t", "int", "unsigned", "long", "uint64_t", "__int128"]
_FLOATS = ["float", "double", "float", "double", "long double", "_Float16"]
_CONSTANTS = ["0", "1", "2", "3", "7", "31", "-1", "255", "0x7fffffff", "0x80000000", "5u", "-9L", "1ULL << 63", "'a'"]
_LITERALS = ["0.5f", "0.1", "3.0f", "-0.0", "1e10f", "0x1p-140f", "1e-310", "0.3L", "2147483648.0", "1e300"]


class Program:
    def __init__(self, random, has_library=True):
        self.random, self.has_library, self.loops = random, has_library, 0
        self.types = {f"i{k}": random.choice(_INTEGERS) for k in range(4)}

    def body(self):
        pick = self.random.choice
        lines = [f"{type} {name} = {pick('abc')} >> {pick([0, 0, 0, 8, 32])};" for name, type in self.types.items()]
        lines += ["float x0 = N(from32(a)); double x1 = N(from64(b));", f"{pick(_FLOATS)} x2 = (short)c;"]
        lines += ["word w = { .u = c }; record r = { a, 1.5, b, 2 }; uint16_t *p = r.v;"]
        lines += [self.statement(2, in_loop=False) for _ in range(self.random.randint(2, 5))]
        results = [*self.types, "bits(x0)", "bits(x1)", "bits(x2)", "w.u", "r.n", "bits(r.d)", "r.v[0]", "r.v[1]", "*p"]
        lines += ["uint64_t h = 0;", *(f"h = h * 1000003 + (uint64_t){result};" for result in results), "return h;"]
        return "\n".join(lines)

    def whole_place(self):
        fixed = ["w.u", "w.m", "w.e", "w.s", "r.n", "*p", "w.b[3]"]
        indexed = [f"w.h[{self.index(2)}]", f"w.b[{self.index(4)}]", f"r.v[{self.index(3)}]"]
        return self.random.choice([*self.types] * 3 + fixed + indexed)

    def index(self, count):
        name = self.random.choice(list(self.types))
        return f"(unsigned){name} % {count + (self.random.random() < 0.1)}"

    def whole(self, depth):
        pick, roll = self.random.choice, self.random.random()
        if not depth or roll < 0.1:
            return pick([self.whole_place(), self.whole_place(), f"K({pick(_CONSTANTS)})", f"table[{self.index(5)}]"])
        a, b, x, y = self.whole(depth - 1), self.whole(depth - 1), self.real(depth - 1), self.real(depth - 1)
        forms = [
            *[f"{a} {pick('+-*&|^')} {b}"] * 5,
            f"{a} {pick('/%')} K({b} | {pick([0, 1, 1, 4])})",
            *[f"{a} {pick(['<<', '>>', '>>'])} K({b} & {pick([3, 7, 31, 63])})"] * 2,
            f"{a} {pick(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} {b}",
            f"{x} {pick(['<', '<=', '>', '>=', '==', '!=', '&&'])} {pick([y, b])}",
            f"{pick('-~!')}{a}",
            f"({pick(_INTEGERS)}){a}",
            f"fabs({x}) < {pick(['100', '100', '300', '0x1p31', '0x1p64'])} ? ({pick(_INTEGERS[:-1])}){x} : {a}",
            f"{a} ? {b} : {self.whole(0)}",
            f"__builtin_{pick(['popcount', 'clz', 'ctzll', 'ffs', 'clrsb', 'parityl', 'bswap32'])}({a})",
            f"!{pick(['isnan', 'isinf', 'isfinite'])}({x})",
        ]
        return f"K({pick(forms)})"

    def real(self, depth):
        pick = self.random.choice
        if not depth or self.random.random() < 0.1:
            return pick(["x0", "x1", "x2", "r.d", "N(w.f)", f"K({pick(_LITERALS)})"])
        x, y, n, suffix = self.real(depth - 1), self.real(depth - 1), self.whole(depth - 1), pick(["", "f", "l"])
        forms = [f"{x} {pick('+-*/')} {pick([y, y, n])}"] * 5 + [f"-{x}", f"({pick(_FLOATS)}){pick([x, n])}"]
        forms += [f"{n} ? {x} : {y}", f"copysign{suffix}({x}, N({y}))"]
        if self.has_library:
            forms += [
                f"{pick(['floor', 'ceil', 'trunc', 'round', 'rint', 'sqrt', 'fabs', 'logb'])}{suffix}({x})",
                f"{pick(['fmod', 'nextafter', 'fdim'])}{suffix}({x}, {y})",
                pick([f"fma{suffix}({x}, {y}, x0)", f"ldexp{suffix}({x}, (int8_t){n})"]),
            ]
        return f"K({pick(forms)})"

    def statement(self, depth, in_loop):
        pick, roll = self.random.choice, self.random.random()
        if not depth or roll < 0.55:
            return self.simple(in_loop)
        if roll < 0.72:
            return f"if ({self.whole(1)}) {self.block(depth, in_loop)} else {self.block(depth, in_loop)}"
        if roll < 0.8:
            labels = self.random.sample(["case 0:", "case 1:", "case 2 ... 3:", "case -1:", "default:"], 3)
            cases = " ".join(f"{label} {self.statement(0, in_loop)} {pick(['', 'break;'])}" for label in labels)
            return f"switch ((int)K({self.whole(1)} % 5)) {{ {cases} }}"
        self.loops += 1
        k, body = f"k{self.loops}", self.block(depth, in_loop=True)
        return pick(
            [
                f"for (int {k} = 0; {k} < 3; {k}++) {body}",
                f"{{ int {k} = {self.whole(0)} & 3; while ({k}--) {body} }}",
                f"{{ int {k} = 0; do {body} while (++{k} < 2 && {self.whole(1)}); }}",
                f"for (unsigned {k} = {self.whole(0)} & 7; ; {k} >>= 1) {{ if (!{k}) break; {body} }}",
            ]
        )

    def block(self, depth, in_loop):
        return f"{{ {' '.join(self.statement(depth - 1, in_loop) for _ in range(self.random.randint(1, 2)))} }}"

    def simple(self, in_loop):
        pick, place = self.random.choice, self.whole_place()
        wide = pick([name for name, type in self.types.items() if type in ("int", "long", "__int128")] or ["w.u"])
        forms = [
            *[f"{place} = {self.whole(2)};"] * 4,
            *[f"{pick(['x0', 'x1', 'x2', 'r.d'])} {pick(['', '', '+', '*', '/'])}= {self.real(2)};"] * 4,
            f"{place} {pick('&|^')}= {self.whole(1)};",
            f"{place} {pick('+-*')}= K((uint8_t){self.whole(1)});",
            f"{place} {pick(['>>', '<<'])}= K({self.whole(0)} & 7);",
            f"{wide} /= K((int){self.whole(1)});",
            f"{pick(['++', '--'])}{place};",
            f"{{ __auto_type before = K(({place}){pick(['++', '--'])}); r.n = before; }}",
            f"w.f = N((float){self.real(1)});",
            f"r = halved(r, {self.whole(1)});",
            f"p = &r.v[(unsigned){self.whole(0)} % 3]; swap(p, r.v + 1);",
            f"if ({self.whole(1)}) return {self.whole(1)};",
        ]
        return pick(forms + [f"if ({self.whole(1)}) {pick(['break', 'continue'])};"] * 2 * in_loop)


def some_inputs(random, count):
    def one():
        real = random.choice(
            [0.0, -0.0, 0.5, -2.5, 1e-40, 1e-310, 255.9, 2.0**31, float("inf"), random.uniform(-99, 99)]
        )
        return random.choice(
            [
                random.randrange(8),
                random.getrandbits(64),
                random.getrandbits(random.randint(1, 64)),
                (2 ** random.choice([7, 8, 15, 16, 31, 32, 63, 64]) + random.randint(-2, 1)) % 2**64,
                struct.unpack("<Q", struct.pack("<d", real))[0],
                struct.unpack("<I", struct.pack("<f", real))[0],
            ]
        )

    return [(one(), one(), one()) for _ in range(count)]
