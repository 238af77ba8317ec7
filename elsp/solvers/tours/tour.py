"""What a search for a tour returns."""

from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array


class Tour(NamedTuple):
    """The result of a search for a tour.

    `order` is None if no tour was found. `proven` says that none is shorter, or none exists.
    """

    order: Array | None
    proven: bool


def length(weights: Array, order: Array) -> float:
    """The sum of the weights along a tour."""
    return float(weights[np.roll(order, 1), order].sum())
