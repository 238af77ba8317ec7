"""Pictures for the lessons that go beyond the paper: order, and uncertainty."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import plotly.graph_objects as go

from elsp.charts.marks import colours
from elsp.charts.stock import curve_trace
from elsp.charts.style import GREY, INK, RATE_COLOURS, RED, faded, finish, named_rows
from elsp.lessons import alone, uncertainty
from elsp.model.line import Line, Product
from elsp.model.plan import Plan

# A paint is drawn in its own colour, with a label that reads on that.
_PAINTS = {
    "Sky": ("#B5D9F7", INK),
    "Blue": ("#5B9BD5", INK),
    "Navy": ("#27508F", "#FFFFFF"),
    "Pink": ("#F7C1CB", INK),
    "Red": ("#E5736F", INK),
    "Maroon": ("#8F2A3A", "#FFFFFF"),
}


def changeovers_chart(plans: Mapping[str, Plan]) -> go.Figure:
    """Each order's changeovers end to end, in the colour of the paint that they lead to."""
    figure = go.Figure()
    for row, plan in enumerate(plans.values()):
        names, hours = plan.line.names, [changeover.time for changeover in plan.changeovers]
        figure.add_bar(
            y=[row] * len(names),
            x=hours,
            base=[sum(hours[:turn]) for turn in range(len(hours))],
            orientation="h",
            marker={"color": [_PAINTS[name][0] for name in names], "line_color": GREY},
            text=[f"to {name}" for name in names],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": [_PAINTS[name][1] for name in names]},
            hovertext=[f"{names[at - 1]} to {names[at]}: {h:g} h" for at, h in enumerate(hours)],
            hoverinfo="text",
            showlegend=False,
        )
    layout: dict[str, Any] = {"barmode": "overlay", "uniformtext": {"mode": "hide", "minsize": 12}}
    finish(figure, 160, "Changeovers in one cycle (hours)", yaxis=named_rows(list(plans)), **layout)
    return figure.update_layout(margin_t=4)


def matrix_chart(line: Line, order: Sequence[str]) -> go.Figure:
    """The changeover matrix by family and shade, with a frame round each cell that is used."""
    names = list(_PAINTS)
    places = [line.index[name] for name in names]
    hours = [[None if i == j else line.changeover(i, j).time for j in places] for i in places]
    figure = go.Figure(
        go.Heatmap(
            z=hours,
            text=[["" if time is None else f"{time:g}" for time in row] for row in hours],
            texttemplate="%{text}",
            textfont={"color": INK, "size": 15},
            colorscale=[[0, "#FDF3E1"], [1, "#F2A03D"]],
            showscale=False,
            xgap=3,
            ygap=3,
            hoverinfo="skip",
        )
    )
    for turn, after in enumerate(order):
        x, y = names.index(after), names.index(order[turn - 1])
        edge = {"color": RATE_COLOURS["fixed"], "width": 4}
        figure.add_shape(type="rect", x0=x - 0.46, x1=x + 0.46, y0=y - 0.44, y1=y + 0.44, line=edge)
    across = named_rows([f"to {name}" for name in names])
    across |= {"range": [-0.5, len(names) - 0.5], "side": "top"}
    return finish(figure, 220, yaxis=named_rows([f"from {name}" for name in names]), xaxis=across)


def safety_cost_chart(line: Line, product: Product, cycle: float) -> go.Figure:
    """The cost by cycle, with and without safety stock. A diamond marks the lowest of each."""
    prices = [uncertainty.price(line, product, each) for each in uncertainty.CYCLES]
    curves = {
        "Certain demand": ([p.setup + p.holding for p in prices], GREY, "dash"),
        "With safety stock": ([p.total for p in prices], RATE_COLOURS["fixed"], "solid"),
    }
    figure = go.Figure()
    for name, (costs, colour, dash) in curves.items():
        lowest, look = min(costs), {"color": colour, "dash": dash}
        figure.add_scatter(x=uncertainty.CYCLES, y=costs, name=name, line=look, mode="lines")
        best = uncertainty.CYCLES[costs.index(lowest)]
        figure.add_scatter(
            x=[best],
            y=[lowest],
            mode="markers+text",
            marker={"symbol": "diamond", "size": 11, "color": colour},
            text=[f"best: {best:g}"],
            textposition="bottom center" if dash == "dash" else "top center",
            showlegend=False,
            hoverinfo="skip",
        )
    here = uncertainty.price(line, product, cycle).total
    marker = {"size": 15, "color": RED}
    figure.add_scatter(x=[cycle], y=[here], mode="markers", marker=marker, name="Yours")
    top = max(1.6 * uncertainty.cheapest(line, product).total, 1.1 * here)
    return finish(figure, 270, "Cycle T (weeks)", "Cost ($ a week)", yaxis_range=[0, top])


def safety_stock_chart(line: Line, product: Product, cycle: float) -> go.Figure:
    """The sawtooth, standing on its safety stock."""
    colour, longest = colours(line)[product.name], uncertainty.CYCLES[-1]
    horizon, floor = 2 * longest, uncertainty.price(line, product, cycle).safety_stock
    curve = alone.sawtooth(product, cycle, horizon)
    curve = replace(curve, stock=tuple(floor + stock for stock in curve.stock))
    figure = go.Figure()
    figure.add_scatter(
        x=[0, horizon],
        y=[floor, floor],
        mode="lines",
        name="Safety stock",
        line={"color": GREY, "dash": "dot"},
        fill="tozeroy",
        fillcolor=faded(GREY, 0.3),
    )
    shading: dict[str, Any] = {"fill": "tonexty", "fillcolor": faded(colour, 0.25)}
    figure.add_trace(curve_trace(curve, horizon, "The lot, on average demand", colour, **shading))
    most = uncertainty.price(line, product, longest).safety_stock + product.demand * longest
    ranges = {"xaxis_range": [0, horizon], "yaxis_range": [0, most]}
    return finish(figure, 294, "Time (weeks)", "Stock (cases)", **ranges)
