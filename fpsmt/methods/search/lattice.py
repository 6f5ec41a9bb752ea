"""Landing very close to a midpoint when the input can only move in whole steps."""


def least_residue(step: int, offset: int, modulus: int, count: int) -> int:
    """The least x in range(count) that minimises (step * x + offset) % modulus, in logarithmic time.

    As in Euclid's algorithm, `up` strides raise the residue by `rise` and `down` strides lower it by `fall`. They are
    refined until `fall` fits in the residue; that is the shortest stride that lowers it.
    """
    x, residue = 0, offset % modulus
    up, rise, down, fall = 1, step % modulus, 0, modulus
    while residue:
        while fall > residue:
            if not rise or down >= count:
                return x
            if fall > rise:
                times = min((fall - 1) // rise, (fall - residue + rise - 1) // rise)
                down, fall = down + times * up, fall - times * rise
            else:
                up, rise = up + rise // fall * down, rise % fall
        times = min(residue // fall, (count - 1 - x) // down)
        if not times:
            break
        x, residue = x + times * down, residue - times * fall
    return x
