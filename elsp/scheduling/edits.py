"""What a planner does to a schedule. Each gives the saved work from which the next is made."""

import datetime as dt
import math
from dataclasses import replace

from elsp.model import ceilings
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.timeline import Timeline, to_second
from elsp.model.units import number, shorten
from elsp.model.week import DatedRun, FirmRun, Hold, WorkingWeek
from elsp.scheduling.expected_stock import expected_stock
from elsp.scheduling.problem import lot_steps

_WHEN = "%a %d %b %H:%M"


def issue(schedule: DatedSchedule) -> WorkingWeek:
    """Record it as the one that the floor has."""
    return replace(schedule.week, issued=schedule.record)


def move_on(schedule: DatedSchedule, start: dt.date) -> WorkingWeek:
    """To a new start. The wheel goes on, and so does a run that is then in progress."""
    week, record = schedule.week, schedule.record
    if start == week.first_day:
        return week
    if start < week.first_day:  # the wheel is turned back, and no runs can be known
        return replace(week, start=start, issued=replace(record, runs=()), previous=None)
    issued, count_came_first = week.issued, False
    if issued and issued.start == record.start and issued.count != record.count:
        record, count_came_first = issued, True  # so the screen does not show last week's
    week = replace(week, start=start)
    pattern = week.pattern(schedule.line.units)
    begins = Timeline(pattern, start, week.closed, week.extra_shifts).begins
    done = [run for run in record.runs if run.setup_start < begins]
    known = len(done) < len(record.runs) and record.wheel == schedule.record.wheel
    firm = [run for run in week.firm if run.start >= begins]
    if done and known and done[-1].end > begins:
        last = done[-1]
        firm = [run for run in firm if (run.product, run.start) != (last.product, last.start)]
        firm[:0] = _what_is_left(schedule.timeline, last, begins)
    expected = expected_stock(schedule, done, start, begins) if known else []
    if count_came_first:
        expected = [each for each in expected if (each.product, each.counted) in week.not_recounted]
    return replace(
        week,
        on_line=(done[-1].product if done else week.on_line) if known else "",
        forecast=tuple(entry for entry in week.forecast if (start - entry.week).days < 7),
        extra_shifts=tuple(shift for shift in week.extra_shifts if shift.start.date() >= start),
        firm=tuple(firm),
        holds=tuple(hold for hold in week.holds if (hold.edited or hold.until) >= begins),
        issued=None,
        previous=record,
        expected=tuple(expected),
    )


def _what_is_left(timeline: Timeline, run: DatedRun, begins: dt.datetime) -> list[FirmRun]:
    if run.start >= begins:
        return [FirmRun(run.product, run.start, run.quantity, run.rate, begun=True)]
    end = timeline.line_hours(run.end)
    quantity = math.floor((end - timeline.line_hours(begins)) * run.rate)
    start = max(begins, timeline.moment(end - quantity / run.rate))
    return [FirmRun(run.product, start, float(quantity), run.rate, begun=True)] if quantity else []


def freeze(schedule: DatedSchedule, through: dt.date) -> WorkingWeek:
    """Every run whose changeover begins on or before that date stays as it is."""
    return _frozen(schedule, [run for run in schedule.runs if run.setup_start.date() <= through])


def freeze_run(schedule: DatedSchedule, run: DatedRun) -> WorkingWeek:
    return _frozen(schedule, [run])


def set_quantity(schedule: DatedSchedule, run: DatedRun, quantity: float) -> WorkingWeek:
    """Frozen runs that a larger lot reaches into are put back."""
    product = schedule.line.products[schedule.line.index[run.product]]
    multiple, smallest = (1.0, 1.0) if run.reason == "carried over" else lot_steps(product)
    label, unit = f"A lot of {shorten(product.title)}", schedule.line.units.quantity
    if not smallest <= quantity <= ceilings.LARGEST_NUMBER:
        fix = f"Give {smallest:.10g} {unit} or more, or drop the run."
        raise InputError(f"{label} cannot be {number(quantity)} {unit}. {fix}")
    lots = quantity / multiple
    if abs(lots - round(lots)) > 1e-9 * lots:
        below, above = math.floor(lots) * multiple, math.ceil(lots) * multiple
        steps = f"a multiple of {multiple:.10g}" if product.lot_multiple else "a whole number"
        raise InputError(
            f"{label} is {steps}, and {quantity:.10g} is not. Give {below:.10g} or {above:.10g}."
        )
    if quantity / run.rate > schedule.timeline.pattern.hours_per_week * ceilings.RUN_LIST_WEEKS:
        raise InputError(f"{label} of {number(quantity)} {unit} would take years. Give less.")
    return _edited(schedule, run, replace(_as_firm(run), quantity=float(quantity)))


def move(schedule: DatedSchedule, run: DatedRun, start: dt.datetime) -> WorkingWeek:
    """So that its changeover begins then, or when the line next opens."""
    timeline = schedule.timeline
    if start.tzinfo or not schedule.start.date() <= start.date() or start >= schedule.end:
        raise InputError(
            f"{start:{_WHEN}} is outside the schedule. Choose a time from "
            f"{schedule.start:{_WHEN}} to before {schedule.end:{_WHEN}}, or show more weeks."
        )
    begins = timeline.line_hours(start)
    others = [other for other in schedule.runs if other != run]
    before = [o.product for o in others if timeline.line_hours(o.end) <= begins + 1e-3]
    setup = _setup_time(schedule, before[-1] if before else schedule.week.on_line, run)
    ends = begins + setup + run.quantity / run.rate
    for other in (other for other in others if other.firm):
        taken = timeline.line_hours(other.setup_start), timeline.line_hours(other.end)
        if begins < taken[1] - 1e-3 and taken[0] + 1e-3 < ends:
            raise InputError(
                f"The line is taken by the frozen run of {shorten(other.product)} from "
                f"{other.setup_start:{_WHEN}} to {other.end:{_WHEN}}. Choose another time, or "
                "release that run."
            )
    moved = FirmRun(run.product, to_second(timeline.moment(begins + setup)), run.quantity, run.rate)
    return _edited(schedule, run, moved)


def _setup_time(schedule: DatedSchedule, before: str, run: DatedRun) -> float:
    """If the pair is forbidden, something else will come between, so the old time stands."""
    line = schedule.line
    if before == run.product:
        return 0.0
    place = line.index[run.product]
    changes = [line.changeover(i, place) for name, i in line.index.items() if name != run.product]
    longest = max((change.time for change in changes if change.allowed), default=0.0)
    return (
        min(line.changeover(line.index[before], place).time, longest)
        if before in line.index
        else longest
    )


def drop(schedule: DatedSchedule, run: DatedRun) -> WorkingWeek:
    return _edited(schedule, run, None)


def release(schedule: DatedSchedule, product: str | None = None) -> WorkingWeek:
    """Undo the freezing and the edits of one product, or of all. A run in progress goes on."""
    week = schedule.week
    return replace(
        week,
        firm=tuple(run for run in week.firm if run.begun or product not in (None, run.product)),
        holds=tuple(hold for hold in week.holds if product not in (None, hold.product)),
        issued=None if week.previous else replace(schedule.record, runs=()),
    )


def _as_firm(run: DatedRun) -> FirmRun:
    return FirmRun(run.product, run.start, run.quantity, run.rate, run.reason == "carried over")


def _frozen(schedule: DatedSchedule, runs: list[DatedRun]) -> WorkingWeek:
    """These runs, as they stand. Other firm runs that were put back still wish for their times."""
    if not set(runs) <= set(schedule.runs):
        raise InputError("That run is no longer in the schedule. Choose it again.")
    known = [run for run in schedule.week.firm if run.product in schedule.line.index]
    ahead = sorted((run for run in known if run.start >= schedule.start), key=lambda r: r.start)
    firm = [run for run in schedule.runs if run.firm]
    wishes, shown = dict(zip(firm, ahead, strict=False)), list[FirmRun]()
    for run in (run for run in schedule.runs if run.firm or run in runs):
        wish = None if run in runs else wishes.get(run)
        same = wish and (wish.product, wish.quantity) == (run.product, run.quantity)
        in_order = wish and not (shown and wish.start <= shown[-1].start)
        shown.append(wish if wish and same and in_order else _as_firm(run))
    return replace(issue(schedule), firm=(*shown, *ahead[len(firm) :]))


def _edited(schedule: DatedSchedule, run: DatedRun, new: FirmRun | None) -> WorkingWeek:
    """The product's runs up to its next one become the planner's, so that the effect shows."""
    own = [other for other in schedule.runs if other.product == run.product]
    week = _frozen(schedule, [run, *(other for other in own if other.start < run.start)])
    firm = [other for other in week.firm if other != _as_firm(run)] + ([new] if new else [])
    later = (o for o in schedule.record.runs if o.product == run.product and o.start > run.start)
    untils = [next((other.start for other in later), schedule.end)]
    earlier = [hold for hold in week.holds if hold.product == run.product]
    untils += [hold.until for hold in earlier]
    edited = max([run.start, *(hold.edited for hold in earlier if hold.edited)])
    holds = [hold for hold in week.holds if hold.product != run.product]
    return replace(
        week,
        firm=tuple(sorted(firm, key=lambda other: other.start)),
        holds=(*holds, Hold(run.product, max(untils), edited)),
    )
