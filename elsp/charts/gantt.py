"""A plan's cycle: a row per period, or a timeline where there are no periods."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import plotly.graph_objects as go

from elsp.analysis.plan.figures import is_slowed
from elsp.analysis.plan.spans import ALLOWANCE, RowSpan, row_count, row_length, spans
from elsp.charts.bars import BAR_LAYOUT, BARS_PER_PAGE, Bar, bar_traces
from elsp.charts.marks import colours, labels, tags
from elsp.charts.style import RED, faded, finish, named_rows, plain
from elsp.model.line import Line, title_of
from elsp.model.plan import Plan, Run
from elsp.model.units import number
from elsp.reports.plan.run_rules import allowance_name
from elsp.reports.plan.wheel import occasional_texts, row_name

_LONGEST_LABEL = 22  # letters
DIMMED = "#B4BBC4"  # solid, so that a label can be read on it on a dark page too
_MOST_ROWS = 16


def rows_per_page(plan: Plan, width: float | None = None) -> int:
    """How many rows of the plan one chart can show and still be read."""
    rows = int(BARS_PER_PAGE * plan.cycle_length / row_length(plan, width) / (2 * len(plan.runs)))
    return max(1, min(_MOST_ROWS, rows))


def shared_width(*plans: Plan) -> float:
    """A time axis that suits them all. A timeline wraps to match another plan's periods."""
    periods = [plan.basic_period for plan in plans if plan.basic_period]
    return max(periods or map(row_length, plans))


def _title(line: Line, name: str) -> str:
    return plain(title_of(line, name))


def _speed(line: Line, run: Run, rate: float) -> str:
    top = line.products[line.index[run.product]].production_rate
    return f"{line.units.speed(rate)} ({rate / top:.0%} of top speed)"


def _run_hover(line: Line, run: Run, origin: float = 0.0, row: str = "") -> str:
    """Times count from `origin`, at which the `row` begins."""
    units, product = line.units, line.products[line.index[run.product]]
    kind = "Slowed run" if is_slowed(run, product) else "Run"
    rate = f"Speed: {_speed(line, run, run.rate)}"
    if run.slow_rate and run.slow_until:
        kind, changes = "Run in two speeds", units.time(run.slow_until - origin)
        rate = f"{_speed(line, run, run.slow_rate)} until {changes}, then top speed"
    details = (
        f"{kind}{row} from {number(run.start - origin)} to {units.time(run.end - origin)}",
        f"Lot: {units.quantity_text(run.quantity)}",
        rate,
    )
    return "<br>".join([f"<b>{_title(line, run.product)}</b>", *(plain(d, 90) for d in details)])


def hover_text(plan: Plan, span: RowSpan) -> str:
    """What a bar says when the pointer rests on it."""
    line = plan.line
    if span.run is None:
        return f"Idle for {plain(line.units.duration(span.end - span.start))}"
    run, before = plan.runs[span.run], plan.runs[span.run - 1]
    if span.kind == ALLOWANCE:
        lasts = plain(line.units.duration(plan.allowances[span.run].time))
        return f"<b>{allowance_name(plan)}</b><br>{lasts} kept for {_title(line, run.product)}"
    if span.kind != "Changeover" and plan.basic_period:
        row = f" in {row_name(plan, span.row).lower()},"
        second_part = run.slow_until if span.kind == "Run" else None
        hover = _run_hover(line, run, (second_part or run.start) - span.start, row)
        if span.kind == "Occasional run":
            hover += f"<br>Made {occasional_texts(plan)[run.product]}"
        return hover
    if span.kind != "Changeover":
        return _run_hover(line, run)
    origin = "the clean" if plan.after_clean[span.run] else _title(line, before.product)
    return (
        f"<b>Changeover to {_title(line, run.product)}</b><br>From {origin}"
        f"<br>{plain(line.units.duration(plan.changeovers[span.run].time))}"
    )


def run_bars(line: Line, placed: Sequence[tuple[Run, int, float]]) -> Iterator[Bar]:
    """The bars of runs that are not a plan, each given with its row and that row's start."""
    colour, label, tag = colours(line), labels(line), tags(line)
    for run, row, origin in placed:
        name, product = run.product, line.products[line.index[run.product]]
        setup, start, end = run.setup_start - origin, run.start - origin, run.end - origin
        if start > setup:
            lasts = plain(line.units.duration(start - setup))
            hover = f"<b>Changeover to {_title(line, name)}</b><br>{lasts}"
            yield Bar("Changeover", row, setup, start, hover)
        kind, hover = "Slowed run" if is_slowed(run, product) else "Run", _run_hover(line, run)
        yield Bar(
            kind,
            row,
            start,
            end,
            hover,
            colour[name],
            plain(label[name], _LONGEST_LABEL),
            plain(tag[name]),
        )


def plan_bars(
    plan: Plan, rows: range, top: float, focus: Collection[str], width: float | None
) -> Iterator[Bar]:
    """The bars of these rows of the plan, with the first of them drawn in row `top`."""
    colour, label, tag = colours(plan.line), labels(plan.line), tags(plan.line)
    for span in spans(plan, rows, width):
        row = top + span.row - rows.start
        bar = Bar(span.kind, row, span.start, span.end, hover_text(plan, span))
        bar = bar._replace(lane=span.lane, lanes=span.lanes)
        if span.run is not None and span.kind not in ("Changeover", ALLOWANCE):
            name = plan.runs[span.run].product
            shade = colour[name] if not focus or name in focus else DIMMED
            text = (tag if span.kind == "Slow stretch" else label)[name]  # a low bar has less room
            bar = bar._replace(
                colour=shade, label=plain(text, _LONGEST_LABEL), tag=plain(tag[name])
            )
        yield bar


def time_title(plan: Plan) -> str:
    """The title of the Gantt chart's time axis."""
    if plan.periods_per_clean == 1:
        return plan.line.units.time.title("Time since the clean")
    return plan.line.units.time.title("Time in the period" if plan.basic_period else "Time")


def gantt_chart(
    plan: Plan, *, first_row: int = 0, focus: Collection[str] = (), width: float | None = None
) -> go.Figure:
    """Draw a plan as a Gantt chart, with a row for each period.

    A long cycle shows one page of rows from `first_row`.

    Products outside `focus` are greyed. `width` fixes the time axis, to compare two plans.
    """
    length = row_length(plan, width)
    rows = range(first_row, min(row_count(plan, width), first_row + rows_per_page(plan, width)))
    bars = list(plan_bars(plan, rows, 0, focus, width))
    reach = max(width or length, *(bar.end for bar in bars))
    figure = finish(
        go.Figure(bar_traces(bars, reach=reach)),
        110 + len(rows) * (56 if len(rows) <= 2 else 40 if len(rows) <= 8 else 28),
        time_title(plan),
        yaxis=named_rows([row_name(plan, row, width) for row in rows]),
        xaxis_range=[0, reach * 1.005],
        **BAR_LAYOUT,
    )
    # Only a lesson's counter-example has such rows. Each is marked, and only where it overflows.
    ends = {bar.row: bar.end for bar in bars if bar.end > length * (1 + 1e-6)}
    for count, (row, end) in enumerate(ends.items()):
        figure.add_shape(
            {"type": "rect", "x0": length, "x1": end, "y0": row - 0.48, "y1": row + 0.48},
            fillcolor=faded(RED, 0.25),
            line={"color": RED, "dash": "dash"},
            name="Past the period's end",
            showlegend=not count,
        )
    return figure
