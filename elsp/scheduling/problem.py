"""One scheduling problem: what follows from the wheel, the calendar, the demand and the count."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from elsp.model.changeovers import Changeovers
from elsp.model.dated import StockPath, sells_steadily
from elsp.model.line import Line, Product, is_overloaded
from elsp.model.moments import monday_of
from elsp.model.plan import Plan
from elsp.model.timeline import Timeline
from elsp.model.week import FirmRun, Follow, Issue, WorkingWeek
from elsp.scheduling.demand import Demand
from elsp.scheduling.firm_runs import firm_runs
from elsp.scheduling.stand_in import stand_in_wheel
from elsp.scheduling.wheel import Unrolled, Wheel
from elsp.solvers.arrays import Array

# A quarter is always planned, so that a shorter schedule is the beginning of a longer one.
FEWEST_WEEKS = 13
# Planned beyond the end, so that the last weeks do not run the stock down.
_WEEKS_AHEAD = 4
# A closure, a forecast or an order this far beyond the end may still need building ahead for.
_WEEKS_IN_SIGHT = 26
_WEEK_HOURS = 7 * 24


def demand_of(
    line: Line,
    week: WorkingWeek,
    timeline: Timeline,
    fewest_weeks: int = FEWEST_WEEKS,
    count: Mapping[str, float | None] | None = None,
) -> Demand:
    """Over the weeks that have to be planned."""
    shown, known = max(week.weeks, fewest_weeks), line.index
    days = {*week.closed, *(span.end.date() for span in week.closed_hours)}
    days |= {entry.week for entry in week.forecast if entry.product in known}
    days |= {order.due for order in week.orders if order.product in known}
    days |= {run.start.date() for run in week.firm}
    events = [(day - week.first_day).days // 7 + 1 for day in days]
    last = max([shown, *(event for event in events if event <= shown + _WEEKS_IN_SIGHT)])
    hours = line.units.hours_per_week or 1.0
    horizon = (last + _WEEKS_AHEAD) * hours
    return Demand(line, week, timeline, horizon, horizon + _WEEKS_IN_SIGHT * hours, count or {})


def followed(line: Line, week: WorkingWeek) -> Follow:
    """What the planner chose. Otherwise the wheel, unless there is no steady demand to turn it."""
    if is_overloaded(line):
        return "cost"
    return week.follow or ("wheel" if any(map(sells_steadily, line.products)) else "cost")


def with_wanted_launches(line: Line, week: WorkingWeek, count: Mapping[str, float | None]) -> Line:
    """With the launches that anything is known of. A table may have hundreds of idle rows."""
    records = [one for one in (week.issued, week.previous) if one]
    entries = (*week.forecast, *week.orders, *week.firm, *week.arrivals) if line.launches else ()
    wanted = {week.on_line, *week.guests, *(name for name, stock in count.items() if stock)}
    wanted |= {entry.product for entry in entries if entry.quantity}
    wanted |= {name for one in records if one.premises for name, _ in one.premises.closing}
    every = line.with_launches()
    places = [k for k, name in enumerate(every.names) if name in line.index or name in wanted]
    if len(places) == len(every.products):
        return every
    products, table = tuple(every.products[k] for k in places), every.changeovers
    if table:
        rows = (
            np.array(part)[np.ix_(places, places)].tolist() for part in (table.time, table.cost)
        )
        table = Changeovers(*rows)
    launches = tuple(launch for launch in line.launches if launch in products)
    return replace(every, products=products, launches=launches, changeovers=table)


@dataclass(frozen=True)
class ScheduleProblem:
    """`plan` is the line's wheel, if it has one. `count` is the stock as given, by name.

    None or no entry in the count means that the stock is not known. With a `record`, the runs are
    given, and the question is only what comes of them.
    """

    plan: Plan | None
    line: Line
    week: WorkingWeek
    count: Mapping[str, float | None]
    fewest_weeks: int = FEWEST_WEEKS
    pallets_elsewhere: StockPath | None = None
    record: Issue | None = None

    @cached_property
    def follows(self) -> Follow:
        return followed(self.line, self.week) if self.plan else "cost"

    @cached_property
    def wheel(self) -> Wheel:
        return Wheel(self.plan or stand_in_wheel(self.line), self.line)

    @cached_property
    def timeline(self) -> Timeline:
        return self.week.timeline(self.line.units)

    @property
    def week_hours(self) -> float:
        return self.timeline.pattern.hours_per_week

    @cached_property
    def end_day(self) -> dt.date:
        return self.week.first_day + dt.timedelta(weeks=self.week.weeks)

    @cached_property
    def end(self) -> dt.datetime:
        """The moment at which the weeks shown end."""
        end = self.timeline.usual_moment(self.week.weeks * self.week_hours)
        extra = [s.start for s in self.timeline.extra_shifts if s.start.date() >= self.end_day]
        return end if self.week.start_time else min([end, *extra])

    @cached_property
    def demand(self) -> Demand:
        return demand_of(self.line, self.week, self.timeline, self.fewest_weeks, self.count)

    @property
    def horizon(self) -> float:
        """The usual hours that are planned."""
        return self.demand.horizon

    @cached_property
    def firm(self) -> list[FirmRun]:
        return firm_runs(self.week, self.line, self.timeline.begins)

    @cached_property
    def in_sight(self) -> float:
        """The usual hours that are far enough from the horizon for their runs to be sound."""
        return self.horizon - _WEEKS_AHEAD * self.week_hours

    @cached_property
    def earlier(self) -> Issue | None:
        """The latest schedule on this same wheel."""
        issues = (self.record, self.week.last_schedule, self.week.previous, self.week.issued)
        return next((one for one in issues if one and one.wheel == self.wheel.digest), None)

    @cached_property
    def position(self) -> float:
        """The cycles that the wheel has turned at the start."""
        first_day, plan = self.week.first_day, self.wheel.plan
        if self.earlier:
            gone = -self.timeline.usual_before(self.earlier.start, self.earlier.start_time)
            return self.earlier.position + gone / self.wheel.cycle
        if 0 < self.week.first_run < len(plan.runs):
            return plan.runs[self.week.first_run].setup_start / plan.cycle_length
        lasts = np.full(len(self.line.products), np.nan)
        for place, product in enumerate(self.line.products):
            if (stock := self.count.get(product.name)) is not None and sells_steadily(product):
                usable = stock - self.safety[place] - product.demand * (product.release_time or 0)
                lasts[place] = self.demand.sold[place].reaches(usable)
        monday = monday_of(first_day)
        return self.wheel.best_position(lasts, -self.timeline.usual_before(monday))

    @cached_property
    def unrolled(self) -> Unrolled:
        return self.wheel.unroll(self.position, self.horizon)

    @cached_property
    def covers(self) -> list[Array]:
        """The usual hours that each product's lots last on the wheel. Off it, its economic lot."""
        turns, found = self.wheel.once.turns, []
        for place, product in enumerate(self.line.products):
            own = turns["cover"][turns["product"] == place]
            economic = math.sqrt(
                2 * product.setup_cost / (product.holding_cost * (product.demand or 1))
            )
            found.append(own if len(own) else np.array([max(economic, self.week_hours)]))
        return found

    @cached_property
    def safety(self) -> list[float]:
        return [
            self.line.safety_stock_for(product, product.demand * covers.max())
            if sells_steadily(product) and not product.discontinued
            else 0.0
            for product, covers in zip(self.line.products, self.covers, strict=True)
        ]

    @cached_property
    def release_hours(self) -> list[float]:
        """The calendar hours that each product waits, from being made until it may be sold."""
        scale = _WEEK_HOURS / self.week_hours
        return [round(scale * (p.release_time or 0.0), 6) for p in self.line.products]

    @cached_property
    def stock(self) -> list[float]:
        """As counted. A product that was not has just what its first run needs of it."""
        counted = [0.0 if n in self.week.guests else self.count.get(n) for n in self.line.names]
        return [float(self._assumed(k) if c is None else c) for k, c in enumerate(counted)]

    def stock_at(self, place: int, moment: dt.datetime) -> float:
        """What is left of the opening stock by then, if nothing is made."""
        hour = self.timeline.usual_hours(moment)
        return self.stock[place] - float(self.demand.outflow[place].at(hour))

    def _assumed(self, place: int) -> float:
        product, outflow = self.line.products[place], self.demand.outflow[place]
        if not sells_steadily(product) or product.discontinued:
            return 0.0
        if (projected := self._projected(product)) is not None:
            moment, stock = projected
            return round(stock + float(outflow.at(self.timeline.usual_hours(moment))))
        turns = self.unrolled.turns
        times = turns["time"][(turns["product"] == place) & (turns["time"] >= 0)]
        wait = (times[0] if len(times) else self.covers[place][0]) + (product.release_time or 0.0)
        return math.ceil(product.demand * wait + self.safety[place] - 1e-6)

    def _projected(self, product: Product) -> tuple[dt.datetime, float] | None:
        """When the last schedule next makes an uncounted product, and from what stock."""
        last = self.earlier
        if not last or product.name not in last.uncounted:
            return None
        ahead = last.still_to_begin(self.timeline.begins)
        run = next((run for run in ahead if run.product == product.name), None)
        if not run or run.number in last.missed:
            return None
        rest = [r for r in self.firm if r.begun and r.product == product.name]
        on_the_way = sum(r.quantity for r in rest) * (run.reason != "carried over")
        return run.start, run.stock_before - on_the_way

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
        return (
            np.vstack([np.where(allowed, times, np.inf), times.max(axis=0)]),
            np.vstack([np.where(allowed, costs, np.inf), np.zeros(size)]),
        )

    @cached_property
    def on_line(self) -> int:
        return self.line.index.get(self.week.on_line, len(self.line.products))


def lot_steps(product: Product) -> tuple[float, float]:
    """What every lot is a whole number of, and the smallest such lot that is allowed."""
    multiple = product.lot_multiple or 1.0
    return multiple, multiple * max(1, math.ceil((product.min_lot or 0) / multiple - 1e-9))
