"""Costs side by side: across policies, and along a sweep."""

from collections.abc import Collection, Sequence

import plotly.graph_objects as go

from elsp.analysis.plan.figures import CostPart, cost_parts
from elsp.analysis.sweeps.search import Findings
from elsp.analysis.sweeps.sweep import Sweep
from elsp.charts.style import GREY, INK, RATE_COLOURS, RED, faded, finish, named_rows
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES, RATE_NAMES, RATES, Policy, Rates
from elsp.reports.comparison.sweep import (
    axis_title,
    cost_header,
    measure_of,
    parts_shown,
    rates_shown,
)

# Light, to write on.
_BAR_COLOURS: dict[Rates, str] = {"full": "#B4BDC7", "fixed": "#7DB4E6", "flexible": "#7CCFC3"}
_BOUND_DASHES: dict[Rates, str] = {"full": "dash", "fixed": "dot", "flexible": "dashdot"}
_MARKS: dict[Rates, str] = {"full": "square", "fixed": "circle", "flexible": "diamond"}
_PART_DASHES: dict[CostPart, str] = {"safety_stock": "dash", "rounding_stock": "dot"}


def policy_chart(plans: Sequence[Plan], trade_offs: Collection[Policy] = ()) -> go.Figure:
    """Each plan's cost, against the cheapest and the lower bound. Trade-offs are hatched."""
    units, figure = plans[0].line.units, go.Figure()
    policies = list(dict.fromkeys(plan.policy for plan in plans))
    highest, least = (pick(plan.cost.total for plan in plans) for pick in (max, min))
    for rates in RATES:
        if not (own := [plan for plan in plans if plan.rates == rates]):
            continue
        name, bound = RATE_NAMES[rates], min(plan.lower_bound for plan in own)
        figure.add_bar(
            y=[policies.index(plan.policy) for plan in own],
            x=[plan.cost.total * units.cost.factor for plan in own],
            text=[
                units.cost_figure(plan.cost.total, highest)
                + _above(plan.cost.total, least)
                + ", a trade-off" * (plan.policy in trade_offs)
                for plan in own
            ],
            textposition="inside",
            insidetextanchor="start",
            textfont={"color": INK, "size": 12},
            constraintext="none",
            orientation="h",
            name=name.capitalize(),
            marker_color=_BAR_COLOURS[rates],
            marker_pattern={
                "shape": ["/" if plan.policy in trade_offs else "" for plan in own],
                "fillmode": "overlay",
                "fgcolor": "white",
            },
            hoverinfo="text+name",
        )
        figure.add_scatter(
            x=[bound * units.cost.factor] * 2,
            y=[-0.5, len(policies) - 0.5],
            mode="lines",
            line={"color": RATE_COLOURS[rates], "dash": _BOUND_DASHES[rates]},
            name=f"Lower bound, {name}: {units.cost_figure(bound, highest)}",
            hoverinfo="name",
        )
    return finish(
        figure,
        90 + max(36 * len(policies), 23 * len(plans)),
        units.cost.title(units.cost_name.capitalize()),
        yaxis=named_rows([POLICY_NAMES[policy] for policy in policies]),
        xaxis_range=[0, highest * units.cost.factor * 1.03],
    )


def _above(cost: float, least: float) -> str:
    """Bars that look alike are told apart by this."""
    more = round(100 * (cost / least - 1), 1)
    return f" (+{more}%)" if more else ""


def sweep_chart(sweep: Sweep, findings: Findings) -> go.Figure:
    """Draw the cost along a sweep, with a curve for each choice of rates."""
    units, figure, scale = sweep.line.units, go.Figure(), measure_of(sweep).factor
    values = [point.value * scale for point in findings.points]
    for index, rates in enumerate(rates_shown(findings)):
        plans = [point.plans[index] if point.plans else None for point in findings.points]
        name, colour = RATE_NAMES[rates].capitalize(), RATE_COLOURS[rates]
        figure.add_scatter(
            x=values,
            y=[plan and plan.cost.total * units.cost.factor for plan in plans],
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 2.5},
            marker={"symbol": _MARKS[rates], "size": 8},
        )
        for part in parts_shown(findings):
            figure.add_scatter(
                x=values,
                y=[plan and cost_parts(plan).get(part, 0) * units.cost.factor for plan in plans],
                name=cost_header(sweep, rates, part),
                mode="lines",
                line={"color": colour, "dash": _PART_DASHES[part]},
            )
    figure.update_traces(hovertemplate="%{y:,.5~r} at %{x:,.4~r}")
    margin = max(0.02 * (sweep.high - sweep.low), sweep.step)
    low, high = (sweep.low - margin) * scale, (sweep.high + margin) * scale
    if sweep.today is not None and sweep.low <= sweep.today <= sweep.high:
        today = {"color": GREY, "dash": "dot"}
        figure.add_vline(sweep.today * scale, line=today, annotation_text="today")
    if findings.limit is not None and low < (limit := findings.limit * scale) < high:
        upwards = sweep.spec.strain > 0
        figure.add_vrect(limit, high if upwards else low, fillcolor=faded(RED, 0.15), line_width=0)
        figure.add_vline(
            limit,
            line_color=RED,
            annotation={"text": "the line stops coping", "font_color": RED},
            annotation_position="bottom left" if upwards else "bottom right",
        )
    cost = units.cost.title(units.cost_name.capitalize())
    return finish(figure, 350, axis_title(sweep), cost, xaxis_range=[low, high])
