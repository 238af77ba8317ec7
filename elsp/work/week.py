"""The planner's edits of one machine's week. They change the proposal, and no record."""

import datetime as dt
from dataclasses import replace
from typing import Any

from elsp.model.calendar import Span
from elsp.model.week import DatedRun, FirmRun
from elsp.scheduling import edits
from elsp.work.scenario import Scenario


def change(work: Scenario, **fields: Any) -> Scenario:
    """Set fields of the open machine's own week, such as its frozen days."""
    return replace(work, own=replace(work.own, **fields))


def set_weeks(work: Scenario, weeks: int) -> Scenario:
    """Set how far ahead every machine's schedule is shown."""
    return work.with_facts(weeks=weeks)


def add_shifts(work: Scenario, shifts: tuple[Span, ...]) -> Scenario:
    """Add extra shifts to the open machine's week."""
    return change(work, extra_shifts=tuple(sorted({*work.own.extra_shifts, *shifts})))


def freeze(work: Scenario, through: dt.date) -> Scenario:
    """Freeze every run up to this day."""
    return work.with_week(edits.freeze(work.schedule, through))


def freeze_run(work: Scenario, run: DatedRun) -> Scenario:
    """Freeze one run as it stands."""
    return work.with_week(edits.freeze_run(work.schedule, run))


def set_quantity(work: Scenario, run: DatedRun, quantity: float) -> Scenario:
    """Give a run another quantity, and freeze it."""
    return work.with_week(edits.set_quantity(work.schedule, run, quantity))


def move(work: Scenario, run: DatedRun, start: dt.datetime) -> Scenario:
    """Give a run another start, and freeze it."""
    return work.with_week(edits.move(work.schedule, run, start))


def drop(work: Scenario, run: DatedRun) -> Scenario:
    """Drop a run, so that its product waits for the next."""
    return work.with_week(edits.drop(work.schedule, run))


def add_run(work: Scenario, product: str, start: dt.datetime, quantity: float) -> Scenario:
    """Add a frozen run of a product."""
    return work.with_week(edits.add_run(work.schedule, product, start, quantity))


def bring_back(work: Scenario, run: FirmRun) -> Scenario:
    """Take back the dropping of a run."""
    return work.with_week(edits.bring_back(work.schedule, run))


def release(work: Scenario, product: str | None = None) -> Scenario:
    """Let a product, or all, be scheduled freely again."""
    return work.with_week(edits.release(work.schedule, product))
