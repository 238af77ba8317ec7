"""Costs side by side: across policies, and along a sweep."""

from collections.abc import Sequence

import plotly.graph_objects as go

from elsp.analysis.sweep import Point, Sweep, stops_coping
from elsp.charts.style import GREY, INK, RATE_COLOURS, RED, faded, finish, named_rows
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES, RATE_NAMES, RATES


def policy_chart(plans: Sequence[Plan]) -> go.Figure:
    """Each plan's cost, against the lower bound of its rates."""
    units, figure = plans[0].line.units, go.Figure()
    policies = list(dict.fromkeys(plan.policy for plan in plans))
    for rates in RATES:
        if not (own := [plan for plan in plans if plan.rates == rates]):
            continue
        name, bound = RATE_NAMES[rates], own[0].lower_bound * units.cost.factor
        figure.add_bar(
            y=[policies.index(plan.policy) for plan in own],
            x=[plan.cost.total * units.cost.factor for plan in own],
            text=[units.cost_figure(plan.cost.total) for plan in own],
            textposition="inside",
            insidetextanchor="start",
            textfont={"color": INK},
            orientation="h",
            name=name.capitalize(),
            marker_color={"full": "#B4BDC7", "fixed": "#7DB4E6"}[rates],
            hoverinfo="text+name",
        )
        line = {"color": RATE_COLOURS[rates], "dash": "dash" if rates == "full" else "dot"}
        label = f"Lower bound, {name}: {units.cost_figure(own[0].lower_bound)}"
        figure.add_scatter(
            x=[bound, bound],
            y=[-0.5, len(policies) - 0.5],
            mode="lines",
            line=line,
            name=label,
            hoverinfo="name",
        )
    highest = max(plan.cost.total for plan in plans) * units.cost.factor
    return finish(
        figure,
        100 + max(36 * len(policies), 26 * len(plans)),
        units.cost.title(units.cost_name.capitalize()),
        yaxis=named_rows([POLICY_NAMES[policy] for policy in policies]),
        xaxis_range=[0, highest * 1.03],
    )


def sweep_chart(sweep: Sweep, points: Sequence[Point]) -> go.Figure:
    units, figure = sweep.line.units, go.Figure()
    for index, rates in enumerate(RATES):
        figure.add_scatter(
            x=[100 * point.value for point in points],
            y=[p.plans[index].cost.total * units.cost.factor if p.plans else None for p in points],
            name=RATE_NAMES[rates].capitalize(),
            mode="lines+markers",
            line={"color": RATE_COLOURS[rates], "width": 2.5},
            marker={"symbol": ("square", "circle")[index], "size": 8},
            hovertemplate="%{y:,.5~r} at %{x:.0f}%",
        )
    margin = 2 * (sweep.high - sweep.low)
    span = [100 * sweep.low - margin, 100 * sweep.high + margin]
    if sweep.quantity != "min_speed" and sweep.low <= 1 <= sweep.high:
        figure.add_vline(100, line={"color": GREY, "dash": "dot"}, annotation_text="today")
    if (end := stops_coping(sweep, points)) is not None:
        figure.add_vrect(100 * end, span[1], fillcolor=faded(RED, 0.15), line_width=0)
        figure.add_vline(
            100 * end,
            line_color=RED,
            annotation={"text": "the line stops coping", "font_color": RED},
            annotation_position="bottom left",
        )
    return finish(
        figure, 350, sweep.axis, units.cost.title(units.cost_name.capitalize()), xaxis_range=span
    )
