"""Each product's cheapest turn at given prices, found exactly.

In a turn a product is busy for L (setup and run) and then away for G, so its lot covers T = L + G.
The prices change only at `lengths`: L's step counts those that it exceeds, and G's those that it
reaches. For a given T and steps the cost is linear in L, so it is least on an edge: where L or G is
one of the lengths, G is 0, or the run is at top or at minimum speed. Every edge is part of a line
L = offset + tilt·T, along which the cost has one minimum.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.economic import economic_cover
from elsp.solvers.problem import Problem

_FOR_EVER = 1e10  # times the longest length: a cover past this changes no cost in its first digits


class Edges(NamedTuple):
    """Each is (edges,). An edge runs from a cover of `low` to one of `high`."""

    product: Array
    offset: Array
    tilt: Array
    low: Array
    high: Array
    busy_step: Array
    away_step: Array

    def only(self, which: Array) -> "Edges":
        return Edges(*(column[which] for column in self))


class Turns:
    """Finds each product's cheapest turn at given prices.

    `edges` are sorted by product and then by the step of L.
    """

    def __init__(self, problem: Problem, lengths: Array) -> None:
        edges = Edges(
            *map(
                np.concatenate,
                zip(*(_edges(problem, i, lengths) for i in range(problem.size)), strict=True),
            )
        )
        self.edges = edges = edges.only(np.lexsort((edges.busy_step, edges.product)))
        i, offset, tilt, price = edges.product, edges.offset, edges.tilt, problem.running_cost
        # Unpriced, a turn costs per_lot/T + slope·T + constant, and its safety stock.
        before_run = offset - problem.setup_time[i]
        self._per_lot = problem.setup_cost[i] + price * before_run
        self._slope = np.maximum(costs.holding_slope(problem.weight[i], tilt), 0)
        self._constant = price * (tilt - problem.load[i]) - problem.weight[i] * before_run / 2
        self._served = bool(problem.safety_factor.any())
        self._factor, self._floor = problem.safety_factor[i], problem.safety_floor[i]

    def cheapest(self, busy_price: Array, away_price: Array) -> tuple[Array, Array, Array]:
        """On each edge's best turn: the share of it that is busy, its cost, and its priced cost.

        The prices are (products, steps), for each share of time. The costs are per time unit.
        """
        edges = self.edges
        earned = away_price[edges.product, edges.away_step]
        paid = busy_price[edges.product, edges.busy_step] + earned
        per_lot = self._per_lot + paid * edges.offset
        factor = self._factor if self._served else 0.0
        cover = economic_cover(per_lot, self._slope, factor, self._floor).clip(
            edges.low, edges.high
        )
        safety = costs.safety_cost(self._floor, factor, cover) if self._served else self._floor
        busy = edges.offset / cover + edges.tilt
        cost = self._per_lot / cover + self._slope * cover + self._constant + safety
        return busy, cost, cost + paid * busy - earned


def _edges(problem: Problem, product: int, lengths: Array) -> Edges:
    """Those parts of all the lines that keep the product's limits."""
    load, room = problem.load[product], problem.limits.room[product]
    setup, slowest = problem.setup_time[product], min(load + room, 1.0)
    parts = [_along_speed(setup, running, lengths) for running in sorted({load, slowest})]
    if room:
        parts += _across(setup, load, slowest, lengths)
    offset, tilt, low, high, busy_step, away_step = (
        np.concatenate([column.ravel() for column in columns])
        for columns in zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    )
    low = np.maximum(low, max(problem.limits.shortest[product], lengths[0] / _FOR_EVER))
    high = np.minimum(high, min(problem.limits.longest[product], lengths[-1] * _FOR_EVER))
    edges = Edges(np.full(len(low), product), offset, tilt, low, high, busy_step, away_step)
    needed = low <= high * (1 + ROUNDING)
    if not problem.safety_factor[product]:
        # At a given G the cost then only rises or only falls, and an edge that ends on two of the
        # lengths of L adds nothing to theirs.
        ends = np.concatenate([[0], lengths, [np.inf]])
        needed &= (
            (tilt < 1) | (low > ends[busy_step] - offset) | (high < ends[busy_step + 1] - offset)
        )
    return edges.only(needed)


def _along_speed(setup: float, running: float, lengths: Array) -> tuple[Array | float, ...]:
    """The line L = s + running·T, cut wherever L or G passes a length."""
    if running >= 1:
        return (np.zeros(0, dtype=int),) * 6  # it leaves no time away, and the line G = 0 serves
    cuts = np.append((lengths - setup) / running, (lengths + setup) / (1 - running))
    order = cuts.argsort(kind="stable")
    busy_step = np.append(0, (order < len(lengths)).cumsum())
    low = np.maximum(np.append(0, cuts[order]), setup / (1 - running))
    high = np.append(cuts[order], np.inf)
    return setup, running, low, high, busy_step, np.arange(len(low)) - busy_step


def _across(
    setup: float, load: float, slowest: float, lengths: Array
) -> list[tuple[Array | float, ...]]:
    """The lines of a given L, cut by the steps of G, and the other way round: (lines, steps)."""
    steps = np.arange(len(lengths) + 1)
    starts, ends = np.append(0, lengths), np.append(lengths, np.inf)
    busy, away = lengths[:, None], starts[:, None]
    low = np.maximum(busy + starts, (busy - setup) / slowest)
    high = np.minimum(busy + ends, (busy - setup) / load)
    given_busy = busy, 0.0, low, high, steps[:-1, None], steps
    low = np.maximum(starts + away, (away + setup) / (1 - load))
    high = np.minimum(ends + away, (away + setup) / (1 - slowest) if slowest < 1 else np.inf)
    return [given_busy, (-away, 1.0, low, high, steps, steps[:, None])]
