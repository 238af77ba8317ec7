"""What timed lots do to the stock: its path, shortages, late orders and pallets."""

import datetime as dt
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from elsp.model.dated import LateOrder, Overflow, Shortage, StockPath, negligible
from elsp.model.timeline import to_second
from elsp.model.week import Order
from elsp.scheduling.demand import INSTANT
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import NEGLIGIBLE_PALLETS, Records
from elsp.solvers.arrays import Array

Curve = tuple[Array, Array]


class Projection:
    """Stock up to the moment `end`. Its clock counts the hours in which the line or demand runs."""

    def __init__(self, problem: ScheduleProblem, lots: Records, end: dt.datetime) -> None:
        self.problem, self.end = problem, end
        self.lots = [lots[lots["product"] == place] for place in range(len(problem.stock))]
        timeline = problem.timeline
        stretches = timeline.through(timeline.usual_hours(end) + 1)
        self.stretches = [stretch for stretch in stretches if stretch.start < end]
        hours = np.array(
            [min(s.hours, (end - s.start).total_seconds() / 3600) for s in self.stretches]
        )
        kinds = np.array([(True, stretch.open, stretch.usual) for stretch in self.stretches])
        totals = np.cumsum(hours[:, None] * kinds, axis=0)
        self.clock, self.line, self.usual = np.pad(totals, ((1, 0), (0, 0))).T
        changes = np.flatnonzero((kinds[1:] != kinds[:-1]).any(axis=1)) + 1
        self.calendar_changes = self.clock[[0, *changes, -1]]
        self._clock_list = self.clock.tolist()

    @cached_property
    def curves(self) -> list[Curve]:
        """Each product's clock times and stock."""
        found, usual_hours = [], self.problem.demand.knots[1]
        for stock, own, demand in zip(
            self.problem.stock, self.lots, self.problem.demand.cumulative, strict=True
        ):
            edges, made = _output(own)
            pace = np.diff(demand) / np.maximum(np.diff(usual_hours), 1e-9)
            bends = usual_hours[1:-1][~np.isclose(pace[1:], pace[:-1], rtol=1e-9, atol=1e-12)]
            times = np.concatenate(
                [
                    self.calendar_changes,
                    np.interp(bends, self.usual, self.clock),
                    np.interp(edges, self.line, self.clock),
                ]
            )
            times = np.unique(times.round(7))
            usual = np.interp(times, self.clock, self.usual).round(7)
            line = np.interp(times, self.clock, self.line)
            levels = stock + np.interp(line, edges, made) - _at_knots(usual, usual_hours, demand)
            found.append((times, levels))
        return found

    def paths(self) -> dict[str, StockPath]:
        """Each begins with the opening stock, before any overdue order has left."""
        problem, found = self.problem, {}
        for place, (times, stock) in enumerate(self.curves):
            if problem.demand.cumulative[place, 0] > 0:
                times, stock = np.insert(times, 0, 0.0), np.insert(stock, 0, problem.stock[place])
            found[problem.line.products[place].name] = self._path(times, stock)
        return found

    def below(self, levels: Sequence[float | None]) -> tuple[Shortage, ...]:
        """Every spell below the product's level, soonest first. None is for no level."""
        spells = [
            Shortage(product.name, *self._span(start, until), depth)
            for product, level, (times, stock) in zip(
                self.problem.line.products, levels, self.curves, strict=True
            )
            if level is not None
            for start, until, depth in _spells(times, stock - level)
            if depth > negligible(product)
        ]
        return tuple(sorted(spells, key=lambda spell: spell.start))

    def late_orders(self) -> tuple[LateOrder, ...]:
        """Orders that leave at the same moment are served in the order of their list."""
        demand, together = self.problem.demand, defaultdict(list)
        for order in demand.orders:
            if (hour := demand.leaves[order.due]) <= self.usual[-1] + INSTANT:
                together[order.product, hour].append(order)
        late = [one for (_, hour), orders in together.items() for one in self._late(orders, hour)]
        return tuple(sorted(late, key=lambda one: one.order.due))

    def _late(self, orders: list[Order], usual_hour: float) -> Iterator[LateOrder]:
        problem = self.problem
        place = problem.line.index[orders[0].product]
        edges, made = _output(self.lots[place])
        line_hour = np.interp(usual_hour - INSTANT, self.usual, self.line) if usual_hour else 0.0
        there = float(np.interp(line_hour, edges, made))
        needed = problem.demand.until(place, usual_hour + 1e-7) - problem.stock[place]
        needed -= sum(order.quantity for order in orders)
        for order in orders:
            needed += order.quantity
            missing = min(order.quantity, needed - there)
            if needed - there > negligible(problem.line.products[place]):
                ready = None
                if needed <= made[-1]:
                    hour = float(np.interp(needed - 1e-6, made, edges))
                    ready = problem.timeline.moment(hour, ending=True)
                yield LateOrder(order, missing, ready)

    @cached_property
    def _pallets(self) -> Curve | None:
        """A backlog takes no room, so the curve also bends wherever a stock passes 0."""
        sizes = [product.pallet_size for product in self.problem.line.products]
        if not all(sizes):
            return None
        zeros = [edge for curve in self.curves for spell in _spells(*curve) for edge in spell[:2]]
        times = np.unique(np.concatenate([zeros, *(times for times, _ in self.curves)]))
        total = np.zeros(len(times))
        for curve, size in zip(self.curves, sizes, strict=True):
            total += np.maximum(0.0, np.interp(times, *curve)) / size
        return times, total

    def pallets(self) -> StockPath | None:
        return self._pallets and self._path(*self._pallets)

    def overflows(self) -> tuple[Overflow, ...]:
        """Spells over the limit on one day are given as one."""
        most, found = self.problem.line.max_pallets, list[Overflow]()
        if not (most and self._pallets):
            return ()
        times, total = self._pallets
        for first, last, over in _spells(times, most - total):
            start, until = self._span(first, last)
            if found and found[-1].until.date() == start.date():
                earlier = found.pop()
                start, over = earlier.start, max(over, earlier.pallets)
            if over > NEGLIGIBLE_PALLETS:
                found.append(Overflow(start, until, over))
        return tuple(found)

    def _path(self, times: Array, stock: Array) -> StockPath:
        """An order leaves at the end of its day's work, and not at the next day's beginning."""
        ends_step = (np.diff(times, prepend=-math.inf) < 2 * INSTANT) & (times > 2 * INSTANT)
        moments = [*map(self._moment, times.tolist(), ends_step.tolist())]
        if moments[-1] < self.end:
            moments, stock = [*moments, self.end], np.append(stock, stock[-1])
        return StockPath(tuple(moments), tuple(stock.tolist()))

    def _span(self, start: float, until: float) -> tuple[dt.datetime, dt.datetime]:
        begins = self._moment(start)
        return begins, max(begins, self._moment(until, ending=until < self.clock[-1] - 1e-6))

    def _moment(self, clock: float, ending: bool = False) -> dt.datetime:
        clocks = self._clock_list
        if clock >= clocks[-1] - 1e-6 and not ending:
            return self.end
        place = bisect_left(clocks, clock + (-1e-6 if ending else 1e-6)) - 1
        place = min(max(0, place), len(self.stretches) - 1)
        return to_second(self.stretches[place].start, clock - clocks[place])


def _at_knots(hours: Array, knots: Array, demand: Array) -> Array:
    """Demand by those hours. One that is within rounding of a knot is taken to be on it."""
    nearest = knots[np.searchsorted(knots, hours - INSTANT / 10)]
    return np.interp(np.where(nearest - hours < INSTANT / 10, nearest, hours), knots, demand)


def _output(lots: Records) -> Curve:
    """The line hours at which one product's lots start and end, and how much is made by each."""
    edges = np.concatenate([[-1.0], np.column_stack([lots["start"], lots["end"]]).ravel()])
    return edges, np.concatenate([[0.0], np.cumsum(lots["quantity"])]).repeat(2)[:-1]


def _spells(times: Array, stock: Array) -> Iterator[tuple[float, float, float]]:
    """From when to when the stock is negative, and by how much at most."""

    def crossing(after: int) -> float:
        if after in (0, len(times)):
            return float(times[min(after, len(times) - 1)])
        if times[after] - times[after - 1] < 2 * INSTANT:  # an order leaves
            return float(times[after - 1])
        share = stock[after - 1] / (stock[after - 1] - stock[after])
        return float(times[after - 1] + share * (times[after] - times[after - 1]))

    edges = np.flatnonzero(np.diff(stock < -1e-6, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2):
        yield crossing(first), crossing(after), float(-stock[first:after].min())
