"""A plan's cycle: a row per period, or a timeline where there are no periods."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence

import plotly.graph_objects as go

from elsp.analysis.summary import is_slowed
from elsp.charts.bars import BAR_LAYOUT, BARS_PER_PAGE, Bar, bar_traces, wrapped
from elsp.charts.style import GREY, RED, colours, faded, finish, named_rows, plain
from elsp.model.line import Line
from elsp.model.plan import Plan, Run
from elsp.model.units import number

_MOST_ROWS = 16
_RUNS_PER_ROW = 20


def readable_stretch(plan: Plan) -> float:
    """The cycle, or an equal part of it, with few enough runs to tell apart on one row."""
    return plan.cycle_length / math.ceil(len(plan.runs) / _RUNS_PER_ROW)


def row_length(plan: Plan, width: float | None = None) -> float:
    """A period; or, for a timeline, the stretch after which it wraps."""
    return plan.basic_period or width or readable_stretch(plan)


def row_count(plan: Plan, width: float | None = None) -> int:
    return math.ceil(plan.cycle_length / row_length(plan, width) - 1e-6)


def rows_per_page(plan: Plan, width: float | None = None) -> int:
    rows = BARS_PER_PAGE * row_count(plan, width) // (2 * len(plan.runs))
    return max(1, min(_MOST_ROWS, rows))


def shared_width(first: Plan, second: Plan) -> float:
    """A time axis that suits both. A timeline wraps to match the other plan's periods."""
    periods = [plan.basic_period for plan in (first, second) if plan.basic_period]
    return max(periods or [row_length(first), row_length(second)])


def run_bars(
    line: Line, placed: Sequence[tuple[Run, int, float]], focus: Collection[str] = ()
) -> Iterator[Bar]:
    """For each run, its row, and the time at which that row begins."""
    units, colour = line.units, colours(line)
    products = {product.name: product for product in line.products}
    for run, row, origin in placed:
        product, name = products[run.product], plain(run.product)
        setup, start, end = run.setup_start - origin, run.start - origin, run.end - origin
        if product.setup_time:
            hover = f"<b>Changeover to {name}</b><br>{plain(units.time(start - setup))}"
            yield Bar("Changeover", row, setup, start, hover)
        kind = "Slowed run" if is_slowed(run, product) else "Run"
        details = (
            f"{kind} from {number(run.start)} to {units.time(run.end)}",
            f"Lot: {units.amount(run.quantity)}",
            (
                f"Rate: {units.speed(run.rate)} ({run.rate / product.production_rate:.0%} of top"
                " speed)"
            ),
        )
        hover = "<br>".join([f"<b>{name}</b>", *(plain(detail, 90) for detail in details)])
        shade = colour[run.product] if not focus or run.product in focus else faded(GREY, 0.25)
        yield Bar(kind, row, start, end, hover, shade, plain(run.product, 18))


def gantt_chart(
    plan: Plan, *, first_row: int = 0, focus: Collection[str] = (), width: float | None = None
) -> go.Figure:
    """The schedule. A long cycle shows one page of rows from `first_row`.

    Products outside `focus` are greyed. `width` fixes the time axis, to compare two plans.
    """
    length, units = row_length(plan, width), plan.line.units
    rows = range(first_row, min(row_count(plan, width), first_row + rows_per_page(plan, width)))
    if plan.basic_period:
        pairs = zip(plan.runs, plan.periods_of_runs(), strict=True)
        bars = list(
            run_bars(plan.line, [(r, row, row * length) for r, row in pairs if row in rows], focus)
        )
    else:
        begin, end = rows[0] * length, (rows[-1] + 1) * length
        placed = [(run, 0, 0.0) for run in plan.runs if run.end > begin and run.setup_start < end]
        bars = [part for bar in run_bars(plan.line, placed, focus) for part in wrapped(bar, length)]
    bars = [bar._replace(row=bar.row - first_row) for bar in bars if bar.row in rows]
    for row in range(len(rows)):
        busy = sorted((bar.start, bar.end) for bar in bars if bar.row == row)
        ends = min(length, plan.cycle_length - rows[row] * length)
        for (_, free), (taken, _) in zip([(0, 0), *busy], [*busy, (ends, ends)], strict=True):
            if taken - free > 1e-6 * length:
                bars.append(
                    Bar("Idle", row, free, taken, f"Idle for {plain(units.time(taken - free))}")
                )
    labels = [
        f"Period {row + 1}" if plan.basic_period else f"From {number(row * length)}" for row in rows
    ]
    reach = max(width or length, *(bar.end for bar in bars))
    figure = finish(
        go.Figure(bar_traces(bars)),
        110 + len(rows) * (56 if len(rows) <= 2 else 40 if len(rows) <= 8 else 28),
        units.time.title("Time in the period" if plan.basic_period else "Time"),
        yaxis=named_rows(labels if plan.basic_period or len(rows) > 1 or first_row else ["Cycle"]),
        xaxis_range=[0, reach * 1.005],
        **BAR_LAYOUT,
    )
    if max(bar.end for bar in bars) > length * (1 + 1e-6):  # only a lesson's counter-example
        edge = {"color": RED, "dash": "dash"}
        name = "Past the period's end"
        figure.add_vrect(
            length, reach, fillcolor=faded(RED, 0.25), line=edge, name=name, showlegend=True
        )
    return figure
