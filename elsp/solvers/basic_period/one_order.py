"""The changeovers of periods that all keep one order, and skip the products that are not due.

Period p, counted from 0, makes the products whose multiplier divides p. So in a cycle of K periods
there is one kind of period for each divisor of K: those with the same gcd(p, K) are alike.
"""

from functools import lru_cache

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import Setups

_NONE = 0  # as the product before; the others are their place in the order plus 1


@lru_cache(maxsize=64)
def _kinds(cycle: int) -> tuple[Array, Array, Array]:
    """Each period's kind; each kind's share of the periods; and which multipliers it makes."""
    divisors, kind, counts = np.unique(
        np.gcd(np.arange(cycle), cycle), return_inverse=True, return_counts=True
    )
    return kind, counts / cycle, divisors[:, None] % np.arange(cycle + 1).clip(1) == 0


class OneOrder:
    """Works out the changeovers of periods that all keep one order.

    Everything here is by place in `order`, and not by place in the table. The tables are
    (the product before, places), and their row for `_NONE` is 0.
    """

    def __init__(self, setups: Setups, order: Array) -> None:
        self.order, self._places = order, np.arange(len(order))
        self._time, self._cost = (
            np.vstack([np.zeros(len(order)), table[np.ix_(order, order)]])
            for table in (setups.time, setups.cost)
        )
        self._after_clean = setups.after_clean
        self._steps = self._time.diagonal()  # in period 1; 0 for the first
        self._elapsed = self._steps.cumsum()
        self._ready = self._time + np.append(0, self._elapsed)[:, None]
        self._as_before = (self._places + 1).astype(np.int32)

    def changeovers(self, multipliers: Array) -> tuple[Array, Array]:
        """For rows of multipliers: a period's mean cost (rows,), and the gaps (rows, places).

        A product starts at one moment of all its periods, so the gap before it in period 1 leaves
        time for its changeover in each. A forbidden pair makes the cost infinite.
        """
        k, places = multipliers[:, self.order].astype(int), self._places
        rows, cycle = np.arange(len(k)), int(np.lcm.reduce(np.bincount(k.ravel()).nonzero()[0]))
        kind, shares, makes = _kinds(cycle)
        made = makes.take(k, axis=1)  # (kinds, rows, places)
        latest = np.maximum.accumulate(made * self._as_before, axis=2)
        # Most of the genetic algorithm's time goes here, and `take` is quicker than two indexes.
        cells = np.zeros(made.shape, dtype=np.intp)
        np.multiply(latest[..., :-1] * len(places), made[..., 1:], out=cells[..., 1:])
        cells += places
        cost = (shares[:, None] * self._cost.take(cells).sum(axis=2)).sum(axis=0)
        ready = self._ready.take(cells)
        gaps = self._steps + np.maximum(ready.max(axis=0) - self._elapsed, 0)

        # Into each period from a clean, or the last that made anything, as (periods, rows).
        first, last = made.argmax(axis=2)[kind], latest[..., -1][kind]
        used = np.maximum.accumulate(np.where(last != _NONE, np.arange(cycle)[:, None], 0))
        entry = np.where(last != _NONE, last[np.roll(used, 1, axis=0), rows], _NONE), first
        entry_time, entry_cost = self._time[entry], self._cost[entry]
        if fresh := self._after_clean:
            tables = fresh.least_time, fresh.least_cost
            entry_time, entry_cost = (
                table[self.order][first] * (last != _NONE) for table in tables
            )
        cost += entry_cost.mean(axis=0)
        gaps[cost == np.inf] = 0
        lacking = (entry_time - gaps.cumsum(axis=1)[rows, first]).max(axis=0)
        gaps[:, 0] += np.where(cost < np.inf, lacking.clip(0), 0)
        return cost, gaps
