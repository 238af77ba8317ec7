"""A cycle cut into rows of changeovers, runs and idle time, for Gantt charts and wheels."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from elsp.model.plan import Plan
from elsp.reports.plan.summary import is_slowed

Kind = Literal["Changeover", "Run", "Slowed run", "Idle"]
_RUNS_PER_ROW = 12  # at half a laptop's width, nearly every one of these has room for its tag


class Span(NamedTuple):
    """Times count from the row's beginning. `run` is a place in `Plan.runs`; idle time has none."""

    kind: Kind
    row: int
    start: float
    end: float
    run: int | None = None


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
    """A period; or, for a plan that has none, the stretch after which it wraps."""
    return plan.basic_period or width or readable_stretch(plan)


def row_count(plan: Plan, width: float | None = None) -> int:
    return max(1, math.ceil(plan.cycle_length / row_length(plan, width) - 1e-6))


def row_name(plan: Plan, row: int, width: float | None = None) -> str:
    """'Week 3', 'Weeks 3–4', 'Day 2', 'Period 1' or 'From 20', with `row` from 0."""
    units, length = plan.line.units, row_length(plan, width)
    week = units.hours_per_week or math.inf
    for word, size in (("Week", week), ("Day", week / (units.days_per_week or 1))):
        count = round(length / size)
        if count and math.isclose(count * size, length):
            first, last = row * count + 1, (row + 1) * count
            return f"{word} {first}" if count == 1 else f"{word}s {first}–{last}"
    if plan.basic_period:
        return f"Period {row + 1}"
    return "Cycle" if row_count(plan, width) == 1 else f"From {row * length:.4g}"


def _busy(plan: Plan, length: float, rows: range) -> Iterator[Span]:
    periods = plan.periods_of_runs() if plan.basic_period else None
    for at, run in enumerate(plan.runs):
        if periods:
            crossed = range(periods[at], periods[at] + 1)
        else:
            crossed = range(int(run.setup_start / length), math.ceil(run.end / length))
        product = plan.line.products[plan.line.index[run.product]]
        times: tuple[tuple[Kind, float, float], ...] = (
            ("Changeover", run.setup_start, run.start),
            ("Slowed run" if is_slowed(run, product) else "Run", run.start, run.end),
        )
        for row in range(max(crossed.start, rows.start), min(crossed.stop, rows.stop)):
            for kind, start, end in times:
                start, end = start - row * length, end - row * length
                if not periods:  # a period is left overfull, so that a lesson can show it
                    start, end = max(start, 0), min(end, length)
                if end - start > 1e-9 * length:
                    yield Span(kind, row, start, end, at)


def spans(plan: Plan, rows: range, width: float | None = None) -> list[Span]:
    """All that happens in these rows, in the order of time."""
    length, found = row_length(plan, width), []
    by_row: dict[int, list[Span]] = {row: [] for row in rows}
    for span in _busy(plan, length, rows):
        by_row[span.row].append(span)
    for row, busy in by_row.items():
        free, ends = 0.0, min(length, plan.cycle_length - row * length)
        for span in sorted(busy, key=lambda span: span.start):
            if span.start - free > 1e-6 * length:
                found.append(Span("Idle", row, free, span.start))
            found.append(span)
            free = span.end
        if ends - free > 1e-6 * length:
            found.append(Span("Idle", row, free, ends))
    return found
