"""A second opinion on a dated schedule. It shares no code with the engine, nor with its calendar.

It goes by the dates in the runs, as the floor would, in seconds from the first midnight.
"""

from collections import defaultdict
from collections.abc import Iterator

from elsp.model.dated import DatedSchedule
from elsp.scheduling.replay.clock import Clock
from elsp.scheduling.replay.runs import missing_runs, run_faults
from elsp.scheduling.replay.stock import Stock, pallet_faults


def faults(schedule: DatedSchedule) -> list[str]:
    """Everything that is wrong with it, or that it does not own up to."""
    clock = Clock(schedule)
    by_product = defaultdict(list)
    for run in schedule.runs:
        by_product[run.product].append(run)
    stocks = [Stock(schedule, clock, p, by_product[p.name]) for p in schedule.line.products]
    found = [*run_faults(schedule, clock), *missing_runs(schedule), *_settled_faults(schedule)]
    for stock in stocks:
        found += [*stock.level_faults(), *stock.order_faults(), *stock.shelf_life_faults()]
    return [*found, *pallet_faults(schedule, clock, stocks)]


def _settled_faults(schedule: DatedSchedule) -> Iterator[str]:
    """The dips are checked on their own, so they can be relied on here."""
    ends = [run.end for run in schedule.runs if run.off_wheel and run.start < schedule.end]
    ends += [spell.until for spell in (*schedule.dips, *schedule.shortages)]
    if schedule.settled and ends and max(ends).date() >= schedule.settled:
        yield f"it is not back on the wheel by {schedule.settled}"
