"""The formats at which a theorem for any radix is usually declared."""

IEEE = ("binary64", "decimal64")
UNBOUNDED = ("p=53,E=1074", "radix=10,p=16,E=398")  # the same two as the papers have them, with no overflow
ANY_P = "p=any"  # radix 2, with every precision that the side conditions allow and every E >= 0
DOUBLE_NO_UNDERFLOW = "p=53,emin=none"  # no bound on the exponent, as most published error bounds assume
NO_EXPONENT_BOUNDS = (DOUBLE_NO_UNDERFLOW, "p=24,emin=none")
