"""Stock sawtooths, drawn from the simulation's own curves."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from elsp.analysis.plan.figures import costliest_first
from elsp.analysis.plan.slowing import Saving
from elsp.charts.marks import colours
from elsp.charts.style import GREY, RED, faded, finish, plain
from elsp.model.errors import InputError
from elsp.model.line import title_of
from elsp.model.plan import Plan
from elsp.model.units import Measure
from elsp.reports.plan.slowing import saving_sum
from elsp.simulation import StockCurve, stock_curves

SHOWN = 6
_NOTE_LETTERS = 105  # that fit one line over the sawtooth, on a laptop
_LIGHT, _DARK = 0.35, 0.85  # the opacity of what one speed saves, and of what a second adds
_ROUNDING_COLOUR = "#8E6BC4"


def curve_trace(
    curve: StockCurve,
    until: float,
    name: str,
    colour: str,
    dash: str = "solid",
    scale: float = 1,
    **more: Any,
) -> go.Scatter:
    """The curve, repeated to reach `until`. Times are multiplied by `scale` for the axis."""
    cycle = curve.times[-1]
    turns = range(max(1, min(math.ceil(until / cycle - 1e-9), 20_000 // len(curve.times))))
    return go.Scatter(
        x=[(turn * cycle + time) * scale for turn in turns for time in curve.times],
        y=list(curve.stock) * len(turns),
        mode="lines",
        name=name,
        line={"color": colour, "dash": dash, "width": 2},
        hovertemplate="Stock %{y:,.4~r} at %{x:,.3~r}<extra></extra>",
        **more,
    )


def _title(plan: Plan, name: str, width: int) -> str:
    title = title_of(plan.line, name)
    return plain(title if len(title) > 2 else f"Product {title}", width)


def stock_chart(
    plan: Plan,
    products: Sequence[str] | None = None,
    other: Plan | None = None,
    *,
    focus: Collection[str] = (),
) -> go.Figure:
    """Draw a plan's stock over time, with a panel for each product; by default the costliest.

    `other` is drawn dotted, as plan B.

    Products outside `focus` are greyed.
    """
    names = list(products or costliest_first(plan)[:SHOWN])
    curves, others = stock_curves(plan), stock_curves(other) if other else {}
    if unknown := [name for name in names if name not in curves]:
        raise InputError(f"The plan has no product {unknown[0]!r}. Give names from its table.")
    across = min(3, len(names))
    down, units, colour = math.ceil(len(names) / across), plan.line.units, colours(plan.line)
    colour |= {name: GREY for name in names if focus and name not in focus}
    titles = [_title(plan, name, 90 // across - 4) for name in names]
    figure = make_subplots(
        down, across, subplot_titles=titles, vertical_spacing=0.36 / down, horizontal_spacing=0.06
    )
    longest = max(plan.cycle_length, other.cycle_length if other else 0)
    time = units.time_scale(longest)
    for index, name in enumerate(names):
        interval = plan.cycle_length / sum(run.product == name for run in plan.runs)
        until = min(max(longest, 2 * interval), 24 * interval)
        at = {"row": index // across + 1, "col": index % across + 1}
        fill: dict[str, Any] = {"fill": "tozeroy", "fillcolor": faded(colour[name], 0.18)}
        legend: dict[str, Any] = {"showlegend": bool(other) and index == 0, "scale": time.factor}
        figure.add_trace(
            curve_trace(curves[name], until, "A", colour[name], legendgroup="A", **legend, **fill),
            **at,
        )
        if name in others:
            figure.add_trace(
                curve_trace(others[name], until, "B", GREY, "dot", legendgroup="B", **legend), **at
            )
        figure.update_xaxes(range=[0, until * time.factor], **at)
    figure.update_xaxes(title_text=plain(time.title("Time")), row=down)
    figure.update_yaxes(title_text=plain(units.amount.title("Stock")), col=1)
    figure.update_yaxes(rangemode="tozero")
    figure.update_annotations(font_size=14)
    finish(figure, 70 + 190 * down)
    return figure.update_layout(legend={"y": 1 + 0.14 / down}, margin_t=60) if other else figure


def _floors(plan: Plan, product: str, until: float) -> Iterator[go.Scatter]:
    """The safety stock, and the rounding stock on top of it."""
    at = plan.line.index[product]
    safety, rounding = plan.safety_stock[at], plan.line.products[at].rounding_stock
    for name, own, level, colour in (
        ("Safety stock", safety, safety, RED),
        (
            "With rounding stock" if safety else "Rounding stock",
            rounding,
            safety + rounding,
            _ROUNDING_COLOUR,
        ),
    ):
        if own:
            look = {"color": colour, "dash": "dot", "width": 1.2}
            yield go.Scatter(x=[0, until], y=[level] * 2, mode="lines", line=look, name=name)


def _sawtooth(plan: Plan, product: str, traces: list[go.Scatter], *note: str) -> go.Figure:
    """One product's stock over its floors, with room above for the lines of a note."""
    units, time = plan.line.units, _time_axis(plan, product)
    until = _reach(plan, product) * time.factor
    traces = [*traces, *_floors(plan, product, until)]
    place = {"x": 0.005, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "left"}
    return finish(
        go.Figure(traces),
        300,
        time.title("Time"),
        units.amount.title("Stock"),
        xaxis_range=[0, until],
        yaxis_range=[0, max(max(trace.y) for trace in traces) * (1 + 0.22 * len(note))],
        annotations=[
            place
            | {"showarrow": False, "text": "<br>".join(note), "yanchor": "top", "align": "left"}
        ],
        showlegend=True,
    )


def _reach(plan: Plan, product: str) -> float:
    """Long enough for two teeth or more, and for a dozen at most."""
    runs = sum(run.product == product for run in plan.runs)
    return plan.cycle_length * (2 if runs < 3 else min(1, 12 / runs))


def _time_axis(plan: Plan, product: str) -> Measure:
    return plan.line.units.time_scale(_reach(plan, product))


def sawtooth_chart(plan: Plan, product: str) -> go.Figure:
    """Draw one product's stock over time."""
    units, colour = plan.line.units, colours(plan.line)[product]
    curve, fill = stock_curves(plan)[product], {"fill": "tozeroy", "fillcolor": faded(colour, 0.3)}
    until, scale = _reach(plan, product), _time_axis(plan, product).factor
    trace = curve_trace(curve, until, "Stock", colour, "solid", scale, showlegend=False, **fill)
    average = plain(units.quantity_text(curve.average))
    return _sawtooth(
        plan, product, [trace], f"<b>{_title(plan, product, 40)}</b>: {average} on average"
    )


def saving_chart(plan: Plan, saved: Saving, product: str, note: str = "") -> go.Figure:
    """Draw a slowed product's stock over its stock at top speed, as in the paper's Fig. 1.

    A run of two speeds also has itself at one speed between the two, and the further saving in a
    darker shade. Without a `note`, it says how the shades add up to the headline's saving.
    """
    colour, until = colours(plan.line)[product], _reach(plan, product)
    scale = _time_axis(plan, product).factor

    def trace(of: Plan, name: str, dash: str = "solid", shade: float = 0) -> go.Scatter:
        """It is shaded down to the trace before it."""
        curve = stock_curves(of)[product]
        fill = {"fill": "tonexty", "fillcolor": faded(colour, shade)} if shade else {}
        return curve_trace(curve, until, name, GREY if shade else colour, dash, scale, **fill)

    traces = [trace(plan, "Slowed")]
    if any(run.slow_until for run in plan.runs if run.product == product):
        # Wider, since half of its flat stretch is hidden behind the axis.
        two_speeds = trace(plan, "Two speeds").update(line_width=4)
        traces = [two_speeds, trace(saved.mean_speed, "At one speed", "dot", _DARK)]
    traces.append(trace(saved.top_speed, "The same lots at top speed", "dash", _LIGHT))
    name, total = _title(plan, product, 36), note or saving_sum(saved, product)
    first, *more = textwrap.wrap(total, _NOTE_LETTERS, initial_indent=" " * (len(name) + 2))
    lines = [
        f"<b>{name}</b>: {plain(first, _NOTE_LETTERS)}",
        *(plain(m, _NOTE_LETTERS) for m in more),
    ]
    return _sawtooth(plan, product, traces, *lines)
