"""Stock sawtooths, drawn from the simulation's own curves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from elsp.analysis.slowing import Saving
from elsp.analysis.summary import costliest_first
from elsp.charts.style import GREY, colours, faded, finish, plain
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.simulation import StockCurve, stock_curves

SHOWN = 6


def curve_trace(
    curve: StockCurve, until: float, name: str, colour: str, dash: str = "solid", **more: Any
) -> go.Scatter:
    """The curve, repeated to reach `until`."""
    cycle = curve.times[-1]
    turns = range(max(1, min(math.ceil(until / cycle - 1e-9), 20_000 // len(curve.times))))
    return go.Scatter(
        x=[turn * cycle + time for turn in turns for time in curve.times],
        y=list(curve.stock) * len(turns),
        mode="lines",
        name=name,
        line={"color": colour, "dash": dash, "width": 2},
        hovertemplate="Stock %{y:,.4~r} at %{x:,.4~r}<extra></extra>",
        **more,
    )


def stock_chart(
    plan: Plan, products: Sequence[str] | None = None, other: Plan | None = None
) -> go.Figure:
    """A panel for each product; by default the costliest. `other` is drawn dotted, as plan B."""
    names = list(products or costliest_first(plan)[:SHOWN])
    curves, others = stock_curves(plan), stock_curves(other) if other else {}
    if unknown := [name for name in names if name not in curves]:
        raise InputError(f"The plan has no product {unknown[0]!r}. Give names from its table.")
    across = min(3, len(names))
    down, units, colour = math.ceil(len(names) / across), plan.line.units, colours(plan.line)
    titles = [plain(name if len(name) > 2 else f"Product {name}", 30) for name in names]
    figure = make_subplots(
        down, across, subplot_titles=titles, vertical_spacing=0.36 / down, horizontal_spacing=0.06
    )
    longest = max(plan.cycle_length, other.cycle_length if other else 0)
    for index, name in enumerate(names):
        runs = (len(curves[name].times) - 2) // 2
        interval = plan.cycle_length / runs
        until = min(max(longest, 2 * interval), 24 * interval)
        at = {"row": index // across + 1, "col": index % across + 1}
        fill = {"fill": "tozeroy", "fillcolor": faded(colour[name], 0.18)}
        legend: dict[str, Any] = {"showlegend": bool(other) and index == 0}
        figure.add_trace(
            curve_trace(curves[name], until, "A", colour[name], legendgroup="A", **legend, **fill),
            **at,
        )
        if name in others:
            figure.add_trace(
                curve_trace(others[name], until, "B", GREY, "dot", legendgroup="B", **legend), **at
            )
        figure.update_xaxes(range=[0, until], **at)
    figure.update_xaxes(title_text=plain(units.time.title("Time")), row=down)
    figure.update_yaxes(title_text=plain(units.amount.title("Stock")), col=1)
    figure.update_yaxes(rangemode="tozero")
    figure.update_annotations(font_size=14)
    finish(figure, 70 + 190 * down)
    return figure.update_layout(legend={"y": 1 + 0.14 / down}, margin_t=60) if other else figure


def saving_chart(fixed: Plan, saved: Saving, product: str) -> go.Figure:
    """As in the paper's Fig. 1: the slowed product over itself at top speed."""
    units, colour = fixed.line.units, colours(fixed.line)[product]
    slow, fast = stock_curves(fixed)[product], stock_curves(saved.top_speed)[product]
    runs = (len(slow.times) - 2) // 2
    until = fixed.cycle_length * (2 if runs < 3 else min(1, 12 / runs))
    shading = {"fill": "tonexty", "fillcolor": faded(colour, 0.4)}
    figure = go.Figure(
        [
            curve_trace(slow, until, "Slowed", colour),
            curve_trace(fast, until, "At top speed; shaded: stock saved", GREY, "dash", **shading),
        ]
    )
    price = units.cost_text(saved.by_product.get(product, 0), fixed.cost.total)
    figure.add_annotation(
        x=1,
        y=1,
        xref="paper",
        yref="paper",
        xanchor="right",
        showarrow=False,
        text=f"<b>The shaded area is worth {plain(price)}</b>",
    )
    return finish(
        figure,
        300,
        units.time.title("Time"),
        units.amount.title("Stock"),
        xaxis_range=[0, until],
        yaxis_range=[0, max(fast.stock) * 1.18],
    )
