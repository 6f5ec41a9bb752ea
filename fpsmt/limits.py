"""The stated limits. Past one, fpsmt refuses at once with an `InputError`."""

MAX_RADIX = 2**16
MAX_PRECISION_BITS = 4096  # of the largest mantissa; binary128 has 113
MAX_EXPONENT_BITS = 2**19  # of radix**abs(exponent); decimal128 needs about 20,500
MAX_CONSTANT_BITS = 2**20  # of a numerator or a denominator
MAX_VALUE_BITS = 2**22  # of a value computed during an evaluation
MAX_POWER = 1024  # n in term**n
MAX_POWER_CASES = 4200  # values of n in radix**n; binary64 has 2,098 exponents
MAX_TERMS = 200_000  # distinct subterms of a statement

MAX_TEXT_LENGTH = 200_000  # characters of a claim or of an assumption
MAX_NESTING = 2000  # brackets, calls and prefix operators inside one another, in claim text
MAX_TEXT_CONSTANT_BITS = 300_000  # of a numerator or a denominator that claim text writes or computes
MAX_TEXT_CONSTANT_TOTAL_BITS = 2**22  # of all such constants together
MAX_DEGREE = 4096  # factors in an exact product, however it is written

MAX_SWEEP_CELLS = 10_000
MAX_RESULT_BYTES = 2**28  # of a file of saved results
