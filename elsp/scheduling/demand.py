"""What leaves each product's stock: the table's demand, the forecast, orders, and what expires."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from elsp.model.calendar import LAST_YEAR
from elsp.model.dated import sells_steadily
from elsp.model.line import Line, Product
from elsp.model.timeline import Timeline
from elsp.model.week import Batch, Forecast, Order, WorkingWeek
from elsp.scheduling.curves import DECIMALS, NOTHING, Curve, merged, steps
from elsp.scheduling.curves import INSTANT as INSTANT
from elsp.scheduling.search_data import NEVER
from elsp.solvers.arrays import Array


@dataclass(frozen=True)
class Demand:
    """What leaves each product's stock. Running totals by product, over usual hours from the start.

    Forecasts and orders after the hour `limit` are left out. `count` is the stock as counted, which
    says how much of the batches is there, and when a discontinued product is sold out.
    """

    line: Line
    week: WorkingWeek
    timeline: Timeline
    horizon: float
    limit: float
    count: Mapping[str, float | None] = field(default_factory=dict)

    def until(self, place: int, usual_hours: float) -> float:
        """What is sold of one product from the start to then."""
        return float(self.sold[place].at(usual_hours))

    def end_of(self, day: dt.date) -> float:
        """The usual hours until the last working moment on or before that day."""
        if day.year > LAST_YEAR:  # some systems write the year 9999 for 'never'
            return math.inf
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
    def ordered(self) -> list[Curve]:
        by_hour: list[dict[float, float]] = [defaultdict(float) for _ in self.line.products]
        for order in self.orders:
            by_hour[self.line.index[order.product]][self.leaves[order.due]] += order.quantity
        return [*map(steps, by_hour)]

    @cached_property
    def sold(self) -> list[Curve]:
        """The orders, and the demand that is spread evenly."""
        found = []
        for place, product in enumerate(self.line.products):
            spread = self._spread[place]
            if product.discontinued and (hour := self._sold_out(place)) < NEVER:
                spread = spread.level_from(hour)
            found.append(spread.plus(self.ordered[place]))
        return found

    @cached_property
    def written_off(self) -> list[Curve]:
        """What is left of each counted batch when it expires."""
        by_hour: list[dict[float, float]] = [defaultdict(float) for _ in self.line.products]
        for batch, left in self.unused(self.limit):
            if left > 0 and (hour := self.expiry(batch)) < self.limit:
                by_hour[self.line.index[batch.product]][hour] += left
        return [*map(steps, by_hour)]

    @cached_property
    def outflow(self) -> list[Curve]:
        """What is sold or written off, less what other machines make. It may fall."""
        found = [*map(Curve.plus, self.sold, self.written_off)]
        for run in self.week.arrivals:
            place, ends = self.line.index.get(run.product), self.timeline.usual_hours(run.end)
            if place is not None and run.end > self.timeline.begins:
                hours = np.array([min(self.timeline.usual_hours(run.start), ends - INSTANT), ends])
                made = Curve(np.maximum(0.0, hours), np.array([0.0, run.quantity]))
                found[place] = found[place].plus(made, sign=-1)
        return found

    def still_to_sell(self, place: int, usual_hours: Array) -> Array:
        """Until the product's last date. Its safety stock is never more than this."""
        last, sold = self.line.products[place].last_date, self.sold[place]
        if not last or (hour := self.end_of(last)) > NEVER:
            return np.full(len(usual_hours), np.inf)
        return np.maximum(0.0, sold.at(hour + INSTANT / 10) - sold.at(usual_hours))

    def expiry(self, batch: Batch) -> float:
        """The usual hour until which it may be sold, with the life that must remain on delivery."""
        product = self.line.products[self.line.index[batch.product]]
        days = math.ceil(7 * (product.remaining_life or 0.0) / self._week_hours - 1e-6)
        last = dt.date.fromordinal(max(1, batch.expires.toordinal() - days))
        return self.end_of(last) if last >= self.week.first_day else 0.0

    def unused(self, until: float) -> list[tuple[Batch, float]]:
        """The line's batches, and what is left of each at that usual hour, or else at its expiry.

        Those that expire first are used first, and before anything that is made.
        """
        by_product, found = defaultdict(list), []
        for batch in self.week.batches:
            if batch.product in self.line.index:
                by_product[batch.product].append(batch)
        for name, batches in by_product.items():
            place, listed = self.line.index[name], sum(batch.quantity for batch in batches)
            wanted = self._spread[place].plus(self.ordered[place])
            # If the stock has since been set lower than the batches, the oldest are gone.
            gone = 0.0 if (counted := self.count.get(name)) is None else max(0.0, listed - counted)
            for batch in sorted(batches, key=lambda batch: batch.expires):
                expiry = self.expiry(batch)
                asked = float(wanted.at(min(until, expiry))) if expiry else 0.0
                used = min(batch.quantity, max(0.0, gone + asked))
                gone -= used
                found.append((batch, batch.quantity - used))
        return found

    @cached_property
    def knots(self) -> tuple[Array, Array]:
        """Line hours and usual hours, wherever one of them stops or starts to run."""
        latest = max([self.horizon, *self.leaves.values()])
        stretches = self.timeline.through(latest + self._week_hours)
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
        line, usual = np.round(points, DECIMALS).T.copy()
        return line, usual

    def _sold_out(self, place: int) -> float:
        """When a discontinued product has only enough left for its orders."""
        name = self.line.products[place].name
        promised = sum(order.quantity for order in self.week.orders if order.product == name)
        free = (self.count.get(name) or 0.0) - promised
        return self._spread[place].plus(self.written_off[place]).reaches(free)

    @cached_property
    def _spread(self) -> list[Curve]:
        """The demand that no order stands for. Where forecast weeks overlap, the later counts."""
        days = {entry.week for entry in self._forecast} | {day for _, day in self._ordered_in_week}
        hours = merged([[0.0, NEVER], *map(self._week_from, days)])
        products, index = self.line.products, self.line.index
        pace = np.outer([p.demand * sells_steadily(p) for p in products], np.ones(len(hours) - 1))
        middles = (hours[1:] + hours[:-1]) / 2
        within = {day: slice(*np.searchsorted(middles, self._week_from(day))) for day in days}
        for entry in self._forecast:
            pace[index[entry.product], within[entry.week]] = entry.quantity / self._week_hours
        for (name, day), quantity in self._ordered_in_week.items():
            pace[index[name], within[day]] -= quantity / self._week_hours
        pace = np.maximum(0.0, pace)
        totals = np.pad(np.cumsum(pace * np.diff(hours), axis=1), ((0, 0), (1, 0)))
        bends = np.pad(np.diff(pace, axis=1) != 0, ((0, 0), (1, 1)), constant_values=True)
        return [
            self._to_last_date(product, Curve(hours[own], total[own]))
            for product, total, own in zip(products, totals, bends, strict=True)
        ]

    def _to_last_date(self, product: Product, spread: Curve) -> Curve:
        if product.name in self.week.guests:
            return NOTHING
        last = self.end_of(product.last_date) if product.last_date else math.inf
        return spread.level_from(last) if last < NEVER else spread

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
    def _ordered_in_week(self) -> dict[tuple[str, dt.date], float]:
        """What orders use up of a week's demand: of the forecast's week, or of one from Monday."""
        by_day: dict[tuple[str, dt.date], float] = defaultdict(float)
        ahead = (order for order in self.orders if order.due >= self.week.first_day)
        for order in (*ahead, *self.week.shipped):
            if not order.extra and order.product in self.line.index:
                by_day[order.product, order.due] += order.quantity
        forecast = {(entry.product, entry.week) for entry in self._forecast}
        totals: dict[tuple[str, dt.date], float] = defaultdict(float)
        for (name, due), quantity in by_day.items():
            days = [due - dt.timedelta(back) for back in range(7)]
            first = next((day for day in days if (name, day) in forecast), days[due.weekday()])
            totals[name, first] += quantity
        return totals
