"""The steps of the planner's week. An edit is for the open machine, and a new start is for all."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from elsp.model.calendar import Span
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.units import listing, shorten
from elsp.model.week import DatedRun, FirmRun, WorkingWeek
from elsp.scheduling import edits, moving_on
from elsp.scheduling.moving_on import starting, with_line_state
from elsp.tables.labels import Labels
from elsp.work import machines
from elsp.work.scenario import Scenario

When = dt.date | dt.datetime


@dataclass(frozen=True)
class WhatRan:
    """Where one machine did not keep to its schedule. None means that it did.

    `made` has the quantity really made, by run number. `in_progress` is what is left of the run of
    the product `on_line`.
    """

    made: Mapping[str, float] = field(default_factory=dict)
    on_line: str | None = None
    in_progress: float | None = None


def change(work: Scenario, **fields: Any) -> Scenario:
    """Set fields of the open machine's week, such as its horizon or its closed dates."""
    return replace(work, week=replace(work.week, **fields))


def add_shifts(work: Scenario, shifts: tuple[Span, ...]) -> Scenario:
    return change(work, extra_shifts=tuple(sorted({*work.week.extra_shifts, *shifts})))


def set_start(work: Scenario, when: When) -> Scenario:
    """Correct the start. Nothing is taken to have run, and nothing is dropped."""
    return work.with_every_week(lambda week: starting(_with_count_dated(week), when))


def _with_count_dated(week: WorkingWeek) -> WorkingWeek:
    """The table's stock is taken as at any start, until a schedule from it is handed over."""
    if week.counted_on or not (week.issued or week.previous):
        return week
    return replace(week, counted_on=(week.previous or week.issued or week).start)


def start_afresh(work: Scenario, when: When) -> Scenario:
    """For when the open machine did not run its last schedule. Its frozen runs go too."""
    forgotten: dict[str, Any] = dict.fromkeys(("firm", "holds", "dropped", "expected"), ())
    work = replace(work, week=_with_count_dated(work.week))
    work = change(work, issued=None, previous=None, in_progress=None, **forgotten)
    return _others_follow(replace(work, week=starting(work.week, when)), when, {})


def frozen_before(work: Scenario, when: When) -> list[FirmRun]:
    """The frozen runs, on any machine, that moving on would take as made."""
    moment = _moment(starting(work.week, when))
    return [run for week in work.weeks for run in week.firm if run.start < moment and not run.begun]


def _moment(week: WorkingWeek) -> dt.datetime:
    return dt.datetime.combine(week.first_day, week.start_time or dt.time())


def move_on(work: Scenario, when: When, ran: Mapping[str, WhatRan] | None = None) -> Scenario:
    """Go on to a later start, on every machine. `ran` is by machine, with '' for the open one.

    Stock becomes what the schedule should have left, until it is counted again.
    """
    ran = ran or {}
    own = ran.get("") or ran.get(machines.open_name(work)) or WhatRan()
    return _others_follow(_one_moves_on(work, when, own), when, ran)


def _others_follow(work: Scenario, when: When, ran: Mapping[str, WhatRan]) -> Scenario:
    others = dict(work.machines)
    for name, machine in work.machines.items():
        moved = _one_moves_on(machines.switch_machine(work, name), when, ran.get(name, WhatRan()))
        others[name] = replace(machine, week=moved.week)
    return replace(work, machines=others)


def _one_moves_on(work: Scenario, when: When, ran: WhatRan) -> Scenario:
    moves = _moment(starting(work.week, when)) != _moment(work.week)
    schedule = work.schedule if moves and has_schedule(work) else None
    if ran.on_line:
        ran = replace(ran, on_line=product_named(work, ran.on_line))
    return replace(work, week=next_week(work.week, schedule, when, ran))


def product_named(work: Scenario, name: str) -> str:
    """One of the open machine's products, as the table spells it."""
    line = work.inputs.reading.line
    require_known(line, [found := Labels(line.names).find(name) or name])
    return found


def require_known(line: Line, names: Iterable[str]) -> None:
    faults = []
    for name in dict.fromkeys(name for name in names if name not in line.index):
        near = get_close_matches(str(name), line.names, 3) or line.names
        choices = listing([f"'{shorten(other)}'" for other in near])
        faults.append(f"There is no product '{shorten(str(name))}'. The line has {choices}.")
    if faults:
        raise InputError(*faults)


def next_week(
    week: WorkingWeek, last: DatedSchedule | None, when: When, ran: WhatRan
) -> WorkingWeek:
    """One machine's week at a new start. With no `last` schedule, nothing is known to have run."""
    if last:
        moved = moving_on.move_on(last, when, ran.made, ran.on_line, ran.in_progress)
        later = moved.first_day > week.first_day
        return replace(moved, counted_on=week.counted_on or week.first_day) if later else moved
    if ran.made:
        raise InputError("No run is due by then, so none can be corrected. Give a later start.")
    return with_line_state(starting(week, when), ran.on_line, ran.in_progress)


def set_line_state(work: Scenario, ran: WhatRan) -> Scenario:
    """Say what is on the open machine at the start, and how much of its run is left."""
    return _one_moves_on(
        work, _moment(work.week) if work.week.start_time else work.week.first_day, ran
    )


def is_under_way(work: Scenario) -> bool:
    """Whether a schedule was handed over or a count was dated, so that a later start goes on."""
    return any(week.issued or week.previous or week.counted_on for week in work.weeks)


def has_schedule(work: Scenario) -> bool:
    """Whether the open machine has what a dated schedule is made from."""
    try:
        return bool(work.basis.line.units.hours_per_week)
    except InputError:
        return False


def hand_over(work: Scenario) -> Scenario:
    """Record the open machine's schedule as the one that the floor has."""
    return replace(work, week=edits.issue(work.schedule))


def hand_over_all(work: Scenario) -> Scenario:
    for name, each in machines.machine_work(work).items():
        if has_schedule(each):
            work = machines.on_machine(work, name, hand_over)
    return work


def freeze(work: Scenario, through: dt.date) -> Scenario:
    return replace(work, week=edits.freeze(work.schedule, through))


def freeze_run(work: Scenario, run: DatedRun) -> Scenario:
    return replace(work, week=edits.freeze_run(work.schedule, run))


def set_quantity(work: Scenario, run: DatedRun, quantity: float) -> Scenario:
    return replace(work, week=edits.set_quantity(work.schedule, run, quantity))


def move(work: Scenario, run: DatedRun, start: dt.datetime) -> Scenario:
    return replace(work, week=edits.move(work.schedule, run, start))


def drop(work: Scenario, run: DatedRun) -> Scenario:
    return replace(work, week=edits.drop(work.schedule, run))


def add_run(work: Scenario, product: str, start: dt.datetime, quantity: float) -> Scenario:
    return replace(work, week=edits.add_run(work.schedule, product, start, quantity))


def bring_back(work: Scenario, run: FirmRun) -> Scenario:
    return replace(work, week=edits.bring_back(work.schedule, run))


def release(work: Scenario, product: str | None = None) -> Scenario:
    return replace(work, week=edits.release(work.schedule, product))
