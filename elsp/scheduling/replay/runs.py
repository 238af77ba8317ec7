"""The rules that each run must keep."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from elsp.model.dated import DatedSchedule
from elsp.model.week import DatedRun
from elsp.scheduling.replay.clock import BLUR, HOUR, Clock


def run_faults(schedule: DatedSchedule, clock: Clock) -> Iterator[str]:
    """Every way in which a run breaks a rule.

    Each rule is one function, which gives the words that follow a run's name.
    """
    runs = schedule.runs
    each = [
        _Run(schedule, clock, run, before) for run, before in zip(runs, (None, *runs), strict=False)
    ]
    for one in each:
        for rule in (_times, _changeover, _weekly_clean, _speed, _lot, _hold):
            for words in rule(one):
                yield f"the run of {one.run.product} at {one.run.start} {words}"
    yield from _running_faults(each)
    if twice := [n for n, times in Counter(r.number for r in schedule.runs).items() if times > 1]:
        yield f"two runs have the number '{twice[0]}'"


class _Run:
    """A run with the one before it, and its three times in seconds that the line has worked."""

    def __init__(
        self, schedule: DatedSchedule, clock: Clock, run: DatedRun, before: DatedRun | None
    ) -> None:
        self.schedule, self.clock, self.run, self.before = schedule, clock, run, before
        self.line, self.place = schedule.line, schedule.line.index[run.product]
        self.product = self.line.products[self.place]
        self.begins, self.start, self.end = map(clock.worked, (run.setup_start, run.start, run.end))
        self.last = self.line.index.get(before.product if before else schedule.week.on_line)

    @cached_property
    def follows_clean(self) -> bool:
        """A clean before the start counts unless the line is said to be set up for something."""
        clock, week = self.clock, self.schedule.week
        free = clock.seconds(self.before.end if self.before else self.schedule.start)
        if clock.cleaned(free + BLUR, clock.seconds(self.run.setup_start) - BLUR):
            return True
        may_be_clean = not week.on_line or week.issued or week.previous
        return bool(not self.before and self.run.after_clean and clock.cleans and may_be_clean)

    @property
    def loss(self) -> float:
        """What is scrapped as it starts."""
        starts_up = self.last != self.place or self.follows_clean
        return (self.product.startup_loss or 0.0) * starts_up


def _times(one: _Run) -> Iterator[str]:
    run = one.run
    if one.before and one.begins < one.clock.worked(one.before.end) - BLUR:
        yield "begins before the line is free"
    if not one.schedule.start <= run.setup_start <= run.start <= run.end:
        yield "has its times out of order"
    if abs(run.quantity / run.rate * HOUR - (one.end - one.start)) > BLUR + 1e-7 * one.end:
        yield "does not make its quantity in the hours that are open"


def _changeover(one: _Run) -> Iterator[str]:
    line, run, product, (hours, cost) = one.line, one.run, one.product, (0.0, 0.0)
    if run.reason == "carried over" and one.last == one.place:
        return
    if one.last is None and not one.follows_clean:
        others = (
            line.changeover(i, one.place) for i in range(len(line.products)) if i != one.place
        )
        hours = max((change.time for change in others if change.allowed), default=0.0)
    elif not one.follows_clean and (one.last != one.place or product.max_lot):
        assert one.last is not None
        hours, cost = line.changeover(one.last, one.place)
    longer = max(0.0, run.clean_time - hours) + one.loss / product.production_rate
    if one.start - one.begins < (hours + longer) * HOUR - BLUR:
        yield "has too short a changeover, or a forbidden one"
    cost += longer * line.changeover_hour_cost + one.loss * (product.unit_cost or 0.0)
    if one.last is not None and abs(run.changeover_cost - cost) > 1e-9 * (1 + cost):
        yield "has the wrong changeover cost"


def _weekly_clean(one: _Run) -> Iterator[str]:
    """Only a run that the planner has fixed, or a smallest lot, may be too long to fit."""
    run, clock = one.run, one.clock
    if clock.cleaned(clock.seconds(run.setup_start) + BLUR, clock.seconds(run.end) - BLUR):
        too_long = one.end - one.begins > clock.longest_between_cleans
        if not (run.reason == "carried over" or (too_long and _could_not_be_less(one))):
            yield "reaches across a weekly clean"


def _could_not_be_less(one: _Run) -> bool:
    product = one.product
    return one.run.firm or one.run.quantity < (product.min_lot or 1e-9) + (
        product.lot_multiple or 1
    )


def _speed(one: _Run) -> Iterator[str]:
    if one.run.rate > one.product.production_rate * (1 + 1e-9):
        yield "is above top speed"
    if one.run.rate < (one.product.min_rate or 0) * (1 - 1e-6) and not one.run.firm:
        yield "is below the minimum speed"


def _lot(one: _Run) -> Iterator[str]:
    quantity, product = one.run.quantity, one.product
    if one.run.firm:
        return
    lots = quantity / (product.lot_multiple or 1)
    if abs(lots - round(lots)) > 1e-6 * max(1, lots * 1e-6) or round(lots) < 1:
        yield "is not a whole number of multiples"
    if quantity < (product.min_lot or 0) * (1 - 1e-9):
        yield "is under the minimum lot"
    if quantity > max(1, product.max_lot or math.inf) * (1 + 1e-9):
        yield "is above the maximum lot"
    if product.discontinued and one.run.reason != "bridge":
        yield "is of a discontinued product"


def _hold(one: _Run) -> Iterator[str]:
    for hold in one.schedule.week.holds:
        is_held = hold.product == one.run.product and not one.run.firm
        if is_held and one.start < one.clock.worked(hold.until) - BLUR:
            yield "is made while the product is held"


def _running_faults(runs: list[_Run]) -> Iterator[str]:
    """The running hours between cleans. The first run says how many there were at the start."""
    running, most = 0.0, math.inf
    for one in runs:
        line, run = one.line, one.run
        if not line.clean_time:
            return
        washing = one.start - one.begins - one.loss / one.product.production_rate * HOUR
        if one.follows_clean or washing >= line.clean_time * HOUR - BLUR:
            running, most = 0.0, math.inf
        elif not one.before:
            running = max(0.0, run.running - run.quantity / run.rate)
        alone = running == 0 and _could_not_be_less(one)
        running += run.quantity / run.rate
        most = min(most, one.product.clean_after or line.clean_after or math.inf)
        if running > most + BLUR / HOUR and not (alone or run.reason == "carried over"):
            yield f"the run of {run.product} at {run.start} ends too long after the last clean"


def missing_runs(schedule: DatedSchedule) -> Iterator[str]:
    """The firm runs that the schedule lacks.

    Firm runs are made in order, so one may be absent only if no other run comes after them.
    """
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
