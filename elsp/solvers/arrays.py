"""What all of the solvers' arithmetic shares."""

import numpy as np

from elsp.model.arrays import Array as Array

ROUNDING = 1e-9  # the relative error that is allowed where a limit is met exactly
GOLDEN = (5**0.5 - 1) / 2  # the golden section


def repeats(counts: Array) -> tuple[Array, Array]:
    """Each place listed as often as its count says, and beside that which time it is, from 0."""
    places = np.repeat(np.arange(len(counts)), counts)
    return places, np.arange(len(places)) - np.repeat(counts.cumsum() - counts, counts)


def sums_before(values: Array) -> Array:
    """The sums of the first 0, 1, … n values, of shape (n + 1,)."""
    return np.append(0, values.cumsum())


def is_nested(multipliers: Array) -> bool:
    """Whether each of these rising multipliers divides the next, as powers of two do."""
    return not (multipliers[1:] % multipliers[:-1]).any()
