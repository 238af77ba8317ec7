"""The plan at top speed over the slowed one, on one time axis; and where their cost goes."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import plotly.graph_objects as go

from elsp.analysis.plan.figures import CostPart, cost_parts, is_plant
from elsp.analysis.plan.places import wheel_loads
from elsp.analysis.plan.spans import row_count
from elsp.charts.bars import BAR_LAYOUT, Bar, bar_traces
from elsp.charts.gantt import plan_bars, rows_per_page, shared_width, time_title
from elsp.charts.style import COMPACT, GREY, INK, finish, named_rows, plain
from elsp.model.plan import Plan
from elsp.model.policies import RATE_NAMES
from elsp.reports.plan.summary import part_name
from elsp.reports.plan.wheel import row_name
from elsp.reports.rounding import cost_figures

_ROWS = 8  # in all: with more, a bar is too low for its label on a laptop
_HEADING = 0.8  # the rows' worth of room that a plan's name takes
_PART_COLOURS: dict[CostPart, str] = {
    "setup": "#A5B0BC",
    "cycle_stock": "#8DB8E2",
    "safety_stock": "#C9DDF1",
    "rounding_stock": "#CDBFE6",
    "unreleased_stock": "#B7DDC8",
    "slowing": "#F0C987",
}


def pages(plans: Sequence[Plan]) -> list[range]:
    """The rows that are shown together. A shorter cycle stays in view as a longer one is paged."""
    width = shared_width(*plans)
    counts = [row_count(plan, width) for plan in plans]
    size = max(_ROWS // len(plans), _ROWS - sum(counts) + max(counts))
    size = min(size, *(rows_per_page(plan, width) for plan in plans))
    return [range(first, min(max(counts), first + size)) for first in range(0, max(counts), size)]


def schedule_chart(plans: Sequence[Plan], page: range, focus: Collection[str] = ()) -> go.Figure:
    """One Gantt chart of one plan or two. A plant's periods also show how full they are."""
    width, line = shared_width(*plans), plans[0].line
    bars: list[Bar] = []
    names: dict[float, str] = {}
    notes, top = [], 0.0
    beside = {"xref": "paper", "showarrow": False, "xanchor": "left", "borderpad": 0}
    for plan in plans:
        count = row_count(plan, width)
        first = page.start if page.start < count else 0
        rows = range(first, min(count, first + len(page)))
        if len(plans) > 1:
            heading = f"<b>{RATE_NAMES[plan.rates].capitalize()}</b>"
            notes.append(beside | {"x": 0, "y": top - 0.42, "yanchor": "bottom", "text": heading})
        bars += plan_bars(plan, rows, top, focus, width)
        names |= {top + at: row_name(plan, row, width) for at, row in enumerate(rows)}
        if plan.basic_period and is_plant(line):
            loads = wheel_loads(plan)[rows.start : rows.stop]
            notes += [
                beside | {"x": 1, "y": top + at, "xshift": 4, "text": f"{load:.0%} full"}
                for at, load in enumerate(loads)
            ]
        top += len(rows) + _HEADING
    upper, lower = -0.5 - _HEADING * 0.8 * (len(plans) > 1), max(names) + 0.5
    spare = max(0.0, 3 - (lower - upper)) / 2  # one row alone would fill the chart
    figure = finish(
        go.Figure(bar_traces(bars, reach=width)),
        260,
        time_title(plans[0]),
        yaxis=named_rows(list(names.values()))
        | {"tickvals": list(names), "range": [lower + spare, upper - spare]},
        xaxis_range=[0, width * 1.003],
        annotations=notes,
        **BAR_LAYOUT,
    ).update_layout(COMPACT)
    if plans[0].basic_period and is_plant(line):
        figure.update_layout(margin_r=62)
    return figure


def cost_chart(plans: Sequence[Plan]) -> go.Figure:
    """A bar for each plan, cut into the parts of its cost, with a mark at its lower bound."""
    units, like = plans[0].line.units, plans[0].cost.total
    parts = [cost_parts(plan) for plan in plans]
    shown = [cost_figures(units, each, like) for each in parts]
    rows = list(range(len(plans)))
    traces = [
        go.Bar(
            name=part_name(part, units),
            y=rows,
            x=[each.get(part, 0) * units.cost.factor for each in parts],
            text=[each.get(part, "") for each in shown],
            hovertemplate=f"%{{text}} {plain(units.cost.unit)}",
            orientation="h",
            width=0.6,
            marker_color=colour,
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": INK},
        )
        for part, colour in _PART_COLOURS.items()
        if any(part in each for each in parts)
    ]
    bound = go.Scatter(
        name="Floor: the cost cannot go below this",
        y=[row + 0.4 for row in rows],
        x=[plan.lower_bound * units.cost.factor for plan in plans],
        mode="markers",
        marker={"symbol": "triangle-up", "size": 9, "color": GREY},
        hovertemplate="No plan of the four kinds costs less than %{x:,.5~r}<extra></extra>",
    )
    names = [RATE_NAMES[plan.rates].capitalize() for plan in plans]
    return finish(
        go.Figure([*traces, bound]),
        220,
        units.cost.title(units.cost_name.capitalize()),
        yaxis=named_rows(names) | {"range": [len(plans) - 0.4, -0.5]},
        **BAR_LAYOUT | {"barmode": "stack"},
    ).update_layout(COMPACT)
