"""The line before any plan: its load, its working week and its changeovers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from elsp.analysis.line.capacity import spare_share
from elsp.analysis.line.loads import Load
from elsp.charts.bars import CLEAN_COLOUR
from elsp.charts.marks import colours
from elsp.charts.style import GREY, INK, RATE_COLOURS, RED, faded, finish, named_rows, plain
from elsp.model.calendar import DAY, WEEKDAYS, Weekly, WorkPattern
from elsp.model.line import by_family
from elsp.model.units import Measure, number
from elsp.reports.line.loads import summary
from elsp.reports.line.matrices import ChangeoverGrid

HEAT = "#F2A03D"
_LETTERS_ACROSS = 150  # that fit a bar as long as the line's whole time
_MOST_LABELS = 30  # along a heat map's side; more would overlap
_TIGHT: dict[str, Any] = {
    "margin": {"l": 0, "r": 10, "t": 2, "b": 46},
    "showlegend": False,
    "barmode": "overlay",
}


def load_chart(loads: Sequence[Load], planned: str) -> go.Figure:
    """A bar for each machine: its products' running time, and what is left for changeovers."""
    figure, lines = go.Figure(), [load.line for load in loads if load.line]
    share = lines[0].units.share
    for row, load in enumerate(loads):
        if load.line:
            figure.add_trace(_bar(load, row, share, dimmed=bool(planned) and load.name != planned))
        if load.name:
            figure.add_annotation(
                text=summary(load),
                hovertext=plain(load.problem, 150) or None,
                xref="paper",
                x=1,
                y=row,
                xanchor="left",
                showarrow=False,
            )
    figure.add_vline(share.factor, line={"color": GREY, "width": 2})
    if most := lines[0].max_load:
        figure.add_vline(most * share.factor, line={"color": RED, "width": 1.5, "dash": "dot"})
    end = share.factor * max(1.0, *(line.load for line in lines)) * 1.003
    finish(figure, 58 + 30 * len(loads), **_TIGHT)
    title = {"text": plain(share.title("Running time at top speed")), "standoff": 4}
    figure.update_xaxes(
        range=[0, end], fixedrange=True, title=title, title_font_size=12, automargin=False
    )
    figure.update_yaxes(named_rows([load.name for load in loads]))
    return figure.update_layout(margin_r=230 if loads[0].name else 10)


def _bar(load: Load, row: int, share: Measure, dimmed: bool) -> go.Bar:
    line = load.line
    assert line
    colour, products = colours(line), by_family(line)
    parts = [(p.load, p.description or p.name, p.title, colour[p.name]) for p in products]
    if (spare := spare_share(line)) > 0:
        parts.append((spare, "left for changeovers", "Left", faded(GREY, 0.25)))
    starts = [0.0]
    for size, *_ in parts[:-1]:
        starts.append(starts[-1] + size * share.factor)
    return go.Bar(
        orientation="h",
        y=[row] * len(parts),
        x=[size * share.factor for size, *_ in parts],
        base=starts,
        width=0.84,
        opacity=0.4 if dimmed else 1,
        marker={"color": [part[3] for part in parts], "line": {"width": 0}},
        text=[plain(text) * (len(text) < size * _LETTERS_ACROSS) for size, text, *_ in parts],
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        textfont={"color": [INK] * len(products) + [GREY], "size": 12},
        hovertext=[f"{plain(title)}: {plain(share(size))}" for size, _, title, _ in parts],
        hoverinfo="text",
    )


def _by_day(stretches: Sequence[Weekly]) -> list[tuple[int, float, float]]:
    """Cut at midnight: the weekday, and the hours at which each piece begins and ends."""
    return [
        (day % 7, max(0, each.start - day * DAY) / 3600, min(DAY, each.end - day * DAY) / 3600)
        for each in stretches
        for day in range(each.weekday, math.ceil(each.end / DAY))
    ]


def week_chart(pattern: WorkPattern) -> go.Figure:
    """Draw the usual week, with its shifts, stops and cleans."""
    figure, worked = go.Figure(), [piece for piece, _ in pattern.worked]
    for name, stretches, colour in (
        ("Worked", worked, RATE_COLOURS["fixed"]),
        ("Stop", pattern.stops, HEAT),
        ("Clean", pattern.cleans, CLEAN_COLOUR),
    ):
        pieces = _by_day(stretches)
        figure.add_bar(
            name=name,
            orientation="h",
            y=[day for day, _, _ in pieces],
            base=[start for _, start, _ in pieces],
            x=[end - start for _, start, end in pieces],
            width=0.7,
            marker_color=colour,
            hovertext=[f"{name}: {number(end - start)} hours" for _, start, end in pieces],
            hoverinfo="text",
        )
    hours = list(range(0, 25, 6))
    figure.update_xaxes(
        range=[0, 24], tickvals=hours, ticktext=[f"{h:02}:00" for h in hours], fixedrange=True
    )
    figure.update_yaxes(named_rows(list(WEEKDAYS)))
    return finish(figure, 250, barmode="overlay", margin={"r": 24})


def _distinct(labels: Sequence[str]) -> list[str]:
    """Plotly merges equal labels, so those that shorten to the same get trailing spaces."""
    short = [plain(label, 30) for label in labels]
    return [label + " " * short[:at].count(label) for at, label in enumerate(short)]


def heat_chart(square: ChangeoverGrid) -> go.Figure:
    """Draw a changeover table as a heat map. Forbidden pairs are red."""
    figure = go.Figure()
    named = max(len(square.before), len(square.after)) <= _MOST_LABELS
    places = {"x": _distinct(square.after), "y": _distinct(square.before), "hoverongaps": False}
    figure.add_heatmap(
        z=[[None if v == math.inf else v for v in row] for row in square.values],
        zmin=0,
        colorscale=[[0, faded(HEAT, 0.08)], [1, HEAT]],
        colorbar={"title": {"text": plain(square.unit), "side": "right"}, "thickness": 12},
        hovertemplate=f"%{{y}} to %{{x}}: %{{z:,.4~r}} {plain(square.unit)}<extra></extra>",
        **places,
    )
    if any(math.inf in row for row in square.values):
        figure.add_heatmap(
            z=[[1 if v == math.inf else None for v in row] for row in square.values],
            colorscale=[[0, RED], [1, RED]],
            showscale=False,
            hovertemplate="%{y} to %{x}: forbidden<extra></extra>",
            **places,
        )
    axis = {"type": "category", "showgrid": False, "tickfont": {"size": 10}, "dtick": 1}
    figure.update_xaxes(axis, showticklabels=False)
    figure.update_yaxes(axis, showticklabels=named, autorange="reversed")
    return finish(figure, 400, "To", "From", margin={"t": 4})
