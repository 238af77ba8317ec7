"""The changeovers of periods that all keep one order, and skip the products that are not due.

A period of `depth` t makes the products of level t or lower. Half of all periods have depth 0, a
quarter depth 1, and so on. Of those that make anything, every second one has the lowest level as
its depth, so each deeper period lies between two such shallow ones.
"""

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import Setups

_NONE = -1  # as a place in the order; it reads the tables' last row, which is 0


class OneOrder:
    """Everything here is by place in `order`, and not by place in the table."""

    def __init__(self, setups: Setups, order: Array) -> None:
        self.order, self._places = order, np.arange(len(order))
        self._time, self._cost = (
            np.vstack([table[np.ix_(order, order)], np.zeros(len(order))])
            for table in (setups.time, setups.cost)
        )
        self._steps = self._time[self._places - 1, self._places]  # in period 1; 0 for the first
        self._elapsed = self._steps.cumsum()

    def changeovers(self, levels: Array) -> tuple[Array, Array]:
        """For rows of levels: a period's mean cost (rows,), and the gaps (rows, places).

        A product starts at one moment of all its periods, so the gap before it in period 1 leaves
        time for its changeover in each. A forbidden pair makes the cost infinite.
        """
        levels, places = levels[:, self.order], self._places
        rows, lowest, deepest = np.arange(len(levels)), levels.min(axis=1), int(levels.max())
        depths = np.arange(deepest + 1)[:, None]
        shares = 0.5 ** np.minimum(depths + 1, deepest)
        made = levels <= depths[..., None]  # (depths, rows, places)
        latest = np.maximum.accumulate(np.where(made, places, _NONE), axis=2)
        before = np.full(made.shape, _NONE)
        np.copyto(before[..., 1:], latest[..., :-1], where=made[..., 1:])
        cost = (shares * self._cost[before, places].sum(axis=2)).sum(axis=0)
        ready = self._time[before, places] + np.append(self._elapsed, 0)[before]
        gaps = self._steps + np.maximum(ready.max(axis=0) - self._elapsed, 0)

        # Between periods, each (depths, rows): from a shallow period into a deeper one, and back.
        first, last = made.argmax(axis=2), latest[..., -1]
        shallow_first, shallow_last = first[lowest, rows], last[lowest, rows]
        deeper = (depths > lowest) | (depths == deepest)
        inward = np.where(deeper, shallow_last, _NONE), first
        outward = np.where(deeper, last, _NONE), shallow_first
        once = np.where(lowest == deepest, 0.5, 1)  # if all periods are alike, the two are one
        cost += once * (shares * (self._cost[inward] + self._cost[outward])).sum(axis=0)
        gaps[cost == np.inf] = 0
        elapsed = gaps.cumsum(axis=1)
        lacking = [self._time[pair] - elapsed[rows, pair[1]] for pair in (inward, outward)]
        gaps[:, 0] += np.where(cost < np.inf, np.max(lacking, axis=(0, 1)), 0)
        return cost, gaps
