"""One machine's week at another start: what is on the line, and which runs are still firm."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from elsp.model import ceilings
from elsp.model.dated import DatedSchedule
from elsp.model.line import Line
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, FirmRun, Issue, WorkingWeek
from elsp.scheduling import carrying, edits, make_schedule
from elsp.scheduling.due_runs import DueRun, WhatRan, corrected, due_by
from elsp.scheduling.firm_runs import as_firm

When = dt.date | dt.datetime


def starting(week: WorkingWeek, when: When) -> WorkingWeek:
    """The same week with another start. A date alone means its first shift."""
    if isinstance(when, dt.datetime):
        return replace(week, start=when.date(), start_time=when.timetz().replace(microsecond=0))
    return replace(week, start=when, start_time=None)


def with_line_state(week: WorkingWeek, ran: WhatRan) -> WorkingWeek:
    """The week with what the planner says is on the line, and left of its run."""
    if ran.on_line not in (None, week.on_line):
        week = replace(week, on_line=ran.on_line or "", in_progress=None)
    return week if ran.in_progress is None else replace(week, in_progress=ran.in_progress)


def runs_due(line: Line, week: WorkingWeek, runs: Sequence[DatedRun], when: When) -> list[DueRun]:
    """What is made of these runs between the week's start and then, if all goes as planned."""
    return due_by(runs, week.timeline(line.units), starting(week, when).timeline(line.units).begins)


def week_after(
    line: Line,
    week: WorkingWeek,
    runs: Sequence[DatedRun],
    due: Sequence[DueRun],
    when: When,
) -> WorkingWeek:
    """The week at a later start. `runs` were to be made, and `due` says what has become of them."""
    later = starting(week, when)
    timeline = later.timeline(line.units)
    begins, done = timeline.begins, [each for each in due if each.begun]
    begun = {each.run.number for each in done}
    firm = [r for r in week.firm if r.start >= week.now and not (r.begun or r.number in begun)]
    if week.frozen_days:  # a run that should have begun by now is within any frozen days
        settled = begun | {run.number for run in (*firm, *week.dropped)}
        late = (run for run in runs if run.setup_start < begins and run.number not in settled)
        firm = sorted([*firm, *map(as_firm, late)], key=lambda run: run.start)
    firm = [replace(run, start=max(run.start, begins), begun=False) for run in firm]
    rest = [_rest(each, week.timeline(line.units), begins) for each in due if each.left]
    if not due:  # the line has been shut since, so a run in progress still is
        rest = [replace(as_firm(r), start=begins) for r in runs[:1] if r.reason == "carried over"]
    return replace(
        later,
        on_line=done[-1].run.product if done else week.on_line,
        in_progress=None,
        firm=(*rest, *(run for run in firm if run.number not in {r.number for r in rest})),
        extra_shifts=tuple(timeline.extra_shifts),
        holds=tuple(hold for hold in week.holds if (hold.edited or hold.until) >= begins),
        dropped=tuple(r for r in week.dropped if r.start >= begins and r.number not in begun),
        issued=None,
    )


def _rest(current: DueRun, timeline: Timeline, begins: dt.datetime) -> FirmRun:
    """What is left of the run on the line. If it is on time, it still ends when it was to."""
    run, start = current.run, max(current.run.start, begins)
    if run.start < begins and [current] == due_by([run], timeline, begins):
        start = max(begins, timeline.moment(timeline.line_hours(run.end) - current.left / run.rate))
    return FirmRun(run.product, start, current.left, run.rate, True, run.number)


def turned_back(week: WorkingWeek, last: Issue | None, when: When) -> WorkingWeek:
    """The week at an earlier start. Frozen runs keep their dates, and `last` lends its numbers."""
    return replace(
        starting(week, when),
        firm=tuple(replace(run, begun=False) for run in week.firm),
        issued=last and replace(last, released=True),
        previous=None,
        in_progress=None,
    )


def reaching(schedule: DatedSchedule, when: When) -> DatedSchedule | None:
    """The schedule, with enough weeks to reach that start. None if that would be too many."""
    moment = starting(schedule.week, when).timeline(schedule.line.units).begins
    if moment <= schedule.end:
        return schedule
    weeks = (moment - schedule.start).days // 7 + 1
    if weeks > ceilings.RUN_LIST_WEEKS:
        return None
    week = replace(schedule.week, weeks=weeks, issued=schedule.record)
    return make_schedule(schedule.plan, week, schedule.stock, schedule.line)


def move_on(schedule: DatedSchedule, when: When, ran: WhatRan | None = None) -> WorkingWeek:
    """The week from which one line's next schedule is made. `move_on_with_stock` says more."""
    return move_on_with_stock(schedule, when, ran)[0]


def move_on_with_stock(
    schedule: DatedSchedule, when: When, ran: WhatRan | None = None
) -> tuple[WorkingWeek, dict[str, float]]:
    """For one line and no saved work: its week at a new start, and the stock that is left then."""
    line, ran, week = schedule.line, ran or WhatRan(), edits.keep(schedule)
    begins = starting(week, when).timeline(line.units).begins
    stock = {name: held for name, held in schedule.stock.items() if held is not None}
    if begins == schedule.start:
        return with_line_state(starting(week, when), ran), stock
    if begins < schedule.start:
        return with_line_state(turned_back(week, schedule.record, when), ran), {}
    if not (whole := reaching(schedule, when)):  # years on, where nothing can be known
        ahead = tuple(run for run in week.firm if run.start >= begins)
        later = replace(starting(week, when), firm=ahead, on_line="", in_progress=None)
        return with_line_state(replace(later, issued=None, previous=schedule.record), ran), {}
    due = corrected(runs_due(line, week, whole.record.runs, when), ran)
    later = week_after(line, week, whole.record.runs, due, when)
    left = carrying.carried(line, week, schedule.stock, due, later)
    gone = [o for o in week.orders if o.product in line.index and o.due in left.gone]
    owed, begun = carrying.unmet(gone, left.stock), {each.run.number for each in due if each.begun}
    passed = (run.number for run in whole.record.runs if run.setup_start < begins)
    later = replace(
        later,
        previous=replace(whole.record, missed=tuple(n for n in passed if n not in begun)),
        orders=(*owed, *(o for o in week.orders if o.due not in left.gone)),
        shipped=(*week.shipped, *carrying.as_shipped(gone, week.first_day)),
        batches=left.batches,
    )
    return with_line_state(later, ran), carrying.with_owed(left.stock, owed)
