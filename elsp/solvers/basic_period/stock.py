"""The two limits on stock, as the longest period that keeps them.

`k` is (rows, products) multipliers. Stock is counted at top speed, so that the period is the same
with slowing as without, as in the paper.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.stock import StockLimit, stock_misfit


class Sawtooths(NamedTuple):
    """Without safety stock, the total is `fixed` + `growth`·B at each of some moments.

    Both are (rows, moments).
    """

    limit: StockLimit
    fixed: Array
    growth: Array

    def misfit(self, k: Array, period: Array) -> Array:
        """(rows,): by what share the stock breaks the limit."""
        highest = (self.fixed + self.growth * period[:, None]).max(axis=1)
        return stock_misfit(highest + self.limit.safety(k * period[:, None]), self.limit.most)

    def longest_period(self, k: Array, period: Array) -> Array:
        """(rows,): the longest up to `period` that keeps the limit, or 0.

        With the moment of the peak and the kind of each safety stock held, √B solves a quadratic.
        Choosing them again at that B can only lower it, until it settles.
        """
        limit, rows = self.limit, np.arange(len(k))
        factors, root = limit.factor * np.sqrt(k), np.sqrt(period)
        while True:
            peak = rows, (self.fixed + self.growth * root[:, None] ** 2).argmax(axis=1)
            grows = factors * root[:, None] > limit.floor
            left = np.maximum(limit.most - self.fixed[peak] - ~grows @ limit.floor, 0)
            linear = (factors * grows).sum(axis=1)
            divisor = linear + np.sqrt(linear**2 + 4 * self.growth[peak] * left)
            lower = np.divide(2 * left, divisor, out=np.zeros(len(k)), where=divisor > 0)
            if not (lower < root).any():
                return np.minimum(root**2, period)
            root = np.minimum(root, lower)


def mean_value(problem: Problem, k: Array) -> Sawtooths:
    limit = problem.limits.value
    growth = (k @ costs.holding_slope(limit.weight, problem.load))[:, None]
    return Sawtooths(limit, np.zeros(growth.shape), growth)


def peak_pallets(
    problem: Problem, k: Array, order: Array, gaps: Array, periods: Array
) -> Sawtooths:
    """The moments are the ends of the runs, each in the fullest of these `periods` (from 0).

    Period 1 makes the products in `order`, each after its gap. `gaps` is (rows, places), or
    (1, places) for all rows.
    """
    limit, k = problem.limits.pallets, k[:, order]
    weight, shares = limit.weight[order], problem.load[order] * k
    sold, waited, ends = weight.sum(), gaps.cumsum(axis=1), shares.cumsum(axis=1)
    # A product's stock is its demand until its next start, which is `waits` periods away.
    waits = (-periods[:, None, None] % k.astype(int)).astype(float)
    made = np.where(waits == 0, weight * k, 0).cumsum(axis=2)
    fullest = ((waits @ weight)[..., None] + made).max(axis=0)
    fixed = (waited @ weight)[:, None] - sold * waited
    growth = ((ends - shares) @ weight)[:, None] - sold * ends + fullest
    return Sawtooths(limit, np.broadcast_to(fixed, growth.shape), growth)
