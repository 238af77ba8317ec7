"""What has changed since last week's schedule, in the days that both cover."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from elsp.model.dated import DatedSchedule
from elsp.model.week import DatedRun

Kind = Literal["added", "dropped", "moved", "quantity", "moved and quantity"]
# Less than these makes no difference to the floor.
_SAME_HOURS = 1.0
_SAME_SHARE = 0.01
# Two runs further apart than this are not the same run, moved.
_FURTHEST = dt.timedelta(days=10)


@dataclass(frozen=True)
class Change:
    product: str
    kind: Kind
    before: DatedRun | None
    after: DatedRun | None

    @property
    def when(self) -> dt.datetime:
        return min(run.start for run in (self.before, self.after) if run)


def changes(schedule: DatedSchedule) -> list[Change]:
    """Soonest first. Each product's runs are paired off, the nearest in time first."""
    previous = schedule.week.previous
    if previous is None or not previous.runs:
        return []
    last = min(schedule.end, dt.datetime.combine(previous.end, dt.time()), previous.runs[-1].start)
    runs: dict[str, tuple[list[DatedRun], list[DatedRun]]] = {}
    for side, listed in enumerate((previous.runs, schedule.record.runs)):
        for run in listed:
            if run.setup_start >= schedule.start and run.reason != "carried over":
                runs.setdefault(run.product, ([], []))[side].append(run)
    found = [change for old, new in runs.values() for change in _paired(schedule, old, new)]
    return sorted((change for change in found if change.when < last), key=lambda c: c.when)


def _paired(schedule: DatedSchedule, old: list[DatedRun], new: list[DatedRun]) -> list[Change]:
    pairs = [(was, now) for was in old for now in new if abs(was.start - now.start) <= _FURTHEST]
    dropped, added, found = set(old), set(new), []
    for was, now in sorted(pairs, key=lambda pair: abs(pair[0].start - pair[1].start)):
        if was not in dropped or now not in added:
            continue
        dropped.remove(was)
        added.remove(now)
        hours = schedule.timeline.line_hours(now.start) - schedule.timeline.line_hours(was.start)
        moved = abs(hours) >= _SAME_HOURS
        resized = abs(now.quantity - was.quantity) >= _SAME_SHARE * was.quantity
        if moved or resized:
            kind: Kind = "quantity" if not moved else "moved and quantity" if resized else "moved"
            found.append(Change(now.product, kind, was, now))
    found += [Change(run.product, "dropped", run, None) for run in old if run in dropped]
    return found + [Change(run.product, "added", None, run) for run in new if run in added]
