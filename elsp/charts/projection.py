"""What lies ahead: each product's stock, and all of it in pallets against the warehouse."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from elsp.charts.marks import colours
from elsp.charts.style import GREY, RATE_COLOURS, RED, faded, finish, plain
from elsp.model.dated import DatedSchedule
from elsp.model.line import title_of

PANELS = 12  # as many as fit a laptop's screen
_ACROSS = 4
_PANEL_HEIGHT = 165
_TITLE_LETTERS = 42  # that fit over a panel
_MOST_DATES = 4  # under a panel
_WEEK_MS = 7 * 24 * 3600 * 1000


def _panel_title(schedule: DatedSchedule, name: str) -> str:
    """With the reason, where the stock is only assumed or is meant to stay at 0."""
    line, why = schedule.line, ""
    if line.products[line.index[name]].make_to_order:
        why = " (made to order)"
    elif schedule.stock.get(name) is None:
        why = " (not counted)"
    return plain(title_of(line, name), _TITLE_LETTERS - len(why)) + why


def projection_chart(schedule: DatedSchedule, names: Sequence[str]) -> go.Figure:
    """Draw the stock that lies ahead, with a panel for each product.

    Safety stock is dashed, and a shortage is red.
    """
    line, colour = schedule.line, colours(schedule.line)
    across = min(_ACROSS, len(names))
    down = math.ceil(len(names) / across)
    titles = [_panel_title(schedule, name) for name in names]
    figure = make_subplots(
        down, across, subplot_titles=titles, vertical_spacing=0.36 / down, horizontal_spacing=0.05
    )
    ends, keyed = [schedule.start, schedule.end], set()
    for index, name in enumerate(names):
        path, safety = schedule.paths[name], schedule.safety_stock[name]
        traces = [
            go.Scatter(
                x=path.times,
                y=path.stock,
                mode="lines",
                line={"color": colour[name], "width": 2},
                fill="tozeroy",
                fillcolor=faded(colour[name], 0.18),
                hovertemplate="%{y:,.0f} on %{x|%a %d %b %H:%M}<extra></extra>",
                showlegend=False,
            )
        ]
        if safety:
            dashed = {"color": GREY, "dash": "dash", "width": 1.5}
            traces.append(
                go.Scatter(x=ends, y=[safety] * 2, mode="lines", line=dashed, name="Safety stock")
            )
        if short := [s for s in schedule.shortages if s.product == name]:
            traces.append(
                go.Scatter(
                    x=[moment for s in short for moment in (s.start, s.until, None)],
                    y=[0] * 3 * len(short),
                    mode="lines+markers",
                    line={"color": RED, "width": 5},
                    marker={"color": RED, "size": 6},
                    name="Out of stock",
                )
            )
        for trace in traces[1:]:
            trace.update(legendgroup=trace.name, showlegend=trace.name not in keyed)
            keyed.add(trace.name)
        figure.add_traces(traces, index // across + 1, index % across + 1)
    every = _WEEK_MS * math.ceil(schedule.week.weeks / _MOST_DATES)
    figure.update_xaxes(
        range=ends, tick0=schedule.start, dtick=every, tickformat="%d %b", showgrid=True
    )
    figure.update_yaxes(title_text=plain(line.units.amount.title("Stock")), col=1)
    figure.update_yaxes(rangemode="tozero")
    figure.update_annotations(font_size=13)
    finish(figure, 70 + _PANEL_HEIGHT * down)
    return figure.update_layout(legend={"y": 1 + 0.16 / down}, margin_t=55)


def pallets_chart(schedule: DatedSchedule) -> go.Figure:
    """Draw all stock in pallets, for a schedule whose products all have a pallet size.

    An overflow is shaded red.
    """
    path, most, colour = schedule.pallets, schedule.line.max_pallets, RATE_COLOURS["fixed"]
    assert path is not None
    figure, ends = go.Figure(), [schedule.start, schedule.end]
    figure.add_scatter(
        x=path.times,
        y=path.stock,
        mode="lines",
        name="All stock",
        line={"color": colour, "width": 2},
        fill="tozeroy",
        fillcolor=faded(colour, 0.15),
        hovertemplate="%{y:,.0f} pallets on %{x|%a %d %b %H:%M}<extra></extra>",
    )
    if most:
        dashed = {"color": RED, "dash": "dash", "width": 1.5}
        name = f"Warehouse: {most:,.0f} pallets"
        figure.add_scatter(x=ends, y=[most] * 2, mode="lines", line=dashed, name=name)
    overflows = [
        {"type": "rect", "x0": spell.start, "x1": spell.until, "y0": most}
        | {"y1": (most or 0) + spell.pallets, "fillcolor": faded(RED, 0.35), "line": {"width": 0}}
        for spell in schedule.overflows
    ]
    dates = {"range": ends, "tickformat": "%a %d %b", "showgrid": True}
    return finish(figure, 240, y="Pallets", xaxis=dates, shapes=overflows, yaxis_rangemode="tozero")
