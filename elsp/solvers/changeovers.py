"""The time and the cost of going from one product to the next, as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from elsp.model.line import Line
from elsp.solvers.arrays import Array

_NO_WAY = 1e100  # a forbidden pair's price: finite, so that prices can be subtracted


def between(table: Array, before: Any, after: Any) -> Any:
    """Look up `Setups.time` or `Setups.cost`, for one pair or for arrays of them."""
    return table[before * (table.shape[0] > 1), after]


def price_between(time: Array, cost: Array, before: Any, after: Any, time_price: float) -> Any:
    """What a changeover costs with its time priced in, for the moves that choose an order."""
    return np.fmin(
        between(cost, before, after) + time_price * between(time, before, after), _NO_WAY
    )


@dataclass(frozen=True, eq=False)
class Setups:
    """`time` and `cost` are (products before, products after), infinite for a forbidden pair.

    Where the product before makes no difference they have one row. The price of changeover hours
    is in `cost`.
    """

    time: Array
    cost: Array

    @classmethod
    def of(cls, line: Line) -> "Setups":
        places = range(len(line.products))
        if line.changeovers is None:
            pairs = np.array([[line.changeover(j, j) for j in places]], dtype=float)
        else:
            pairs = np.array([[line.changeover(i, j) for j in places] for i in places], dtype=float)
        if (pairs == pairs[0]).all():
            pairs = pairs[:1]
        return cls(pairs[:, :, 0].copy(), pairs[:, :, 1].copy())

    @property
    def depend_on_order(self) -> bool:
        return len(self.time) > 1

    @cached_property
    def least_time(self) -> Array:
        """(products,): the quickest way into each, which may be from itself."""
        return self.time.min(axis=0)

    @cached_property
    def least_cost(self) -> Array:
        """(products,): the cheapest way into each, which may be from itself."""
        return self.cost.min(axis=0)

    def times_along(self, sequence: Array) -> Array:
        """(runs,): the changeover into each run of a cycle, whose first run follows its last."""
        return between(self.time, np.roll(sequence, 1), sequence)

    def costs_along(self, sequence: Array) -> Array:
        return between(self.cost, np.roll(sequence, 1), sequence)
