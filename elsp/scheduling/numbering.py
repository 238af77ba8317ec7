"""Which run has which production order number. A number stays with its run from week to week."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from elsp.model import order_numbers
from elsp.model.week import DatedRun, WorkingWeek

# Two runs further apart than this are not the same run, moved.
_FURTHEST = dt.timedelta(days=10)


def numbered(
    runs: list[DatedRun], week: WorkingWeek, begins: dt.datetime
) -> tuple[list[DatedRun], tuple[str, ...]]:
    """The runs with their numbers, and the highest number of each series that is now used."""
    taken = {run.number for each in (runs, week.dropped, week.arrivals) for run in each}
    last = week.issued or week.previous
    old = [run for run in last.still_to_begin(begins) if run.number not in taken] if last else []
    pairs = _paired([run for run in old if run.number], [run for run in runs if not run.number])
    inherited, new = {id(now): was.number for was, now in pairs}, new_numbers(week)
    runs = [replace(r, number=r.number or inherited.get(id(r)) or next(new)) for r in runs]
    return runs, order_numbers.highest([*_used(week), *(run.number for run in runs)])


def new_numbers(week: WorkingWeek) -> Iterator[str]:
    """The order numbers that the week's new runs may take."""
    return order_numbers.unused(week.first_day, week.letter, _used(week))


def _used(week: WorkingWeek) -> Iterator[str]:
    yield from week.last_numbers
    yield from (run.number for run in (*week.firm, *week.dropped))
    for issue in filter(None, (week.issued, week.previous)):
        yield from issue.last_numbers


def _paired(old: Sequence[DatedRun], new: Sequence[DatedRun]) -> list[tuple[DatedRun, DatedRun]]:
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
