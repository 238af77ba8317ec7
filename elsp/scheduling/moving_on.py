"""From a schedule to the saved work at a later moment, with what really ran."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from elsp.model import ceilings
from elsp.model.ceilings import require_within
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.model.week import DatedRun, Expected, FirmRun, Order, WorkingWeek
from elsp.scheduling import make_schedule
from elsp.scheduling.batches import left_of_batches
from elsp.scheduling.demand import INSTANT, Demand
from elsp.scheduling.firm_runs import as_firm, firm_runs
from elsp.scheduling.problem import demand_of


class DueRun(NamedTuple):
    """A run whose changeover should have begun, with how much should be made and how much left."""

    run: DatedRun
    made: float
    left: float


def runs_due(
    schedule: DatedSchedule,
    when: dt.date | dt.datetime,
    made: Mapping[str, float] | None = None,
    on_line: str | None = None,
    in_progress: float | None = None,
) -> list[DueRun]:
    """With the corrections that `move_on` takes. A date alone means its first shift."""
    begins = starting(schedule.week, when).timeline(schedule.line.units).begins
    due = _due(_reaching(schedule, begins) or schedule, begins)
    return _corrected(due, made or {}, on_line, in_progress)


def move_on(
    schedule: DatedSchedule,
    when: dt.date | dt.datetime,
    made: Mapping[str, float] | None = None,
    on_line: str | None = None,
    in_progress: float | None = None,
) -> WorkingWeek:
    """To a new start. The wheel goes on, and each stock becomes what should be left by then.

    The other arguments say what really ran. `made` has what was really made, by order number. If
    `on_line` is the product of an earlier run, the runs after that one have not begun, unless
    `made` says otherwise. `in_progress` is how much of the run on the line is left.
    """
    week = starting(schedule.week, when)
    timeline = week.timeline(schedule.line.units)
    begins = timeline.begins
    if begins <= schedule.start:
        week = week if begins == schedule.start else _turned_back(schedule, week)
        return with_line_state(week, on_line, in_progress)
    week = replace(
        week,
        forecast=tuple(e for e in week.forecast if (week.first_day - e.week).days <= 7),
        extra_shifts=tuple(timeline.extra_shifts),
        closed_hours=tuple(span for span in week.closed_hours if span.end > begins),
        holds=tuple(hold for hold in week.holds if (hold.edited or hold.until) >= begins),
        dropped=tuple(run for run in week.dropped if run.start >= begins),
        in_progress=None,
        issued=None,
        previous=schedule.record,
    )
    if not (whole := _reaching(schedule, begins)):  # years on, where nothing can be known
        ahead = tuple(run for run in week.firm if run.start >= begins)
        return with_line_state(
            replace(week, firm=ahead, on_line="", expected=()), on_line, in_progress
        )

    due = _corrected(_due(whole, begins), made or {}, on_line, in_progress)
    current = next((each for each in due if each.left), None)
    missed = [each.run for each in due if not (each.made or each.left)]
    done = [each.run for each in due if each.made or each.left]
    firm = [replace(as_firm(run), start=begins, begun=False) for run in missed if run.firm]
    firm += _firm_ahead(whole, begins)
    if current:
        firm.insert(0, _rest(whole, current, begins))
    week = replace(
        week,
        on_line=done[-1].product if done else week.on_line,
        firm=tuple(firm),
        previous=replace(schedule.record, missed=tuple(run.number for run in missed)),
    )
    return with_line_state(_with_stock(whole, week, due, begins), on_line, in_progress)


def starting(week: WorkingWeek, when: dt.date | dt.datetime) -> WorkingWeek:
    """The same week with another start. Its frozen runs and its last schedule stay."""
    if isinstance(when, dt.datetime):
        return replace(week, start=when.date(), start_time=when.timetz().replace(microsecond=0))
    return replace(week, start=when, start_time=None)


def with_line_state(
    week: WorkingWeek, on_line: str | None, in_progress: float | None
) -> WorkingWeek:
    """With what the planner says is on the line, and left of its run. None changes nothing."""
    if on_line not in (None, week.on_line):
        week = replace(week, on_line=on_line or "", in_progress=None)
    return week if in_progress is None else replace(week, in_progress=in_progress)


def _turned_back(schedule: DatedSchedule, week: WorkingWeek) -> WorkingWeek:
    """The wheel is turned back. Frozen runs keep their dates, and no other run can be known."""
    return replace(
        week,
        firm=tuple(replace(run, begun=False) for run in week.firm),
        issued=replace(schedule.record, released=True),
        previous=None,
        in_progress=None,
    )


def _reaching(schedule: DatedSchedule, moment: dt.datetime) -> DatedSchedule | None:
    """The schedule, with enough weeks to reach that moment. None if that would be too many."""
    if moment <= schedule.end:
        return schedule
    weeks = (moment - schedule.start).days // 7 + 1
    if weeks > ceilings.RUN_LIST_WEEKS:
        return None
    week = replace(schedule.week, weeks=weeks, issued=schedule.record)
    return make_schedule(schedule.plan, week, schedule.stock, schedule.line)


def _due(schedule: DatedSchedule, begins: dt.datetime) -> list[DueRun]:
    timeline, found = schedule.timeline, []
    for run in (run for run in schedule.runs if run.setup_start < begins):
        hours_left = timeline.line_hours(run.end) - timeline.line_hours(begins)
        left = float(max(0, math.floor(hours_left * run.rate)))
        left = run.quantity if run.start >= begins else min(left, run.quantity)
        found.append(DueRun(run, run.quantity - left, left))
    return found


def _corrected(
    due: list[DueRun], made: Mapping[str, float], on_line: str | None, in_progress: float | None
) -> list[DueRun]:
    """What really ran. At most one run has anything left, and that one is on the line."""
    numbers = {each.run.number for each in due}
    for number, quantity in made.items():
        if number not in numbers:
            raise InputError(f"No run with the number '{shorten(number)}' is due by then.")
        label = f"The quantity made of run {number}"
        require_within(label, quantity, 0, int(ceilings.LARGEST_NUMBER))
    begun = [
        k
        for k, (run, _, _) in enumerate(due)
        if on_line in (None, "", run.product) and (made.get(run.number, 1) or on_line)
    ]
    last, found = begun[-1] if begun else len(due), []
    for k, (run, planned, left) in enumerate(due):
        if k != last:
            planned, left = run.quantity * (k < last), 0.0
        elif in_progress is not None:
            planned, left = max(0.0, run.quantity - in_progress), in_progress
        elif left and run.number in made:
            left = max(0.0, run.quantity - made[run.number])
        found.append(DueRun(run, float(made.get(run.number, planned)), left))
    return found


def _firm_ahead(schedule: DatedSchedule, begins: dt.datetime) -> list[FirmRun]:
    """The planner's firm runs that are not yet due, even if they were asked for earlier."""
    asked = firm_runs(schedule.week, schedule.line, schedule.start)
    due = sum(run.firm and run.setup_start < begins for run in schedule.runs)
    ahead = [run for run in asked[due:] if run in schedule.week.firm and not run.begun]
    return [replace(run, start=max(run.start, begins)) for run in ahead]


def _rest(schedule: DatedSchedule, current: DueRun, begins: dt.datetime) -> FirmRun:
    """What is left of the run on the line. If it is on time, it still ends when it was to."""
    run, timeline = current.run, schedule.timeline
    on_time = timeline.moment(timeline.line_hours(run.end) - current.left / run.rate)
    start = run.start if run.start >= begins else begins
    if run.start < begins and current in _due(schedule, begins):
        start = max(begins, on_time)
    return FirmRun(run.product, start, current.left, run.rate, True, run.number)


def _with_stock(
    schedule: DatedSchedule, week: WorkingWeek, due: list[DueRun], begins: dt.datetime
) -> WorkingWeek:
    """With the stock, the batches and the open orders that should be left."""
    line, demand = schedule.line, demand_of(schedule.line, schedule.week, schedule.timeline)
    now = schedule.timeline.usual_hours(begins)
    left = {
        name: stock - demand.until(line.index[name], now)
        for name, stock in schedule.stock.items()
        if stock is not None and name in line.index
    }
    for run, made, _ in due:
        if run.product in left:
            left[run.product] += made
    orders, owed = _still_open(demand, now, left)
    batches = [batch for batch in week.batches if batch.product not in line.index]
    for batch, unused in left_of_batches(demand, schedule.stock, now):
        if batch.expires < week.first_day and batch.product in left:
            left[batch.product] -= unused
        elif unused >= 0.5:
            batches.append(replace(batch, quantity=float(round(unused))))
    # Where a figure was itself expected, the table still has the one that was last counted.
    counted = {name: schedule.stock[name] or 0.0 for name in left}
    for each in schedule.week.expected:
        if schedule.stock.get(each.product) == each.quantity:
            counted[each.product] = each.counted
    expected = [
        Expected(name, week.first_day, float(counted[name]), float(round(stock + owed[name])))
        for name, stock in left.items()
    ]
    return replace(week, expected=tuple(expected), orders=orders, batches=tuple(batches))


def _still_open(
    demand: Demand, now: float, stock: Mapping[str, float]
) -> tuple[tuple[Order, ...], dict[str, float]]:
    """The orders that are not yet due or could not be met, and how much is owed on the latter."""
    gone = {day for day, hour in demand.leaves.items() if hour <= now + INSTANT}
    owed: dict[str, float] = defaultdict(float)
    unmet = []
    for order in reversed([order for order in demand.orders if order.due in gone]):
        short = round(-stock.get(order.product, 0.0) - owed[order.product])
        if short > 2:  # more than comes of rounding
            unmet.append(replace(order, quantity=float(min(order.quantity, short))))
            owed[order.product] += unmet[-1].quantity
    known = demand.line.index
    ahead = [o for o in demand.week.orders if o.product not in known or o.due not in gone]
    return (*reversed(unmet), *ahead), owed
