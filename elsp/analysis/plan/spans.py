"""A cycle cut into rows of changeovers, runs and idle time, for Gantt charts and wheels."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from elsp.analysis.plan.figures import is_slowed
from elsp.analysis.plan.places import skipped_turns, wheel_periods, wheel_places
from elsp.model.plan import Plan

Activity = Literal[
    "Changeover",
    "Run",
    "Slowed run",
    "Slow stretch",
    "Occasional run",
    "Extra cleans or changeovers",
    "Idle",
]
ALLOWANCE: Activity = "Extra cleans or changeovers"
_RUNS_PER_ROW = 12  # at half a laptop's width, nearly every one of these has room for its tag


class RowSpan(NamedTuple):
    """One changeover, run or idle time within a row of a chart.

    Times count from the row's beginning. `run` is a position in `Plan.runs`; idle time has none.

    Occasional places that share their time, in different turns, split the row into `lanes`.
    """

    kind: Activity
    row: int
    start: float
    end: float
    run: int | None = None
    lane: int = 0
    lanes: int = 1


def readable_stretch(plan: Plan) -> float:
    """A length with few enough runs to tell apart: whole weeks or days, or a round number."""
    units, most = plan.line.units, plan.cycle_length * _RUNS_PER_ROW / len(plan.runs)
    week, days = units.hours_per_week, units.days_per_week
    if week and most >= week / 2:
        return week * 2 ** max(0, math.floor(math.log2(min(most, plan.cycle_length) / week)))
    if week and days and most >= week / days / 2:
        return week / days
    if most >= plan.cycle_length:
        return plan.cycle_length
    power = 10.0 ** math.floor(math.log10(most))
    return power * max(step for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))


def row_length(plan: Plan, width: float | None = None) -> float:
    """The time that one row shows: a period, or else the stretch after which the plan wraps."""
    return plan.basic_period or width or readable_stretch(plan)


def row_count(plan: Plan, width: float | None = None) -> int:
    """How many rows it takes to show the plan."""
    if plan.basic_period:
        return wheel_periods(plan)
    return max(1, math.ceil(plan.cycle_length / row_length(plan, width) - 1e-6))


def spans(plan: Plan, rows: range, width: float | None = None) -> list[RowSpan]:
    """All that happens in these rows, in the order of time."""
    length, found = row_length(plan, width), []
    by_row: dict[int, list[RowSpan]] = {row: [] for row in rows}
    for span in _in_periods(plan, rows) if plan.basic_period else _wrapped(plan, length, rows):
        if span.end - span.start > 1e-9 * length:
            by_row[span.row].append(span)
    for row, busy in by_row.items():
        free = 0.0
        ends = length if plan.basic_period else min(length, plan.cycle_length - row * length)
        for span in sorted(_in_lanes(busy, length), key=lambda span: span.start):
            if span.start - free > 1e-6 * length:
                found.append(RowSpan("Idle", row, free, span.start))
            found.append(span)
            free = max(free, span.end)
        if ends - free > 1e-6 * length:
            found.append(RowSpan("Idle", row, free, ends))
    return found


def _run_parts(plan: Plan, at: int) -> list[tuple[Activity, float, float]]:
    """A run with its start and end, or its two parts if it changes speed."""
    run = plan.runs[at]
    if run.slow_until is not None:
        return [("Slow stretch", run.start, run.slow_until), ("Run", run.slow_until, run.end)]
    slowed = is_slowed(run, plan.line.products[plan.line.index[run.product]])
    return [("Slowed run" if slowed else "Run", run.start, run.end)]


def _in_periods(plan: Plan, rows: range) -> Iterator[RowSpan]:
    """Where a place's turns differ, it takes only the time that it needs in all of them.

    That leaves room for the occasional places. A period is left overfull, so that a lesson can
    show it.
    """
    runs, length, skipped = plan.runs, row_length(plan), skipped_turns(plan)
    origins = [period * length for period in plan.periods_of_runs()]
    for place in wheel_places(plan):
        if place.period not in rows:
            continue
        at = min(place.runs, key=lambda at: runs[at].start - runs[at].setup_start)
        start, end = runs[at].setup_start - origins[at], runs[at].start - origins[at]
        yield RowSpan("Changeover", place.period, start, end, at)
        at = min(place.runs, key=lambda at: runs[at].end - runs[at].start)
        parts = _run_parts(plan, at)
        if place.occasional or runs[at].product in skipped:
            parts = [("Occasional run", runs[at].start, runs[at].end)]
        for kind, start, end in parts:
            yield RowSpan(kind, place.period, start - origins[at], end - origins[at], at)
        end = runs[at].end - origins[at]
        kept = min(plan.allowances[each].time for each in place.runs)
        yield RowSpan(ALLOWANCE, place.period, end, end + kept, at)


def _wrapped(plan: Plan, length: float, rows: range) -> Iterator[RowSpan]:
    """With no periods, a run that reaches the end of a row goes on in the next."""
    for at, run in enumerate(plan.runs):
        times: tuple[tuple[Activity, float, float], ...] = (
            ("Changeover", run.setup_start, run.start),
            *_run_parts(plan, at),
            (ALLOWANCE, run.end, free := run.end + plan.allowances[at].time),
        )
        first, stop = int(run.setup_start / length), math.ceil(free / length)
        for row in range(max(first, rows.start), min(stop, rows.stop)):
            for kind, start, end in times:
                start, end = start - row * length, end - row * length
                yield RowSpan(kind, row, max(start, 0), min(end, length), at)


def _in_lanes(row: list[RowSpan], length: float) -> Iterator[RowSpan]:
    """Each occasional place, with its changeover, takes the first lane that is free."""
    occasional = {span.run for span in row if span.kind == "Occasional run"}
    yield from (span for span in row if span.run not in occasional)
    places = [[span for span in row if span.run == run] for run in occasional]
    together: list[RowSpan] = []
    lane_ends: list[float] = []
    for place in sorted(places, key=lambda place: (place[0].start, place[0].run or 0)):
        free = [end <= place[0].start + 1e-6 * length for end in lane_ends]
        if all(free):
            yield from (span._replace(lanes=len(lane_ends)) for span in together)
            together, lane_ends, free = [], [], []
        lane = [*free, True].index(True)
        lane_ends[lane : lane + 1] = [place[-1].end]
        together += [span._replace(lane=lane) for span in place]
    yield from (span._replace(lanes=len(lane_ends)) for span in together)
