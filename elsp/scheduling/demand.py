"""Each product's cumulative demand, from the table, the forecast and the orders."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.model.line import Line
from elsp.model.timeline import Timeline
from elsp.model.week import Forecast, Order, WorkingWeek
from elsp.scheduling.search_data import NEVER
from elsp.solvers.arrays import Array

# An order leaves within this many hours, so that cumulative demand stays a continuous curve.
INSTANT = 1e-5


@dataclass(frozen=True)
class Demand:
    """Straight between knots. Forecasts and orders after the usual hour `limit` are left out."""

    line: Line
    week: WorkingWeek
    timeline: Timeline
    horizon: float
    limit: float

    def until(self, place: int, usual_hours: float) -> float:
        """One product's demand from the start to then."""
        return float(np.interp(usual_hours, self.knots[1], self.cumulative[place]))

    def end_of(self, day: dt.date) -> float:
        """The usual hours until the last working moment on or before that day."""
        return max(0.0, self.timeline.usual_before(day + dt.timedelta(1), dt.time()))

    @cached_property
    def leaves(self) -> dict[dt.date, float]:
        """The usual hour at which orders leave, by due date. It is 0 for overdue ones."""
        days = {order.due for order in self.week.orders if order.product in self.line.index}
        hours = {day: self.end_of(day) * (day >= self.week.first_day) for day in days}
        return {day: hour for day, hour in hours.items() if hour < self.limit}

    @cached_property
    def orders(self) -> list[Order]:
        """This line's, in the order in which they are served."""
        known, leaves = self.line.index, self.leaves
        own = [o for o in self.week.orders if o.product in known and o.due in leaves and o.quantity]
        return sorted(own, key=lambda order: order.due)

    @cached_property
    def knots(self) -> tuple[Array, Array]:
        """Line hours and usual hours, wherever demand per line hour may change."""
        edges = [edge for day in self._special_weeks for edge in self._week_from(day)]
        edges += [edge for hour in self.leaves.values() if hour for edge in (hour - INSTANT, hour)]
        stretches = self.timeline.through(max([self.horizon, *edges]) + self._week_hours)
        points, last = [], None
        for stretch in stretches:
            if (kind := (stretch.open, stretch.usual)) != last:
                points.append((stretch.line_hours, stretch.usual_hours))
            last = kind
        final = stretches[-1]
        end = (
            final.line_hours + final.hours * final.open,
            final.usual_hours + final.hours * final.usual,
        )
        points += [end, (end[0] + NEVER, end[1] + NEVER)]
        line, usual = np.array(points).T
        points += zip(np.interp(edges, usual, line), edges, strict=True)
        line, usual = np.unique(np.round(points, 7), axis=0).T.copy()
        return line, usual

    @cached_property
    def cumulative(self) -> Array:
        """By product and knot. Where forecast weeks overlap, the later one counts."""
        usual, index = self.knots[1], self.line.index
        paces = [0.0 if p.make_to_order else p.demand for p in self.line.products]
        pace = np.outer(paces, np.ones(len(usual) - 1))
        middles = (usual[1:] + usual[:-1]) / 2
        days = self._special_weeks
        within = {day: slice(*np.searchsorted(middles, self._week_from(day))) for day in days}
        for entry in self._forecast:
            pace[index[entry.product], within[entry.week]] = entry.quantity / self._week_hours
        for (name, day), quantity in self._ordered_in_week.items():
            pace[index[name], within[day]] -= quantity / self._week_hours
        added = np.pad(np.maximum(0.0, pace) * np.diff(usual), ((0, 0), (1, 0)))
        knot = {day: np.searchsorted(usual, h - INSTANT / 2) for day, h in self.leaves.items()}
        for (name, day, _), quantity in self._ordered_by_day.items():
            added[index[name], knot[day]] += quantity
        # A hair less, so that a supply which exactly meets some orders lasts until the next ones.
        return np.maximum(0.0, np.cumsum(added, axis=1).round(4) - 1e-6)

    @property
    def _special_weeks(self) -> set[dt.date]:
        """The first day of each week in which a forecast or orders change some product's pace."""
        return {entry.week for entry in self._forecast} | {day for _, day in self._ordered_in_week}

    @property
    def _week_hours(self) -> float:
        return self.timeline.pattern.hours_per_week

    def _week_from(self, day: dt.date) -> tuple[float, float]:
        start = self.timeline.usual_before(day)
        return max(0.0, start), max(0.0, start + self._week_hours)

    @cached_property
    def _forecast(self) -> list[Forecast]:
        own = [entry for entry in self.week.forecast if entry.product in self.line.index]
        spans = {day: self._week_from(day) for day in {entry.week for entry in own}}
        days = {day for day, (start, end) in spans.items() if start < min(end, self.limit)}
        return sorted((entry for entry in own if entry.week in days), key=lambda e: e.week)

    @cached_property
    def _ordered_by_day(self) -> dict[tuple[str, dt.date, bool], float]:
        totals: dict[tuple[str, dt.date, bool], float] = defaultdict(float)
        for order in self.orders:
            totals[order.product, order.due, order.extra] += order.quantity
        return totals

    @cached_property
    def _ordered_in_week(self) -> dict[tuple[str, dt.date], float]:
        """What orders use up of a week's demand: of the forecast's week, or of one from Monday."""
        forecast = {(entry.product, entry.week) for entry in self._forecast}
        totals: dict[tuple[str, dt.date], float] = defaultdict(float)
        for (name, due, extra), quantity in self._ordered_by_day.items():
            if not extra and due >= self.week.first_day:
                days = [due - dt.timedelta(back) for back in range(7)]
                first = next((day for day in days if (name, day) in forecast), days[due.weekday()])
                totals[name, first] += quantity
        return totals
