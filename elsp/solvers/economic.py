"""The cover at which setups, cycle stock and safety stock together cost least."""

from typing import Any

import numpy as np

from elsp.solvers.arrays import Array

_NEWTON_STEPS = 6  # the start is within 26% of the root, and each step squares the error
TINY = 1e-100  # stands in for 0 where that would be divided by


def economic_cover(per_lot: Any, slope: Any, factor: Any = 0.0, floor: Any = 0.0) -> Array:
    """The T that minimises per_lot/T + slope·T + max(floor, factor·√T), element by element.

    The sum falls and then rises, so within a range the best T is this one, clipped. It is next to
    0 where `per_lot` is not above 0, and vast where nothing rises with T.
    """
    per_lot, slope = np.maximum(per_lot, TINY**2), np.maximum(slope, TINY)
    plain = np.sqrt(per_lot / slope)
    if not np.any(factor):
        return plain
    # With x⁴ = (T/plain)², the derivative is 0 where x⁴ + pull·x³ = 1.
    pull = factor / (2 * slope * np.sqrt(plain))
    x = 1 / np.maximum(1, np.cbrt(pull))
    for _ in range(_NEWTON_STEPS):
        x = x - (x * x * x * (x + pull) - 1) / (x * x * (4 * x + 3 * pull))
    floor_ends = (floor / np.maximum(factor, TINY)) ** 2
    return np.minimum(np.maximum(plain * x * x, floor_ends), plain)
