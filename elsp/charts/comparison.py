"""Costs side by side: across policies, against today, and along a sweep."""

from collections.abc import Collection, Sequence

import plotly.graph_objects as go

from elsp.analysis.comparison.case import Case
from elsp.analysis.sweeps.search import Findings
from elsp.analysis.sweeps.sweep import Sweep
from elsp.charts.style import GREY, INK, RATE_COLOURS, RED, faded, finish, named_rows, plain
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES, RATE_NAMES, RATES, Policy, Rates

_BAR_COLOURS: dict[Rates, str] = {"full": "#B4BDC7", "fixed": "#7DB4E6"}  # light, to write on
_BETTER, _WORSE = "#34A060", "#E29E1C"


def policy_chart(plans: Sequence[Plan], trade_offs: Collection[Policy] = ()) -> go.Figure:
    """Each plan's cost, against the lower bound of its speeds. Trade-offs are hatched."""
    units, figure = plans[0].line.units, go.Figure()
    policies = list(dict.fromkeys(plan.policy for plan in plans))
    highest = max(plan.cost.total for plan in plans)
    for rates in RATES:
        if not (own := [plan for plan in plans if plan.rates == rates]):
            continue
        name, bound = RATE_NAMES[rates], min(plan.lower_bound for plan in own)
        figure.add_bar(
            y=[policies.index(plan.policy) for plan in own],
            x=[plan.cost.total * units.cost.factor for plan in own],
            text=[
                units.cost_figure(plan.cost.total, highest)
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
            line={"color": RATE_COLOURS[rates], "dash": "dash" if rates == "full" else "dot"},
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


def case_chart(case: Case) -> go.Figure:
    """Each figure's change, to the left if it falls and to the right if it rises."""
    figures = [figure for figure in case.figures if not figure.part and figure.before]
    changes = [100 * figure.change / figure.before for figure in figures]
    widest = max(1.0, *map(abs, changes)) * 1.05
    chart = go.Figure(
        go.Bar(
            x=changes,
            y=list(range(len(figures))),
            orientation="h",
            marker_color=[_WORSE if change > 0 else _BETTER for change in changes],
            hovertext=[plain(f"{f.text(f.before)} → {f.text(f.after)} {f.unit}") for f in figures],
            hoverinfo="text",
        )
    )
    return finish(
        chart,
        90 + 32 * len(figures),
        f"← better · change from {case.names[0].lower()} · worse →",
        yaxis=named_rows([figure.label for figure in figures]),
        xaxis={"range": [-widest, widest], "ticksuffix": "%", "zeroline": True, "showgrid": True},
        margin_t=6,
    )


def sweep_chart(sweep: Sweep, findings: Findings) -> go.Figure:
    units, figure, scale = sweep.line.units, go.Figure(), sweep.measure.factor
    values = [point.value * scale for point in findings.points]
    for index, rates in enumerate(RATES):
        plans = [point.plans[index] if point.plans else None for point in findings.points]
        name, colour = RATE_NAMES[rates].capitalize(), RATE_COLOURS[rates]
        figure.add_scatter(
            x=values,
            y=[plan and plan.cost.total * units.cost.factor for plan in plans],
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 2.5},
            marker={"symbol": ("square", "circle")[index], "size": 8},
        )
        if any(plan and plan.safety_cost for plan in plans):
            figure.add_scatter(
                x=values,
                y=[plan and plan.safety_cost * units.cost.factor for plan in plans],
                name=f"{name}: of which safety stock",
                mode="lines",
                line={"color": colour, "dash": "dash"},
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
    return finish(figure, 350, sweep.axis, cost, xaxis_range=[low, high])
