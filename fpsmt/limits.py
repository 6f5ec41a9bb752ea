"""The stated limits. Past one, fpsmt refuses at once with an `InputError`."""

MAX_RADIX = 2**16
MAX_PRECISION_BITS = 4096  # of the largest mantissa; binary128 has 113
MAX_EXPONENT_BITS = 2**19  # of radix**abs(exponent); decimal128 needs about 20,500
MAX_CONSTANT_BITS = 2**20  # of a numerator or a denominator
MAX_VALUE_BITS = 2**22  # of a value computed during an evaluation
MAX_POWER = 1024  # n in term**n
MAX_TERMS = 200_000  # distinct subterms of a statement
