"""One scheduling problem: what follows from the wheel, the calendar, the demand and the count."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.model.line import Line, Product
from elsp.model.moments import monday_of
from elsp.model.plan import Plan
from elsp.model.timeline import Timeline
from elsp.model.week import FirmRun, Issue, WorkingWeek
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


def demand_of(
    line: Line, week: WorkingWeek, timeline: Timeline, fewest_weeks: int = FEWEST_WEEKS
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
    return Demand(line, week, timeline, horizon, horizon + _WEEKS_IN_SIGHT * hours)


@dataclass(frozen=True)
class ScheduleProblem:
    """`designed` is the line's wheel, if it has one. `count` is the stock as given, by name.

    None or no entry in the count means that the stock is not known.
    """

    designed: Plan | None
    line: Line
    week: WorkingWeek
    count: Mapping[str, float | None]
    fewest_weeks: int = FEWEST_WEEKS

    @cached_property
    def plan(self) -> Plan:
        return self.designed or stand_in_wheel(self.line)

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
    def demand(self) -> Demand:
        return demand_of(self.line, self.week, self.timeline, self.fewest_weeks)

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
        return self.horizon - _WEEKS_AHEAD * self.wheel.week

    @cached_property
    def earlier(self) -> Issue | None:
        """The latest schedule on this same wheel."""
        issues = (self.week.last_schedule, self.week.previous, self.week.issued)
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
        usual, demand = self.demand.knots[1], self.demand.cumulative
        lasts = np.full(len(demand), np.nan)
        for place, product in enumerate(self.line.products):
            if (stock := self.count.get(product.name)) is not None and not product.make_to_order:
                lasts[place] = np.interp(stock - self.safety[place], demand[place], usual)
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
