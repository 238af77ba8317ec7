"""The rules that each run must keep."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from elsp.model.dated import DatedSchedule
from elsp.scheduling.replay.clock import BLUR, HOUR, Clock


def run_faults(schedule: DatedSchedule, clock: Clock) -> Iterator[str]:
    line, before = schedule.line, schedule.line.index.get(schedule.week.on_line)
    for first, second in pairwise(schedule.runs):
        if clock.worked(second.setup_start) < clock.worked(first.end) - BLUR:
            yield f"{second.product} begins at {second.setup_start}, before the line is free"
    holds = {hold.product: hold.until for hold in schedule.week.holds}
    for run in schedule.runs:
        place, label = line.index[run.product], f"the run of {run.product} at {run.start}"
        product = line.products[place]
        begins, start, end = map(clock.worked, (run.setup_start, run.start, run.end))
        if not schedule.start <= run.setup_start <= run.start <= run.end:
            yield f"{label} has its times out of order"
        if before is None:
            others = (line.changeover(i, place) for i in range(len(line.products)) if i != place)
            needed = max((change.time for change in others if change.allowed), default=0.0)
        else:
            needed, cost = (0.0, 0.0) if before == place else line.changeover(before, place)
            if abs(run.changeover_cost - cost) > 1e-9 * cost:
                yield f"{label} has the wrong changeover cost"
        if start - begins < needed * HOUR - BLUR:
            yield f"{label} has too short a changeover, or a forbidden one"
        if abs(run.quantity / run.rate * HOUR - (end - start)) > BLUR + 1e-7 * (end - start):
            yield f"{label} does not make its quantity in the hours that are open"
        if run.rate > product.production_rate * (1 + 1e-9):
            yield f"{label} is above top speed"
        if not run.firm:
            lots = run.quantity / (product.lot_multiple or 1)
            if run.rate < (product.min_rate or 0) * (1 - 1e-6):
                yield f"{label} is below the minimum speed"
            if abs(lots - round(lots)) > 1e-6 * max(1, lots * 1e-6) or round(lots) < 1:
                yield f"{label} is not a whole number of multiples"
            if run.quantity < (product.min_lot or 0) * (1 - 1e-9):
                yield f"{label} is under the minimum lot"
            if start < clock.worked(holds.get(run.product, schedule.start)) - BLUR:
                yield f"{label} is made while the product is held"
        before = place
    if twice := [n for n, times in Counter(r.number for r in schedule.runs).items() if times > 1]:
        yield f"two runs have the number '{twice[0]}'"


def missing_runs(schedule: DatedSchedule) -> Iterator[str]:
    """Firm runs are made in order, so one may be absent only if no other run comes after them."""
    week, runs = schedule.week, schedule.runs
    if week.in_progress and runs:
        first = runs[0]
        as_told = (first.product, first.quantity) == (week.on_line, week.in_progress)
        if not as_told or first.setup_start != first.start:
            yield f"the run of {week.on_line} that is in progress is not finished first"
    if not runs or runs[-1].firm:
        return
    wanted = [(run.product, run.start, run.quantity) for run in week.firm if not run.begun]
    edited = {hold.product for hold in week.holds} | {run.product for run in week.firm}
    if week.frozen_days and week.last_schedule:
        wanted += [
            (run.product, run.start, run.quantity)
            for run in week.last_schedule.runs
            if schedule.start <= run.setup_start < schedule.start + dt.timedelta(week.frozen_days)
            and run.reason != "carried over"
            and run.product not in edited
        ]
    made = {(run.product, run.quantity) for run in runs}
    for product, start, quantity in wanted:
        due = product in schedule.line.index and schedule.start <= start < runs[-1].start
        if due and (product, quantity) not in made:
            yield f"the frozen run of {product} at {start} is missing"
