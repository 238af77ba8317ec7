"""Production order numbers, which stay with a run from one schedule to the next.

A number is the start date of the schedule that first had the run, and a serial: 270104-012.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from elsp.model.week import DatedRun, WorkingWeek

# Two runs further apart than this are not the same run, moved.
_FURTHEST = dt.timedelta(days=10)


def numbered(
    runs: list[DatedRun], week: WorkingWeek, begins: dt.datetime
) -> tuple[list[DatedRun], int]:
    """The runs with their numbers, and the last serial now given out for this start date."""
    issues = [issue for issue in (week.issued, week.previous) if issue]
    serial = max((i.last_serial for i in issues if i.start == week.first_day), default=0)
    taken = {"", *(run.number for run in runs), *(run.number for run in week.dropped)}
    old = (
        [run for run in issues[0].still_to_begin(begins) if run.number not in taken]
        if issues
        else []
    )
    new = [run for run in runs if not run.number]
    inherited = {id(now): was.number for was, now in paired(old, new)}
    found = []
    for run in runs:
        if not (number := run.number or inherited.get(id(run))):
            serial += 1
            number = f"{week.first_day:%y%m%d}-{serial:03d}"
        found.append(replace(run, number=number))
    return found, serial


def paired(old: Sequence[DatedRun], new: Sequence[DatedRun]) -> list[tuple[DatedRun, DatedRun]]:
    """Each product's runs in two schedules are paired off, the nearest in time first."""
    places = defaultdict(list)
    for place, run in enumerate(new):
        places[run.product].append(place)
    gaps = [
        (gap, was, now)
        for was, run in enumerate(old)
        for now in places[run.product]
        if (gap := abs(run.start - new[now].start)) <= _FURTHEST
    ]
    partners: dict[int, int] = {}
    used = set()
    for _, was, now in sorted(gaps):
        if was not in partners and now not in used:
            partners[was] = now
            used.add(now)
    return [(old[was], new[now]) for was, now in partners.items()]
