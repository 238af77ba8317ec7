"""Hours needed against hours available, week by week, and the extra shifts that close the gap.

This is a rough cut: it counts hours, and makes no runs. So it can look past the weeks shown, to the
end of the forecast, and it sees a peak that a schedule would meet only with ever smaller lots.
"""

import datetime as dt
import statistics
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from elsp.analysis.week.days import Days
from elsp.model import ceilings, run_rules
from elsp.model.arrays import Array
from elsp.model.calendar import Span
from elsp.model.dated import DatedSchedule, sells_steadily
from elsp.model.line import Product
from elsp.scheduling.free_time import free_shifts
from elsp.scheduling.problem import demand_of

_SLIGHT = 0.5  # hours: a rough cut cannot tell less than this from nothing
_SMALL_LOTS = 0.5  # of the usual lots, in the middle run of a week
_FULL = 0.9  # of its hours: in a week with more to spare, small lots have another cause
_FEWEST_RUNS = 4  # a week with fewer shows no habit


class WeekOfHours(NamedTuple):
    """`making` and `changing` are what the week's own demand needs, less the stock to spare.

    `ahead` is worked in this week for later ones. `missing` cannot be built ahead either.
    """

    first: dt.date
    making: float
    changing: float
    available: float
    ahead: float
    missing: float

    @property
    def needed(self) -> float:
        return self.making + self.changing

    @property
    def is_short(self) -> bool:
        return self.needed > self.available + _SLIGHT


class SmallLots(NamedTuple):
    """The week with the most `runs` among those whose lots are only this `share` of the usual."""

    first: dt.date
    runs: int
    share: float


@dataclass(frozen=True)
class Capacity:
    """The hours that each week needs and has, and the extra shifts that would close the gap.

    `shifts` would make up the missing hours, but for `unplaced` ones that find no free time. They
    are `tried` if they are those of a remedy, with which a schedule was made.
    """

    weeks: tuple[WeekOfHours, ...]
    shifts: tuple[Span, ...]
    unplaced: float
    small_lots: SmallLots | None
    tried: bool = False

    @property
    def is_short(self) -> bool:
        return any(week.is_short for week in self.weeks)

    @property
    def missing(self) -> float:
        return sum(week.missing for week in self.weeks)


def capacity(schedule: DatedSchedule) -> Capacity:
    """Set hours needed against hours available, week by week."""
    days, timeline = Days(schedule), schedule.timeline
    firsts = _week_starts(schedule, days)
    spans = [days.week_span(first) for first in firsts]
    edges = [timeline.begins, *(span.end for span in spans)]
    usual = np.array([timeline.usual_hours(edge) for edge in edges])
    available = np.diff([timeline.line_hours(edge) for edge in edges])

    quantities = _to_make(schedule, usual)
    rates = np.array([[product.production_rate] for product in schedule.line.products])
    making = (quantities / rates).sum(axis=0)
    changing = _changeover_hours(schedule, quantities, making, np.diff(usual))
    storable = _storable_hours(schedule, quantities / rates, usual)
    spare = available - making - changing
    missing = _missing(spare, storable)
    ahead = _built_ahead(spare + missing)

    figures = np.array([making, changing, available, ahead, missing]).T.tolist()
    weeks = tuple(WeekOfHours(first, *each) for first, each in zip(firsts, figures, strict=True))
    shifts, unplaced = _shifts_for(schedule, spans, missing)
    return Capacity(weeks, shifts, unplaced, _small_lots(schedule, days) if missing.any() else None)


def _week_starts(schedule: DatedSchedule, days: Days) -> list[dt.date]:
    """The weeks shown, and on to the last that the forecast or an order speaks of."""
    week, known = schedule.week, schedule.line.index
    last = max(
        [
            days.first,
            *(entry.week for entry in week.forecast if entry.product in known),
            *(order.due for order in week.orders if order.product in known),
        ]
    )
    starts = days.week_starts()
    while len(starts) < ceilings.RUN_LIST_WEEKS and (after := days.week_end(starts[-1])) <= last:
        starts.append(after)
    return starts


def _usual_lots(schedule: DatedSchedule) -> dict[str, float]:
    """The wheel's mean lot, or else the product's first. The rules of a run may cut it smaller."""
    lots = {run.product: run.quantity for run in reversed(schedule.runs)}
    for name, runs in schedule.plan.runs_by_product().items() if schedule.plan else ():
        lots[name] = statistics.fmean(run.quantity for run in runs)
    line = schedule.line

    def largest(product: Product) -> float:
        between_cleans = run_rules.longest_running(line, product) * product.production_rate
        return min(run_rules.largest_lot(product), between_cleans)

    return {p.name: min(lots[p.name], largest(p)) for p in line.products if p.name in lots}


def _to_make(schedule: DatedSchedule, usual: Array) -> Array:
    """By product and week. Stock is to spare above the safety stock and half a usual lot."""
    line, lots = schedule.line, _usual_lots(schedule)
    demand = demand_of(line, schedule.week, schedule.timeline, len(usual), schedule.stock)
    rows = []
    for product, outflow in zip(line.products, demand.outflow, strict=True):
        stock, kept = schedule.paths[product.name].stock[0], 0.0
        if sells_steadily(product):
            kept = schedule.safety_stock[product.name] + lots.get(product.name, 0.0) / 2
        spare = stock - min(max(0.0, stock), kept)
        wanted = np.maximum.accumulate(np.maximum(0.0, outflow.at(usual[1:]) - spare))
        rows.append(np.diff(wanted, prepend=0.0))
    return np.array(rows)


def _changeover_hours(
    schedule: DatedSchedule, quantities: Array, making: Array, lengths: Array
) -> Array:
    """In a peak a wheel keeps its turns, while its cleans and further setups grow with the lots.

    With no wheel, changeovers take the share of the running time that they take in the schedule.
    """
    plan, line = schedule.plan, schedule.line
    if plan is None or schedule.overload:
        running = sum(run.quantity / run.rate for run in schedule.runs)
        share = sum(run.changeover_time for run in schedule.runs) / running if running else 0.0
        return share * making
    hours = np.zeros(len(lengths))
    for run, changeover, allowance in zip(
        plan.runs, plan.changeovers, plan.allowances, strict=True
    ):
        if run.product in line.index:
            pace = plan.line.products[plan.line.index[run.product]].demand
            cycles = quantities[line.index[run.product]] / (pace * plan.cycle_length)
            hours += changeover.time * np.minimum(cycles, lengths / plan.cycle_length)
            hours += allowance.time * cycles
    return hours


def _storable_hours(schedule: DatedSchedule, hours: Array, usual: Array) -> Array:
    """How many hours' output can wait at each week's end, within shelf life and the warehouse."""
    line, total = schedule.line, np.zeros(len(usual) - 1)
    for product, own in zip(line.products, hours, strict=True):
        made = np.concatenate([[0.0], np.cumsum(own)])
        until = np.minimum(usual[1:] + run_rules.usable_cover(product), usual[-1])
        total += np.interp(until, usual, made) - made[1:]
    sizes = [product.pallet_size for product in line.products]
    if line.max_pallets and schedule.plan and all(sizes) and hours.any():
        pace = np.array([product.production_rate for product in line.products]) / np.array(sizes)
        pallets_an_hour = (pace @ hours).sum() / hours.sum()
        room = max(0.0, line.max_pallets - (schedule.plan.peak_pallets or 0.0))
        total = np.minimum(total, room / pallets_an_hour)
    return total


def _missing(spare: Array, storable: Array) -> Array:
    """The hours that each week lacks, if every spare hour before it is used to build ahead."""
    missing, stored = np.zeros(len(spare)), 0.0
    for week, hours in enumerate(spare):
        stored = min(stored + hours, storable[week])
        if stored < -_SLIGHT:
            missing[week], stored = -stored, 0.0
    return missing


def _built_ahead(spare: Array) -> Array:
    """Each week's shortfall is made as late as there is time."""
    ahead, owed = np.zeros(len(spare)), 0.0
    for week in reversed(range(len(spare))):
        ahead[week] = min(owed, max(0.0, spare[week]))
        owed = max(0.0, owed - spare[week])
    return ahead


def _shifts_for(
    schedule: DatedSchedule, weeks: list[Span], missing: Array
) -> tuple[tuple[Span, ...], float]:
    """Whole shifts in the week that lacks them, or else as shortly before it as there is room."""
    taken, owed = list[Span](), 0.0
    for span, hours in zip(reversed(weeks), reversed(missing.tolist()), strict=True):
        owed = max(0.0, owed) + hours
        for shift in free_shifts(schedule.timeline, span) if owed > _SLIGHT else ():
            if owed > _SLIGHT:
                taken.append(shift)
                owed -= shift.hours
    return tuple(sorted(taken)), owed if owed > _SLIGHT else 0.0


def _small_lots(schedule: DatedSchedule, days: Days) -> SmallLots | None:
    lots, found = _usual_lots(schedule), []
    for first in days.week_starts():
        shares = [run.quantity / (lots[run.product] or 1.0) for run in days.runs_in_week(first)]
        open_hours, busy, _ = days.hours_in_week(first)
        is_full = len(shares) >= _FEWEST_RUNS and busy >= _FULL * open_hours
        if is_full and (share := statistics.median(shares)) < _SMALL_LOTS:
            found.append(SmallLots(first, len(shares), share))
    return max(found, key=lambda week: week.runs, default=None)
