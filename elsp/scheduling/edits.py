"""What a planner does to a schedule. Each gives the saved work from which the next is made."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import replace

from elsp.model import ceilings
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.line import Line, title_of
from elsp.model.moments import time_text
from elsp.model.timeline import Timeline, to_second
from elsp.model.units import number, shorten
from elsp.model.week import DatedRun, FirmRun, Hold, WorkingWeek
from elsp.scheduling.firm_runs import as_firm, firm_runs, for_other_machines
from elsp.scheduling.numbering import new_numbers
from elsp.scheduling.problem import lot_steps

# Times are saved to the second, so runs that overlap by less than this many hours only touch.
_TOUCHING = 1e-3


def keep(schedule: DatedSchedule) -> WorkingWeek:
    """The week from which the next schedule keeps to this one, with every firm run numbered."""
    return _frozen(schedule, [])


def freeze(schedule: DatedSchedule, through: dt.date) -> WorkingWeek:
    """Freeze every run whose changeover begins on or before that date."""
    return _frozen(schedule, [run for run in schedule.runs if run.setup_start.date() <= through])


def freeze_run(schedule: DatedSchedule, run: DatedRun) -> WorkingWeek:
    """Freeze one run as it stands."""
    return _frozen(schedule, [run])


def set_quantity(schedule: DatedSchedule, run: DatedRun, quantity: float) -> WorkingWeek:
    """Give a run another quantity, and freeze it.

    Frozen runs that a larger lot reaches into are put back.
    """
    changed = as_firm(run)
    _require_lot(schedule, changed, quantity, ", or drop the run")
    return _edited(schedule, run, replace(changed, quantity=float(quantity)))


def move(schedule: DatedSchedule, run: DatedRun, start: dt.datetime) -> WorkingWeek:
    """Move a run, so that its changeover begins then, or when the line next opens."""
    others = [other for other in schedule.runs if other != run]
    return _edited(schedule, run, _placed(schedule, others, as_firm(run), start))


def drop(schedule: DatedSchedule, run: DatedRun) -> WorkingWeek:
    """Drop a run, and remember it so that it can be brought back."""
    week = _edited(schedule, run, None)
    return replace(week, dropped=(*week.dropped, replace(as_firm(run), begun=False)))


def add_run(
    schedule: DatedSchedule, product: str, start: dt.datetime, quantity: float
) -> WorkingWeek:
    """Add a frozen run at top speed, whose changeover begins then.

    The other runs make way for it.
    """
    line = schedule.line
    if product not in line.index:
        raise InputError(f"There is no product '{shorten(product)}'. Choose one of the line's.")
    run = FirmRun(product, schedule.start, 1.0, line.products[line.index[product]].production_rate)
    _require_lot(schedule, run, quantity)
    run = _placed(schedule, list(schedule.runs), replace(run, quantity=float(quantity)), start)
    week = keep(schedule)
    return with_firm(week, replace(run, number=next(new_numbers(week))))


def first_free(schedule: DatedSchedule, moment: dt.datetime) -> dt.datetime:
    """The first whole minute from then on in which no frozen run is on the line."""
    for run in schedule.runs:
        if run.firm and run.setup_start <= moment < run.end:
            moment = (run.end + dt.timedelta(seconds=59)).replace(second=0, microsecond=0)
    return moment


def taken_in(
    line: Line, timeline: Timeline, on_line: str, frozen: Iterable[DatedRun], run: DatedRun
) -> FirmRun:
    """Another machine's run as a frozen one on this line, in the first gap between its own."""
    rate = line.products[line.index[run.product]].production_rate
    start = _setup_time(line, on_line, run.product)
    for other in frozen:
        ends = start + run.quantity / rate + _setup_time(line, run.product, other.product)
        if other.reason != "carried over" and ends <= timeline.line_hours(other.start):
            break
        start = timeline.line_hours(other.end) + _setup_time(line, other.product, run.product)
    return FirmRun(run.product, timeline.moment(start), run.quantity, rate, number=run.number)


def give_away(schedule: DatedSchedule, run: DatedRun) -> WorkingWeek:
    """Take out a run that another machine is to make."""
    week = _frozen(schedule, [run])
    record = replace(schedule.record, basis="")  # with a run gone, it is the answer to no facts
    return replace(
        week,
        firm=tuple(other for other in week.firm if other.number != run.number),
        issued=replace(record, runs=tuple(other for other in record.runs if other != run)),
    )


def bring_back(schedule: DatedSchedule, run: FirmRun) -> WorkingWeek:
    """One of `week.dropped` returns as a frozen run, with its time, quantity and number."""
    if run not in schedule.week.dropped:
        raise InputError("That run is no longer among the dropped ones. Choose it again.")
    week = with_firm(keep(schedule), replace(run, start=max(run.start, schedule.start)))
    dropped = tuple(other for other in week.dropped if other != run)
    still_held = any(other.product == run.product for other in dropped)
    holds = tuple(hold for hold in week.holds if still_held or hold.product != run.product)
    return replace(week, dropped=dropped, holds=holds)


def release(schedule: DatedSchedule, product: str | None = None) -> WorkingWeek:
    """Undo the freezing and the edits of one product, or of all.

    A run in progress goes on, and the frozen days stay. So do runs for other machines, unless their
    product is named.
    """
    week = schedule.week
    kept = [run for run in week.firm if run.begun or product not in (None, run.product)]
    kept += [] if product else for_other_machines(week)
    return replace(
        week,
        firm=tuple(run for run in week.firm if run in kept),
        holds=tuple(hold for hold in week.holds if product not in (None, hold.product)),
        dropped=tuple(run for run in week.dropped if product not in (None, run.product)),
        issued=replace(schedule.record, released=True),
    )


def _require_lot(schedule: DatedSchedule, run: FirmRun, quantity: float, or_else: str = "") -> None:
    product = schedule.line.products[schedule.line.index[run.product]]
    multiple, smallest = (1.0, 1.0) if run.begun else lot_steps(product)
    label, unit = f"A lot of {shorten(product.title)}", schedule.line.units.quantity
    if not smallest <= quantity <= ceilings.LARGEST_NUMBER:
        fix = f"Give {smallest:.10g} {unit} or more{or_else}."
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


def _placed(
    schedule: DatedSchedule, others: list[DatedRun], run: FirmRun, start: dt.datetime
) -> FirmRun:
    """The run with its changeover at `start`, if no frozen run of the `others` is in the way."""
    timeline = schedule.timeline
    if start.tzinfo or not schedule.start.date() <= start.date() or start >= schedule.end:
        raise InputError(
            f"{time_text(start)} is outside the schedule. Choose a time from "
            f"{time_text(schedule.start)} to before {time_text(schedule.end)}, or show more weeks."
        )
    begins = timeline.line_hours(start)
    before = [o.product for o in others if timeline.line_hours(o.end) <= begins + _TOUCHING]
    setup = _setup_time(schedule.line, before[-1] if before else schedule.week.on_line, run.product)
    ends = begins + setup + run.quantity / run.rate
    for other in (other for other in others if other.firm):
        taken = timeline.line_hours(other.setup_start), timeline.line_hours(other.end)
        if begins < taken[1] - _TOUCHING and taken[0] + _TOUCHING < ends:
            title = shorten(title_of(schedule.line, other.product), 40)
            raise InputError(
                f"The line is taken by the frozen run of {title} from "
                f"{time_text(other.setup_start)} to {time_text(other.end)}. Choose another "
                "time, or release that run."
            )
    return replace(run, start=to_second(timeline.moment(begins + setup)), begun=False)


def _setup_time(line: Line, before: str, product: str) -> float:
    """If the pair is forbidden or the first is not known, the longest changeover is allowed for."""
    if before == product:
        return 0.0
    place = line.index[product]
    changes = [line.changeover(i, place) for name, i in line.index.items() if name != product]
    longest = max((change.time for change in changes if change.allowed), default=0.0)
    if before not in line.index:
        return longest
    return min(line.changeover(line.index[before], place).time, longest)


def _frozen(schedule: DatedSchedule, runs: list[DatedRun]) -> WorkingWeek:
    """These runs become firm as they stand. Other firm runs keep the times that were asked for."""
    if not set(runs) <= set(schedule.runs):
        raise InputError("That run is no longer in the schedule. Choose it again.")
    week = schedule.week
    asked = firm_runs(week, schedule.line, schedule.start)
    firm: list[FirmRun] = []
    for run in schedule.runs:
        if wish := next((each for each in asked if _is_made_by(each, run)), None):
            asked.remove(wish)
        if run in runs:
            firm.append(as_firm(run))
        elif wish and (wish.begun or wish in week.firm):
            in_order = not firm or firm[-1].start < wish.start
            firm.append(replace(wish, number=run.number) if in_order else as_firm(run))
    firm += [wish for wish in asked if wish in week.firm]
    return replace(week, issued=schedule.record, firm=tuple(firm), in_progress=None)


def _is_made_by(wish: FirmRun, run: DatedRun) -> bool:
    if wish.number:
        return wish.number == run.number
    return run.firm and (wish.product, wish.quantity) == (run.product, run.quantity)


def with_firm(week: WorkingWeek, run: FirmRun) -> WorkingWeek:
    """The week with one more firm run, in the order of time."""
    return replace(week, firm=tuple(sorted((*week.firm, run), key=lambda other: other.start)))


def _edited(schedule: DatedSchedule, run: DatedRun, new: FirmRun | None) -> WorkingWeek:
    """The product's earlier runs are frozen, and it gets no other before its next one.

    Otherwise the next schedule would simply make up for the edit, and its effect would not show.
    """
    own = [other for other in schedule.runs if other.product == run.product]
    week = _frozen(schedule, [run, *(other for other in own if other.start < run.start)])
    later = (o for o in schedule.record.runs if o.product == run.product and o.start > run.start)
    untils = [next((other.start for other in later), schedule.end)]
    earlier = [hold for hold in week.holds if hold.product == run.product]
    untils += [hold.until for hold in earlier]
    edited = max([run.start, *(hold.edited for hold in earlier if hold.edited)])
    holds = [hold for hold in week.holds if hold.product != run.product]
    week = replace(
        week,
        firm=tuple(other for other in week.firm if other.number != run.number),
        holds=(*holds, Hold(run.product, max(untils), edited)),
    )
    return with_firm(week, new) if new else week
