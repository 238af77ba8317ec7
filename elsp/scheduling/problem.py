"""What follows from the wheel, the calendar, the forecast and the count."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.timeline import Timeline
from elsp.model.week import Issue, WorkingWeek
from elsp.scheduling.search_data import NEVER, Array
from elsp.scheduling.wheel import Unrolled, Wheel

# A quarter is always planned, so that a shorter schedule is the beginning of a longer one.
_FEWEST_WEEKS = 13
# Planned beyond the end, so that the last weeks do not run the stock down.
_WEEKS_AHEAD = 4
# A closure or a forecast this far beyond the end may still need building ahead for.
_WEEKS_IN_SIGHT = 26


@dataclass(frozen=True)
class ScheduleProblem:
    """`count` is the stock as given, by name. None or no entry means that it is not known."""

    plan: Plan
    line: Line
    week: WorkingWeek
    count: Mapping[str, float | None]

    @cached_property
    def wheel(self) -> Wheel:
        return Wheel(self.plan, self.line)

    @cached_property
    def timeline(self) -> Timeline:
        return self.week.timeline(self.line.units)

    @cached_property
    def end_day(self) -> dt.date:
        return self.week.first_day + dt.timedelta(weeks=self.week.weeks)

    @cached_property
    def horizon(self) -> float:
        """The usual hours that are planned."""
        week, shown = self.week, max(self.week.weeks, _FEWEST_WEEKS)
        days = [*week.closed, *(entry.week for entry in week.forecast)]
        days += [run.start.date() for run in week.firm]
        events = [(day - week.first_day).days // 7 + 1 for day in days]
        last = max([shown, *(event for event in events if event <= shown + _WEEKS_IN_SIGHT)])
        return (last + _WEEKS_AHEAD) * self.wheel.week

    @cached_property
    def in_sight(self) -> float:
        """The usual hours of the plan that its end does not disturb."""
        return self.horizon - _WEEKS_AHEAD * self.wheel.week

    @cached_property
    def earlier(self) -> Issue | None:
        """The latest schedule on this same wheel."""
        issues = (self.week.issued, self.week.previous)
        return next((one for one in issues if one and one.wheel == self.wheel.digest), None)

    @cached_property
    def position(self) -> float:
        """The cycles that the wheel has turned at the start."""
        first_day, runs = self.week.first_day, self.plan.runs
        if self.earlier:
            gone = -self.timeline.usual_before(self.earlier.start, self.earlier.start_time)
            return self.earlier.position + gone / self.wheel.cycle
        if 0 < self.week.first_run < len(runs):
            return runs[self.week.first_run].setup_start / self.plan.cycle_length
        usual, demand = self.knots[1], self.demand
        lasts = np.full(len(demand), np.nan)
        for place, product in enumerate(self.line.products):
            if (stock := self.count.get(product.name)) is not None and not product.make_to_order:
                lasts[place] = np.interp(stock - self.safety[place], demand[place], usual)
        monday = first_day - dt.timedelta(first_day.weekday())
        return self.wheel.best_position(lasts, -self.timeline.usual_before(monday))

    @cached_property
    def unrolled(self) -> Unrolled:
        return self.wheel.unroll(self.position, self.horizon)

    @cached_property
    def forecast_weeks(self) -> dict[dt.date, tuple[float, float]]:
        """The usual hours from and to which each week of the forecast runs."""
        starts = {
            day: self.timeline.usual_before(day) for day in {f.week for f in self.week.forecast}
        }
        limit = self.horizon + _WEEKS_IN_SIGHT * self.wheel.week
        return {
            day: (max(0.0, start), start + self.wheel.week)
            for day, start in starts.items()
            if -self.wheel.week < start < limit
        }

    @cached_property
    def knots(self) -> tuple[Array, Array]:
        """Line hours and usual hours, wherever demand per line hour may change."""
        edges = sorted({edge for span in self.forecast_weeks.values() for edge in span})
        stretches = self.timeline.through(max([self.horizon, *edges]) + self.wheel.week)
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
    def demand(self) -> Array:
        """Cumulative, by product and knot. Where forecast weeks overlap, the later one counts."""
        usual = self.knots[1]
        paces = [0.0 if p.make_to_order else p.demand for p in self.line.products]
        pace = np.outer(paces, np.ones(len(usual) - 1))
        middles = (usual[1:] + usual[:-1]) / 2
        spans = {day: np.searchsorted(middles, span) for day, span in self.forecast_weeks.items()}
        for entry in sorted(self.week.forecast, key=lambda entry: entry.week):
            if entry.week in spans and entry.product in self.line.index:
                first, last = spans[entry.week]
                pace[self.line.index[entry.product], first:last] = entry.quantity / self.wheel.week
        total = np.pad(np.cumsum(pace * np.diff(usual), axis=1), ((0, 0), (1, 0)))
        # A hair less, so that a supply which exactly meets some orders lasts until the next ones.
        return np.maximum(0.0, total.round(4) - 1e-6)

    @cached_property
    def covers(self) -> list[Array]:
        """The usual hours that each product's lots last on the wheel. Off it, its economic lot."""
        turns, found = self.wheel.once.turns, []
        for place, product in enumerate(self.line.products):
            own = turns["cover"][turns["product"] == place]
            economic = math.sqrt(2 * product.setup_cost / (product.holding_cost * product.demand))
            found.append(own if len(own) else np.array([max(economic, self.wheel.week)]))
        return found

    @cached_property
    def safety(self) -> list[float]:
        return [
            self.line.safety_stock_for(product, product.demand * covers.max())
            for product, covers in zip(self.line.products, self.covers, strict=True)
        ]

    @cached_property
    def stock(self) -> list[float]:
        """As counted. A product that was not has just what the wheel needs of it."""
        turns, found = self.unrolled.turns, []
        for place, product in enumerate(self.line.products):
            if (stock := self.count.get(product.name)) is None:
                times = turns["time"][(turns["product"] == place) & (turns["time"] >= 0)]
                wait = times[0] if len(times) else self.covers[place][0]
                needed = 0.0 if product.make_to_order else product.demand * wait
                stock = math.ceil(needed + self.safety[place] - 1e-6)
            found.append(float(stock))
        return found

    @cached_property
    def changeovers(self) -> tuple[Array, Array]:
        """Times and costs, infinite if forbidden. The last row is the worst that is allowed."""
        line, size = self.line, len(self.line.products)
        if line.changeovers:
            times, costs = np.array(line.changeovers.time), np.array(line.changeovers.cost)
        else:
            own = np.array([(product.setup_time, product.setup_cost) for product in line.products])
            times, costs = np.tile(own[:, 0], (size, 1)), np.tile(own[:, 1], (size, 1))
        np.fill_diagonal(times, 0.0)
        np.fill_diagonal(costs, 0.0)
        allowed = np.isfinite(times + costs)
        times = np.where(allowed, times, 0.0)
        costs = np.where(allowed, costs + line.changeover_hour_cost * times, 0.0)
        worst = times.argmax(axis=0), np.arange(size)
        return (
            np.vstack([np.where(allowed, times, np.inf), times[worst]]),
            np.vstack([np.where(allowed, costs, np.inf), costs[worst]]),
        )

    @cached_property
    def on_line(self) -> int:
        return self.line.index.get(self.week.on_line, len(self.line.products))


def lot_steps(product: Product) -> tuple[float, float]:
    """What every lot is a whole number of, and the smallest such lot that is allowed."""
    multiple = product.lot_multiple or 1.0
    return multiple, multiple * max(1, math.ceil((product.min_lot or 0) / multiple - 1e-9))
