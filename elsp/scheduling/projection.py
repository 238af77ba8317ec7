"""What dated runs do to the stock: its path, shortages, late orders, pallets and holding cost."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from elsp.model.dated import LateOrder, Overflow, Shortage, StockPath, negligible
from elsp.model.timeline import to_second
from elsp.model.week import DatedRun, Order
from elsp.scheduling.curves import DECIMALS, INSTANT, NOTHING, Curve, merged
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.warehouse import plant_pallets
from elsp.solvers.arrays import Array

_HOUR = dt.timedelta(hours=1)


def output(problem: ScheduleProblem, runs: Sequence[DatedRun]) -> list[Curve]:
    """By product, how much the runs have added to this line's stock, over line hours."""
    own: dict[str, list[DatedRun]] = defaultdict(list)
    for run in runs:
        if run.product not in problem.week.guests:
            own[run.product].append(run)
    found, hours = [], problem.timeline.line_hours
    for name in problem.line.names:
        edges = [hours(moment) for run in own[name] for moment in (run.start, run.end)]
        totals = np.cumsum([0.0, *(run.quantity for run in own[name])]).repeat(2)[1:-1]
        found.append(Curve(np.array(edges), totals) if edges else NOTHING)
    return found


class Projection:
    """Stock up to the moment `end`. Its clock counts the hours in which the line or demand runs."""

    def __init__(self, problem: ScheduleProblem, made: list[Curve], end: dt.datetime) -> None:
        self.problem, self.made, self.end = problem, made, end
        timeline = problem.timeline
        stretches = timeline.through(timeline.usual_hours(end) + 1)
        self.stretches = [stretch for stretch in stretches if stretch.start < end]
        hours = np.array([min(s.hours, (end - s.start) / _HOUR) for s in self.stretches])
        kinds = np.array([(True, stretch.open, stretch.usual) for stretch in self.stretches])
        totals = np.cumsum(hours[:, None] * kinds, axis=0)
        self.clock, self.line, self.usual = np.pad(totals, ((1, 0), (0, 0))).T
        changes = np.flatnonzero((kinds[1:] != kinds[:-1]).any(axis=1)) + 1
        self.calendar_changes = self.clock[[0, *changes, -1]]
        # The calendar hours from the start at which each stretch begins.
        self.opens = np.array([(s.start - timeline.begins) / _HOUR for s in self.stretches])

    @cached_property
    def held(self) -> list[Curve]:
        """Each product's stock over the clock, whether it has been released or not."""
        return [self._stock(place, 0.0) for place in range(len(self.made))]

    @cached_property
    def curves(self) -> list[Curve]:
        """Each product's stock that may be sold."""
        waits = enumerate(self.problem.release_hours)
        return [self._stock(place, wait) if wait else self.held[place] for place, wait in waits]

    def _stock(self, place: int, wait: float) -> Curve:
        """Output counts from `wait` calendar hours after it is made."""
        outflow, made = self.problem.demand.outflow[place], self.made[place]
        bends = [self.calendar_changes, np.interp(outflow.hours, self.usual, self.clock)]
        making = np.interp(made.hours, self.line, self.clock)
        if wait:
            edges = np.concatenate([self._calendar(making), self._calendar(self.clock), self.opens])
            ends = self.clock[1:-1]
            times = merged([*bends, ends, ends + INSTANT, self._clock_at(edges + wait)])
            line = self._line_at(self._calendar(times) - wait)
        else:
            times = merged([*bends, making])
            line = np.interp(times, self.clock, self.line)
        usual = np.interp(times, self.clock, self.usual).round(DECIMALS)
        return Curve(times, self.problem.stock[place] + made.at(line) - _at_knots(outflow, usual))

    def _calendar(self, clock: Array) -> Array:
        """Calendar hours from the start. Between two stretches, it is the end of the first."""
        places = self._stretch_at(clock - INSTANT / 10)
        return np.asarray(self.opens[places] + clock - self.clock[places])

    def _stretch_at(self, clock: Array) -> Array:
        return np.clip(np.searchsorted(self.clock, clock) - 1, 0, len(self.stretches) - 1)

    def _clock_at(self, calendar: Array) -> Array:
        edges = np.column_stack([self.opens, self.opens + np.diff(self.clock)]).ravel()
        return np.interp(calendar, edges, self.clock.repeat(2)[1:-1])

    def _line_at(self, calendar: Array) -> Array:
        return np.interp(self._clock_at(calendar), self.clock, self.line)

    def paths(self) -> dict[str, StockPath]:
        """Each begins with the opening stock, before any overdue order has left."""
        problem, found = self.problem, {}
        for name, opening, (times, stock) in zip(
            problem.line.names, problem.stock, self.curves, strict=True
        ):
            if stock[0] < opening:
                times, stock = np.insert(times, 0, 0.0), np.insert(stock, 0, opening)
            found[name] = self._path(Curve(times, stock))
        return found

    @cached_property
    def shortages(self) -> tuple[Shortage, ...]:
        return self._spells_below([0.0] * len(self.made))

    @cached_property
    def dips(self) -> tuple[Shortage, ...]:
        """The spells below safety stock, for the products that have some."""
        return self._spells_below([level or None for level in self.problem.safety])

    def _spells_below(self, levels: Sequence[float | None]) -> tuple[Shortage, ...]:
        """Soonest first. None is for no level."""
        spells = []
        for place, (level, (times, stock)) in enumerate(zip(levels, self.curves, strict=True)):
            product = self.problem.line.products[place]
            if level is None or stock.min() >= level - negligible(product):
                continue
            if product.last_date and level:  # the level bends where it begins to be used up
                times = merged([times, self.clock])
                stock = self.curves[place].at(times)
            usual = np.interp(times, self.clock, self.usual).round(DECIMALS)
            margin = stock - np.minimum(level, self.problem.demand.still_to_sell(place, usual))
            spells += [
                Shortage(product.name, *self._span(start, until), depth)
                for start, until, depth in _spells(times, margin)
                if depth > negligible(product)
            ]
        return tuple(sorted(spells, key=lambda spell: spell.start))

    def late_orders(self) -> tuple[LateOrder, ...]:
        """Orders that leave at the same moment are served in the order of their list."""
        demand, together = self.problem.demand, defaultdict(list)
        short = {spell.product for spell in self.shortages}
        for order in demand.orders:
            hour = demand.leaves[order.due]
            if order.product in short and hour <= self.usual[-1] + INSTANT:
                together[order.product, hour].append(order)
        late = [one for (_, hour), orders in together.items() for one in self._late(orders, hour)]
        return tuple(sorted(late, key=lambda one: one.order.due))

    def _late(self, orders: list[Order], usual_hour: float) -> Iterator[LateOrder]:
        problem = self.problem
        place = problem.line.index[orders[0].product]
        made, wait = self.made[place], problem.release_hours[place]
        clock = np.interp([usual_hour - INSTANT], self.usual, self.clock) + INSTANT
        there = (
            float(made.at(self._line_at(self._calendar(clock) - wait))[0]) if usual_hour else 0.0
        )
        needed = float(problem.demand.outflow[place].at(usual_hour + 1e-7)) - problem.stock[place]
        needed -= sum(order.quantity for order in orders)
        for order in orders:
            needed += order.quantity
            if needed - there > negligible(problem.line.products[place]):
                ready = None
                if (hour := made.reaches(needed - 1e-6)) < math.inf:
                    ready = to_second(problem.timeline.moment(hour, ending=True), wait)
                yield LateOrder(order, min(order.quantity, needed - there), ready)

    @cached_property
    def _in_store(self) -> list[Curve]:
        """A backlog takes no room, and costs nothing to hold."""
        whole = map(Curve.with_zeros, self.held)
        return [Curve(curve.hours, np.maximum(0.0, curve.values)) for curve in whole]

    def holding_cost(self) -> float:
        total = 0.0
        for product, (times, stock) in zip(self.problem.line.products, self._in_store, strict=True):
            hours = np.diff(np.interp(times, self.clock, self.usual))
            total += product.holding_cost * float(hours @ (stock[1:] + stock[:-1])) / 2
        return total

    @cached_property
    def pallets(self) -> StockPath | None:
        """It has both ends of every night, so that it can be added to another machine's."""
        guests = self.problem.week.guests
        sizes = [
            math.inf if p.name in guests else p.pallet_size for p in self.problem.line.products
        ]
        if not all(sizes):
            return None
        ends = self.clock[1:-1][np.diff(self.opens) > np.diff(self.clock)[:-1] + INSTANT]
        times = merged(
            [
                ends,
                ends + INSTANT,
                self.clock[-1:] - INSTANT,
                *(curve.hours for curve in self._in_store),
            ]
        )
        total = sum(each.at(times) / size for each, size in zip(self._in_store, sizes, strict=True))
        return self._path(Curve(times, np.asarray(total)))

    def overflows(self) -> tuple[Overflow, ...]:
        """Of the whole warehouse, in this schedule's weeks."""
        if not (self.problem.line.max_pallets and self.pallets):
            return ()
        paths = self.pallets, _between(self.problem.pallets_elsewhere, self.pallets)
        return plant_pallets(paths, self.problem.line.max_pallets).overflows

    def _path(self, curve: Curve) -> StockPath:
        """An order leaves at the end of its day's work, and not at the next day's beginning."""
        times, stock = curve
        close = np.diff(times, prepend=-math.inf, append=math.inf) < 2 * INSTANT
        moments = self._moments(times, (close[1:] | close[:-1]) & (times > 2 * INSTANT))
        if moments[-1] < self.end:
            moments, stock = [*moments, self.end], np.append(stock, stock[-1])
        return StockPath(tuple(moments), tuple(stock.tolist()))

    def _span(self, start: float, until: float) -> tuple[dt.datetime, dt.datetime]:
        ending = np.array([False, until < self.clock[-1] - 1e-6])
        begins, ends = self._moments(np.array([start, until]), ending)
        return begins, max(begins, ends)

    def _moments(self, clock: Array, ending: Array) -> list[dt.datetime]:
        """Between two stretches, an `ending` goes with the first, and any other with the next."""
        places = self._stretch_at(clock + np.where(ending, -1e-6, 1e-6))
        seconds = np.round(3600 * (self.opens[places] + clock - self.clock[places]))
        moments = np.datetime64(self.problem.timeline.begins, "s") + seconds.astype("m8[s]")
        moments[(clock >= self.clock[-1] - 1e-6) & ~ending] = self.end
        return list(moments.tolist())


def _between(path: StockPath | None, own: StockPath) -> StockPath | None:
    """The part of another machine's path that lies within this one's weeks."""
    if not path:
        return None
    first, last = own.times[0], own.times[-1]
    hours = [(moment - first) / _HOUR for moment in path.times]
    opening, closing = np.interp([0.0, (last - first) / _HOUR], hours, path.stock).tolist()
    inner = [each for each in zip(path.times, path.stock, strict=True) if first <= each[0] <= last]
    times, stock = zip((first, opening), *inner, (last, closing), strict=True)
    return StockPath(times, stock)


def _at_knots(curve: Curve, hours: Array) -> Array:
    """An hour that is within rounding of a knot is taken to be on it."""
    places = np.minimum(np.searchsorted(curve.hours, hours - INSTANT / 10), len(curve.hours) - 1)
    nearest = curve.hours[places]
    return curve.at(np.where(abs(nearest - hours) < INSTANT / 10, nearest, hours))


def _spells(times: Array, stock: Array) -> Iterator[tuple[float, float, float]]:
    """From when to when the stock is negative, and by how much at most."""

    def crossing(after: int) -> float:
        if after in (0, len(times)):
            return float(times[min(after, len(times) - 1)])
        if times[after] - times[after - 1] < 2 * INSTANT:  # an order leaves, or a release comes
            return float(times[after - (stock[after] < stock[after - 1])])
        share = stock[after - 1] / (stock[after - 1] - stock[after])
        return float(times[after - 1] + share * (times[after] - times[after - 1]))

    edges = np.flatnonzero(np.diff(stock < -1e-6, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2):
        yield crossing(first), crossing(after), float(-stock[first:after].min())
