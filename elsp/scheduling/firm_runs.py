"""The runs that a schedule must make as they are: in progress, frozen, edited or added."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from elsp.model.errors import Fault, InputError
from elsp.model.line import Line
from elsp.model.week import DatedRun, FirmRun, WorkingWeek


def firm_runs(week: WorkingWeek, line: Line, begins: dt.datetime) -> list[FirmRun]:
    """The runs that must be made as they are, in the order in which they are made."""
    own = [run for run in week.firm if run.product in line.index and run.start >= begins]
    waiting = [run for run in own if not run.begun]
    waiting += (run for run in _in_frozen_days(week, begins) if run.product in line.index)
    return [*_in_progress(week, line, own, begins), *sorted(waiting, key=lambda run: run.start)]


def for_other_machines(week: WorkingWeek) -> list[FirmRun]:
    """The frozen runs that were taken over. Releasing them would leave their own machine short."""
    lent = {run.number for run in week.arrivals if run.quantity < 0}
    return [run for run in week.firm if run.product in week.guests or run.number in lent]


def as_firm(run: DatedRun) -> FirmRun:
    """A dated run as one that the next schedule must keep."""
    begun = run.reason == "carried over"
    return FirmRun(run.product, run.start, run.quantity, run.rate, begun, run.number)


def _in_progress(
    week: WorkingWeek, line: Line, firm: list[FirmRun], begins: dt.datetime
) -> list[FirmRun]:
    """The last schedule's run goes on only if its product is still the one on the line."""
    begun = [run for run in firm if run.begun and week.on_line in ("", run.product)][:1]
    if week.in_progress is None:
        return begun
    if week.in_progress < 1e-6:
        return []
    if week.on_line not in line.index:
        message = "A run is in progress, so say which product is on the line."
        raise InputError(Fault(message, "--on-line PRODUCT"))
    top_speed = line.products[line.index[week.on_line]].production_rate
    rate, number = (begun[0].rate, begun[0].number) if begun else (top_speed, "")
    return [FirmRun(week.on_line, begins, float(week.in_progress), rate, True, number)]


def _in_frozen_days(week: WorkingWeek, begins: dt.datetime) -> Iterator[FirmRun]:
    """The last schedule's runs, but for those that the planner has frozen, changed or dropped.

    One that they held stays frozen when it is put back beyond them, unless they are made fewer.
    Until the start moves on, it asks for its old time, which it gets if the line is free again.
    """
    last = week.last_schedule
    if not (last and week.frozen_days):
        return
    # Two runs with numbers of their own are two runs, also where they ask for the same time.
    times = {(run.product, run.start) for run in week.firm if not run.number}
    held = {hold.product: hold.until for hold in week.holds}
    then, thaw = last.premises, begins + dt.timedelta(week.frozen_days)
    put_back = dict(then.frozen if then and then.frozen_days <= week.frozen_days else ())
    typed, not_before = {run.number: run.start for run in week.firm if run.number}, begins
    for run in last.runs:
        not_before = max(not_before, typed.get(run.number, begins))  # so that the order stays
        if (
            begins <= run.setup_start
            and (run.setup_start < thaw or run.number in put_back)
            and run.reason != "carried over"
            and run.start >= held.get(run.product, begins)
            and run.number not in typed
            and (run.product, run.start) not in times
        ):
            asked = put_back.get(run.number, run.start) if last.now == week.now else run.start
            not_before = min(run.start, max(asked, not_before))
            yield replace(as_firm(run), start=not_before)
