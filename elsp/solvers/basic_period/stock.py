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

    def longest_period(self, k: Array) -> Array:
        """(rows,): the longest that keeps the limit, or 0."""
        return self.limit.longest_period(k, self.growth, self.fixed)


def mean_value(problem: Problem, k: Array) -> Sawtooths:
    """How the mean stock value grows with the period, for these multipliers."""
    limit = problem.limits.value
    growth = (k @ costs.holding_slope(limit.weight, problem.load))[:, None]
    return Sawtooths(limit, np.zeros(growth.shape), growth)


def peak_pallets(
    problem: Problem, k: Array, order: Array, gaps: Array, periods: Array
) -> Sawtooths:
    """How the peak of pallets grows with the period.

    The moments are the ends of the runs, each in the fullest of these `periods` (from 0).

    Period 1 makes the products in `order`, each after its gap. `gaps` is (rows, places), or
    (1, places) for all rows.
    """
    limit, k = problem.limits.pallets, k[:, order]
    weight, shares = limit.weight[order], problem.load[order] * k
    sold, waited, ends = weight.sum(), gaps.cumsum(axis=1), shares.cumsum(axis=1)
    # A product's stock is its demand until its next start, which is `waits` periods away.
    waits = np.ceil(periods[:, None, None] / k) * k - periods[:, None, None]
    made = ((waits == 0) * (weight * k)).cumsum(axis=2)
    fullest = ((waits @ weight)[..., None] + made).max(axis=0)
    fixed = (waited @ weight)[:, None] - sold * waited
    growth = ((ends - shares) @ weight)[:, None] - sold * ends + fullest
    return Sawtooths(limit, np.broadcast_to(fixed, growth.shape), growth)
