"""Today's way of running the line, estimated from how often each product is made."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

from elsp.analysis.plan.figures import stock_weights, weighted
from elsp.model.changeovers import Changeover
from elsp.model.errors import InputError
from elsp.model.line import Line, Product
from elsp.planning.order import table_and_best_order
from elsp.tables.reading.line import Reading

_ROUNDING = 0.02  # what a planner types is rounded, so figures this close count as the same


@dataclass(frozen=True)
class Today:
    """Each product is made at top speed, at even `intervals`. Every list is by product.

    Today's lots are taken to be whole ones already, so there is no rounding stock.
    """

    line: Line
    intervals: tuple[float, ...]

    @cached_property
    def lots(self) -> list[float]:
        return [p.demand * t for p, t in zip(self.line.products, self.intervals, strict=True)]

    @cached_property
    def safety_stock(self) -> list[float]:
        """What the service level needs at today's intervals, or the table's own if larger."""
        return list(map(self.line.safety_stock_for, self.line.products, self.lots))

    @cached_property
    def swings(self) -> list[float]:
        """How far stock rises during a run."""
        return [lot * (1 - p.load) for p, lot in zip(self.line.products, self.lots, strict=True)]

    @cached_property
    def changeovers(self) -> list[Changeover]:
        """The time and the cost, per time unit, of the changeovers into each product.

        Today's order is not known, so it is given the benefit of the doubt: the line goes round
        in the best order, skipping what is not due, and the rarer products fall due together.
        """
        rates = [1 / interval for interval in self.intervals]
        if self.line.changeovers is None:
            own = (self.line.changeover(i, i) for i in range(len(rates)))
            return [Changeover(c.time * f, c.cost * f) for c, f in zip(own, rates, strict=True)]
        order, levels = _best_order(self.line), sorted({0.0, *rates})
        time, cost = [0.0] * len(rates), [0.0] * len(rates)
        for lower, level in pairwise(levels):
            due = [i for i in order if rates[i] >= level]
            for place, product in enumerate(due):
                step = _step(self.line, due[place - 1], product)
                time[product] += (level - lower) * step.time
                cost[product] += (level - lower) * step.cost
        return list(map(Changeover, time, cost))

    @cached_property
    def average_stock(self) -> list[float]:
        return [s + swing / 2 for s, swing in zip(self.safety_stock, self.swings, strict=True)]

    @property
    def highest_stock(self) -> list[float]:
        return [s + swing for s, swing in zip(self.safety_stock, self.swings, strict=True)]

    @property
    def stock_value(self) -> float | None:
        """The average stock at unit cost. None if a product has no unit cost."""
        weights = stock_weights(self.line, "max_stock_value")
        return weighted(self.average_stock, weights) if weights else None

    @property
    def peak_pallets(self) -> tuple[float, float] | None:
        """With no start times, the peak lies between the average and the sum of every own peak."""
        if not (weights := stock_weights(self.line, "max_pallets")):
            return None
        return weighted(self.average_stock, weights), weighted(self.highest_stock, weights)

    @property
    def costs(self) -> list[float]:
        rows = zip(self.line.products, self.changeovers, self.average_stock, strict=True)
        return [into.cost + product.holding_cost * stock for product, into, stock in rows]

    @property
    def load(self) -> float:
        """The share of the line's time that runs and changeovers take."""
        return self.line.load + sum(changeover.time for changeover in self.changeovers)

    def beyond_limits(self) -> list[Product]:
        """The products whose lots today are below their minimum, or outlast their maximum cover."""
        rows = zip(self.line.products, self.lots, self.safety_stock, strict=True)
        return [
            p
            for p, lot, safety in rows
            if lot < p.smallest_lot * (1 - _ROUNDING)
            or (lot + safety) / p.demand > (p.max_cover or math.inf) * (1 + _ROUNDING)
        ]


@lru_cache(maxsize=2)
def _best_order(line: Line) -> list[int]:
    """That of the best common cycle with no limits, which today's plan need not keep."""
    plain = (
        Product(p.name, p.demand, p.production_rate, p.setup_cost, p.setup_time, p.holding_cost)
        for p in line.products
    )
    free = Line(tuple(plain), line.units, line.changeovers, line.changeover_hour_cost)
    return [line.index[name] for name in table_and_best_order(free, "full")[1].order]


def _step(line: Line, before: int, after: int) -> Changeover:
    """Where skipping leads to a forbidden pair, the longest way in that is allowed stands in."""
    if (direct := line.changeover(before, after)).allowed:
        return direct
    ways_in = (line.changeover(other, after) for other in range(len(line.products)))
    return max(way for way in ways_in if way.allowed)


@dataclass(frozen=True)
class TodayTyped:
    """Today's plan as far as it is filled in. `intervals` are by product, and 0 where missing.

    `clashes` are the products whose lot and interval disagree, each with how long that lot lasts.
    `unreadable` holds the reader's messages on cells that it could not read.
    """

    line: Line
    intervals: tuple[float, ...] = ()
    clashes: tuple[tuple[Product, float], ...] = ()
    unreadable: tuple[str, ...] = ()

    @property
    def missing(self) -> list[Product]:
        return [p for p, time in zip(self.line.products, self.intervals, strict=False) if not time]

    @property
    def begun(self) -> bool:
        return bool(self.intervals or self.unreadable)

    @property
    def today(self) -> Today | None:
        whole = self.intervals and not (self.missing or self.clashes)
        return Today(self.line, self.intervals) if whole else None


def typed_today(reading: Reading) -> TodayTyped:
    line = reading.line
    try:
        every, lots = reading.side_column("today_every"), reading.side_column("today_lot")
    except InputError as error:
        return TodayTyped(line, unreadable=tuple(fault.message for fault in error.faults))
    if all(value is None for value in every + lots):
        return TodayTyped(line)
    intervals, clashes = [], []
    for product, interval, lot in zip(line.products, every, lots, strict=True):
        lasts = (lot or 0) / product.demand
        if interval and lasts and not math.isclose(interval, lasts, rel_tol=_ROUNDING):
            clashes.append((product, lasts))
        intervals.append(interval or lasts)
    return TodayTyped(line, tuple(intervals), tuple(clashes))


def read_today(reading: Reading) -> Today | None:
    """None unless it is filled in soundly for every product."""
    return typed_today(reading).today
