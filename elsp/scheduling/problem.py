"""One scheduling problem: what follows from the wheel, the calendar, the demand and the count."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from elsp.model import run_rules
from elsp.model.dated import StockPath, sells_steadily
from elsp.model.line import Line, Product, is_overloaded
from elsp.model.moments import monday_of
from elsp.model.plan import Plan
from elsp.model.some_products import with_only
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, FirmRun, Follow, Issue, MachineWeek, WorkingWeek
from elsp.scheduling.curves import DECIMALS, merged
from elsp.scheduling.demand import Demand
from elsp.scheduling.firm_runs import firm_runs
from elsp.scheduling.search_data import NEVER, ON_TIME
from elsp.scheduling.stand_in import stand_in_wheel
from elsp.scheduling.wheel import Unrolled, Wheel
from elsp.solvers.arrays import Array

# A quarter is always planned, so that a shorter schedule is the beginning of a longer one.
FEWEST_WEEKS = 13
# Planned beyond the end, so that the last weeks do not run the stock down.
_WEEKS_AHEAD = 4
# A closure, a forecast or an order this far beyond the end may still need building ahead for.
_WEEKS_IN_SIGHT = 26


def demand_of(
    line: Line,
    week: WorkingWeek,
    timeline: Timeline,
    fewest_weeks: int = FEWEST_WEEKS,
    count: Mapping[str, float | None] | None = None,
) -> Demand:
    """What leaves each product's stock, over the weeks that have to be planned."""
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


def followed(line: Line, week: MachineWeek) -> Follow:
    """What the planner chose. Otherwise the wheel, unless there is no steady demand to turn it."""
    if is_overloaded(line):
        return "cost"
    return week.follow or ("wheel" if any(map(sells_steadily, line.products)) else "cost")


def with_wanted_launches(line: Line, week: WorkingWeek, count: Mapping[str, float | None]) -> Line:
    """The line with the launches that anything is known of.

    A table may have hundreds of idle rows.
    """
    records = [one for one in (week.issued, week.previous) if one]
    wanted = {week.on_line, *week.guests, *(name for name, stock in count.items() if stock)}
    for entries in (week.forecast, week.orders, week.firm, week.arrivals) * bool(line.launches):
        wanted |= {entry.product for entry in entries if entry.quantity}
    wanted |= {name for one in records if one.premises for name, _ in one.premises.closing}
    return with_only(line.with_launches(), wanted.union(line.names))


def without_launches(line: Line) -> Line:
    """A schedule's line, with just the products that a wheel is made for."""
    return with_only(line, {product.name for product in line.products if product.demand})


@dataclass(frozen=True)
class ScheduleProblem:
    """All that one schedule is worked out from.

    `plan` is the line's wheel, if it has one. `count` is the stock as given, by name.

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
        return Wheel(self.plan or stand_in_wheel(self.line, *self.changeovers), self.line)

    @cached_property
    def digest(self) -> str:
        """Schedules with the same digest go on from each other."""
        return self.wheel.digest if self.follows == "wheel" else "cost"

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
        """The latest schedule on this same wheel, or that followed the cost as this one does."""
        issues = (self.record, self.week.last_schedule, self.week.previous, self.week.issued)
        return next((one for one in issues if one and one.wheel == self.digest), None)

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
        week_begins = self.timeline.usual_before(monday_of(first_day))
        if plan.clean_periods and (cleans := self.timeline.pattern.cleans):
            clean = dt.datetime.combine(monday_of(first_day), dt.time())
            clean += dt.timedelta(seconds=cleans[-1].start)
            week_begins = self.timeline.usual_before(clean.date(), clean.time())
        return self.wheel.best_position(lasts, -week_begins % self.week_hours)

    @cached_property
    def unrolled(self) -> Unrolled:
        return self.wheel.unroll(self.position, self.horizon)

    @cached_property
    def covers(self) -> list[Array]:
        """The usual hours that each product's lots last on the wheel. Off it, its economic lot."""
        turns, found = self.wheel.once.turns, []
        for place, product in enumerate(self.line.products):
            own = turns["cover"][turns["product"] == place]
            if not (len(own) and self.plan):
                prices = self.changeovers[1][:-1, place]
                price = np.median(prices[np.isfinite(prices)])
                pace = product.demand or self.demand.until(place, self.horizon) / self.horizon
                economic = math.sqrt(2 * price / (product.holding_cost * pace)) if pace else 0.0
                longest = min(self.horizon / 2, run_rules.usable_cover(product))
                own = np.array(
                    [max(1.0, min(longest, max(economic, own.max(initial=self.week_hours))))]
                )
            found.append(own)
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
        return [run_rules.release_hours(self.line, product) for product in self.line.products]

    @cached_property
    def stock(self) -> list[float]:
        """As counted. A product that was not has what the wheel holds until its first run.

        A count that is the last schedule's projection, rounded, stands for that projection.
        Otherwise the rounding would add up from week to week, and call for other runs.
        """
        found = []
        for place, name in enumerate(self.line.names):
            counted = 0.0 if name in self.week.guests else self.count.get(name)
            projected = self._projected.get(name, math.nan)
            if counted is None:
                found.append(self._assumed(place))
            else:
                found.append(projected if abs(projected - counted) <= 0.5 else float(counted))
        return found

    def stock_at(self, place: int, moment: dt.datetime) -> float:
        """What is left of the opening stock by then, if nothing is made."""
        hour = self.timeline.usual_hours(moment)
        return self.stock[place] - float(self.demand.outflow[place].at(hour))

    def _assumed(self, place: int) -> float:
        product = self.line.products[place]
        if not sells_steadily(product) or product.discontinued:
            return 0.0
        if (
            self.earlier
            and product.name in self.earlier.uncounted
            and product.name in self._projected
        ):
            return self._projected[product.name]
        turns = self.unrolled.turns
        times = turns["time"][(turns["product"] == place) & (turns["time"] >= 0)]
        wait = (times[0] if len(times) else self.covers[place][0]) + (product.release_time or 0.0)
        buffer = self.safety[place] + product.rounding_stock
        return float(math.ceil(product.demand * (wait + self._late_start) + buffer - 1e-6))

    @cached_property
    def _late_start(self) -> float:
        """The hours by which the first changeover may be longer than the one on the wheel."""
        turns, times = self.unrolled.turns, self.changeovers[0]
        if not len(ahead := turns[turns["time"] >= 0]):
            return 0.0
        setup = times[self.on_line, ahead["product"][0]]
        return max(0.0, float(setup - ahead["time"][0])) if math.isfinite(setup) else 0.0

    @cached_property
    def _projected(self) -> dict[str, float]:
        """The stock from which the last schedule's next run of each product starts as planned."""
        last, found = self.earlier, {}
        on_the_way = {run.product: run.quantity for run in self.firm if run.begun}
        for run in reversed(last.still_to_begin(self.timeline.begins) if last else ()):
            found[run.product] = run
        stock = {}
        for name, run in found.items():
            if name in self.line.index and run.start >= self.timeline.begins:
                outflow = self.demand.outflow[self.line.index[name]]
                gone = float(outflow.at(self.timeline.usual_hours(run.start)))
                coming = on_the_way.get(name, 0.0) * (run.reason != "carried over")
                stock[name] = round(run.stock_before + gone - coming, 5)
        return stock

    @cached_property
    def changeovers(self) -> tuple[Array, Array]:
        """Times and costs with the start-up loss, infinite if forbidden.

        The last row is for a line whose set-up is not known: the longest time, at no cost.
        """
        line, size = self.line, len(self.line.products)
        if line.changeovers:
            times, costs = np.array(line.changeovers.time), np.array(line.changeovers.cost)
        else:
            own = np.array([(product.setup_time, product.setup_cost) for product in line.products])
            times, costs = np.tile(own[:, 0], (size, 1)), np.tile(own[:, 1], (size, 1))
        allowed = np.isfinite(times + costs) | np.eye(size, dtype=bool)
        times = np.where(allowed & ~np.eye(size, dtype=bool), times, 0.0)
        losses = np.array([run_rules.start_up(line, product) for product in line.products]).T
        costs = costs + line.changeover_hour_cost * times + losses[1]
        times += losses[0]
        unknown = times.max(axis=0)
        for place, product in enumerate(line.products):
            again = line.changeover(place, place) if product.max_lot else (0.0, 0.0)
            times[place, place], costs[place, place] = again
        return (
            np.vstack([np.where(allowed, times, np.inf), unknown]),
            np.vstack([np.where(allowed, costs, np.inf), np.zeros(size)]),
        )

    @cached_property
    def calendar_edges(self) -> tuple[Array, Array, Array]:
        """The calendar hours, line hours and usual hours at both ends of each working stretch."""
        rows = []
        for each in self.timeline.through(self.demand.knots[1][-2]):
            opens = (each.start - self.timeline.begins).total_seconds() / 3600
            line, usual = each.line_hours, each.usual_hours
            rows.append((opens, line, usual))
            rows.append(
                (opens + each.hours, line + each.hours * each.open, usual + each.hours * each.usual)
            )
        calendar, line_hours, usual_hours = np.maximum.accumulate(np.round(rows, DECIMALS)).T
        return calendar, line_hours, usual_hours

    @cached_property
    def cleans(self) -> Array:
        """The line hours of the weekly cleans. It has 0 if the line starts clean."""
        timeline = self.timeline
        if not timeline.pattern.cleans:
            return np.zeros(0)
        until = timeline.usual_moment(self.horizon + 2 * _WEEKS_AHEAD * self.week_hours)
        hours = [timeline.line_hours(span.start) for span in timeline.cleans(until)]
        return merged([hours, [0.0] * self._starts_clean])

    @cached_property
    def longest_run(self) -> float:
        """The most usual hours between two weekly cleans."""
        timeline = self.timeline
        if not timeline.pattern.cleans:
            return NEVER
        spans = timeline.cleans(timeline.begins + dt.timedelta(weeks=3))
        return float(np.diff([timeline.usual_hours(span.start) for span in spans[1:]]).max())

    @cached_property
    def _last_runs(self) -> tuple[list[DatedRun], list[DatedRun]]:
        """The last schedule's runs that have begun by the start, and those that have not."""
        last, begins = self.week.last_schedule or self.week.previous, self.timeline.begins
        if not last or last.start > self.week.first_day:
            return [], []
        ahead = last.still_to_begin(begins)
        return list(last.runs[: len(last.runs) - len(ahead)]), ahead

    @property
    def _starts_clean(self) -> bool:
        """Whether a weekly clean has come since the last run, and nothing else is on the line."""
        timeline, on_line, (done, ahead) = self.timeline, self.week.on_line, self._last_runs
        if any(run.begun for run in self.firm):
            return False
        before = replace(self.week, start=self.week.first_day - dt.timedelta(14), start_time=None)
        earlier = before.timeline(self.line.units)
        last = max(s for s in earlier.cleans(timeline.begins) if s.end <= timeline.begins)
        if done:
            return on_line in ("", done[-1].product) and done[-1].end <= last.start
        if ahead and ahead[0].after == on_line:  # nothing has run, so the line is as it was
            first_clean = timeline.cleans(timeline.begins + dt.timedelta(8))[0]
            if ahead[0].setup_start < first_clean.start:
                return ahead[0].after_clean
        just_now = earlier.line_hours(timeline.begins) - earlier.line_hours(last.end) < ON_TIME
        return just_now and not on_line

    @cached_property
    def running_at_start(self) -> tuple[float, float]:
        """The hours run since the last clean, by the last schedule, and the most that may be."""
        done, ahead = self._last_runs
        if done:
            left = sum(run.quantity / run.rate for run in self.firm if run.begun)
            running, names = done[-1].running - left, set()
            for run in reversed(done):
                names.add(run.product)
                if run.running <= run.quantity / run.rate + ON_TIME:
                    break
        else:  # it is as it was before the first run
            running = sum(run.running - run.quantity / run.rate for run in ahead[:1])
            names = {self.week.on_line}
        products = [self.line.products[self.line.index[n]] for n in names if n in self.line.index]
        limits = (run_rules.longest_running(self.line, product) for product in products)
        return (running, min([NEVER, *limits])) if running > ON_TIME else (0.0, NEVER)

    @cached_property
    def on_line(self) -> int:
        return self.line.index.get(self.week.on_line, len(self.line.products))


def lot_steps(product: Product) -> tuple[float, float]:
    """What every lot is a whole number of, and the smallest such lot that is allowed."""
    multiple = product.lot_multiple or 1.0
    return multiple, multiple * max(1, math.ceil((product.min_lot or 0) / multiple - 1e-9))
