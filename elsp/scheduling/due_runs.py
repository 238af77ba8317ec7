"""What one machine has made by a later start: the runs that it was given, and any corrections."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.timeline import Timeline
from elsp.model.units import shorten
from elsp.model.week import DatedRun

# Times are saved to the second, so a run that comes out within so many hours of them is on time.
_ON_TIME = 5 / 3600


@dataclass(frozen=True)
class WhatRan:
    """Where a machine did not keep to its schedule. None means that it did.

    `made` has the quantity really made, by order number. `in_progress` is what is left of the run
    of the product `on_line`. If that is an earlier run, the runs after it have not begun, unless
    `made` says otherwise.
    """

    made: Mapping[str, float] = field(default_factory=dict)
    on_line: str | None = None
    in_progress: float | None = None


class DueRun(NamedTuple):
    """A run whose changeover should have begun, with how much is made and how much is left."""

    run: DatedRun
    made: float
    left: float

    @property
    def begun(self) -> bool:
        return bool(self.made or self.left)


def on_calendar(runs: Iterable[DatedRun], timeline: Timeline) -> Iterator[DatedRun]:
    """The same lots in the same order, as late as a breakdown or a missed run has made them."""
    free = 0.0
    for run in runs:
        planned = [timeline.line_hours(at) for at in (run.setup_start, run.start, run.end)]
        begins = max(free, planned[0])
        start = max(begins + run.changeover_time, planned[1])
        free = start + run.quantity / run.rate
        moments = timeline.moment(begins), timeline.moment(start), timeline.moment(free, True)
        pairs = zip(moments, (run.setup_start, run.start, run.end), strict=True)
        if all(abs(now - was) <= dt.timedelta(hours=_ON_TIME) for now, was in pairs):
            free = planned[2]
            yield run
        else:
            yield replace(run, setup_start=moments[0], start=moments[1], end=max(moments[1:]))


def due_by(runs: Iterable[DatedRun], timeline: Timeline, moment: dt.datetime) -> list[DueRun]:
    """What is made of these runs by then, if they are worked on that calendar."""
    found = []
    for run in on_calendar(runs, timeline):
        if run.setup_start >= moment:
            break
        hours_left = timeline.line_hours(run.end) - timeline.line_hours(moment)
        left = float(max(0, math.floor(hours_left * run.rate)))
        left = run.quantity if run.start >= moment else min(left, run.quantity)
        found.append(DueRun(run, run.quantity - left, left))
    return found


def corrected(due: list[DueRun], ran: WhatRan) -> list[DueRun]:
    """What really ran. At most one run has anything left, and that one is on the line."""
    made, numbers = ran.made, {each.run.number for each in due}
    for number, quantity in made.items():
        if number not in numbers:
            raise not_due(number)
        label = f"The quantity made of run {number}"
        ceilings.require_within(label, quantity, 0, int(ceilings.LARGEST_NUMBER))
    begun = [
        k
        for k, (run, _, _) in enumerate(due)
        if ran.on_line in (None, "", run.product) and (made.get(run.number, 1) or ran.on_line)
    ]
    last, found = begun[-1] if begun else len(due), []
    for k, (run, planned, left) in enumerate(due):
        if k != last:
            planned, left = run.quantity * (k < last), 0.0
        elif ran.in_progress is not None:
            planned, left = max(0.0, run.quantity - ran.in_progress), ran.in_progress
        elif left and run.number in made:
            left = max(0.0, run.quantity - made[run.number])
        found.append(DueRun(run, float(made.get(run.number, planned)), left))
    return found


def not_due(number: str) -> InputError:
    """The error for an order number that no due run has."""
    return InputError(
        f"No run with the number '{shorten(number)}' is due between the last start and this one. "
        "Check the number, or give a later start."
    )
