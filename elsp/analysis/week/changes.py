"""What has changed since last week's schedule, in the days that both cover."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from elsp.model.dated import DatedSchedule
from elsp.model.week import DatedRun
from elsp.scheduling.numbering import paired

ChangeKind = Literal["added", "dropped", "moved", "quantity", "moved and quantity"]
# Less than these makes no difference to the floor.
_SAME_HOURS = 1.0
_SAME_SHARE = 0.01


@dataclass(frozen=True)
class RunChange:
    product: str
    kind: ChangeKind
    before: DatedRun | None
    after: DatedRun | None

    @property
    def when(self) -> dt.datetime:
        return min(run.start for run in (self.before, self.after) if run)


def changes(schedule: DatedSchedule) -> list[RunChange]:
    """Soonest first. Runs are the same if they have one number, or else are near in time."""
    previous = schedule.week.previous
    if previous is None or not previous.runs:
        return []
    last = min(schedule.end, dt.datetime.combine(previous.end, dt.time()), previous.runs[-1].start)
    old, new = (
        [run for run in runs if run.reason != "carried over"]
        for runs in (previous.still_to_begin(schedule.start), schedule.record.runs)
    )
    by_number = {run.number: run for run in new}
    pairs = [(was, by_number[was.number]) for was in old if was.number in by_number]
    pairs += paired(_without(old, pairs, 0), _without(new, pairs, 1))
    found = [
        RunChange(now.product, kind, was, now)
        for was, now in pairs
        if (kind := _kind(schedule, was, now))
    ]
    found += [RunChange(run.product, "dropped", run, None) for run in _without(old, pairs, 0)]
    found += [RunChange(run.product, "added", None, run) for run in _without(new, pairs, 1)]
    return sorted((change for change in found if change.when < last), key=lambda c: c.when)


def _without(
    runs: list[DatedRun], pairs: list[tuple[DatedRun, DatedRun]], side: int
) -> list[DatedRun]:
    taken = {pair[side] for pair in pairs}
    return [run for run in runs if run not in taken]


def _kind(schedule: DatedSchedule, was: DatedRun, now: DatedRun) -> ChangeKind | None:
    hours = schedule.timeline.line_hours(now.start) - schedule.timeline.line_hours(was.start)
    moved = abs(hours) >= _SAME_HOURS or was.start < schedule.start
    if abs(now.quantity - was.quantity) >= _SAME_SHARE * was.quantity:
        return "moved and quantity" if moved else "quantity"
    return "moved" if moved else None
