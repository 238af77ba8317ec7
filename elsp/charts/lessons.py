"""Pictures for the Learn page."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from elsp.charts.bars import BAR_LAYOUT, bar_traces
from elsp.charts.gantt import gantt_chart, run_bars
from elsp.charts.marks import PALETTE, colours
from elsp.charts.stock import curve_trace
from elsp.charts.style import GREY, RATE_COLOURS, RED, faded, finish, named_rows
from elsp.lessons import alone, by_hand
from elsp.lessons.experiments import Growth, Trial, WholeOrPowers
from elsp.lessons.turns import TwoRhythms
from elsp.model.line import Line, Product
from elsp.model.plan import Plan, Run


def cost_curve_chart(product: Product, cycle: float, longest: float) -> go.Figure:
    """Draw a product's costs of setups and of stock against the length of its cycle."""
    cycles = np.linspace(longest / 50, longest, 150)
    costs, best = [alone.cost_at(product, t) for t in cycles], alone.best_cycle(product)
    figure = go.Figure()
    for part, name, dash in (
        ("setup", "Changeovers", "dot"),
        ("holding", "Holding", "dash"),
        ("total", "Total", "solid"),
    ):
        line = {"dash": dash, "color": RATE_COLOURS["fixed"] if part == "total" else GREY}
        figure.add_scatter(x=cycles, y=[getattr(c, part) for c in costs], name=name, line=line)
    here = alone.cost_at(product, cycle).total
    figure.add_scatter(
        x=[cycle], y=[here], mode="markers", marker={"size": 15, "color": RED}, name="Yours"
    )
    figure.add_vline(best, line={"color": GREY, "width": 1}, annotation_text="best")
    top = max(3 * alone.cost_at(product, best).total, 1.1 * here)
    return finish(figure, 320, "Cycle T (time units)", "Cost per time unit", yaxis_range=[0, top])


def sawtooth_chart(line: Line, product: Product, cycle: float, longest: float) -> go.Figure:
    """Draw the stock of one product that has the line to itself, at this cycle."""
    colour, horizon = colours(line)[product.name], 2 * longest
    curve = alone.sawtooth(product, cycle, horizon)
    trace = curve_trace(
        curve, horizon, "Stock", colour, fill="tozeroy", fillcolor=faded(colour, 0.25)
    )
    top = max(alone.sawtooth(product, longest, horizon).stock) * 1.05
    ranges = {"xaxis_range": [0, horizon], "yaxis_range": [0, top]}
    return finish(go.Figure(trace), 320, "Time (time units)", "Stock (units)", **ranges)


def clash_chart(line: Line, runs: Sequence[Run], horizon: float) -> go.Figure:
    """A row for each product, and under them the one line that they share."""
    names = [name for name in line.names if any(run.product == name for run in runs)]
    placed = [(run, row, 0.0) for run in runs for row in (names.index(run.product), len(names))]
    figure = go.Figure(
        bar_traces([bar._replace(label="", tag="") for bar in run_bars(line, placed)])
    )
    clashes = alone.collisions(runs, horizon)
    figure.update_layout(
        shapes=[
            {
                "type": "rect",
                "x0": c.start,
                "x1": c.end,
                "y0": -0.5,
                "y1": len(names) + 0.5,
                "fillcolor": faded(RED, 0.3),
                "line_width": 0,
            }
            for c in clashes
        ]
    )
    figure.add_scatter(
        x=[(clash.start + clash.end) / 2 for clash in clashes],
        y=[len(names) + 0.68] * len(clashes),
        mode="markers",
        marker={"symbol": "x", "size": 12, "color": RED},
        name="Collision",
        hovertext=[f"Products {' and '.join(clash.products)}" for clash in clashes],
        hoverinfo="text",
    )
    rows = named_rows([*(f"Product {name}" for name in names), "The line"]) | {
        "range": [len(names) + 1, -0.5]
    }
    return finish(
        figure, 330, "Time (time units)", yaxis=rows, xaxis_range=[0, horizon], **BAR_LAYOUT
    )


def ticks_chart(plan: Plan, periods: int) -> go.Figure:
    """In the manner of the paper's Table I: which product is made in which period."""
    assert plan.basic_period and plan.multipliers
    names, colour = plan.line.names, colours(plan.line)
    marks = [
        (period + 1, names.index(run.product))
        for run, first in zip(plan.runs, plan.periods_of_runs(), strict=True)
        for period in range(first, periods, max(plan.multipliers))
    ]
    x, y = zip(*marks, strict=True)
    marker = {
        "symbol": "square",
        "size": 130 // max(7, len(names)),
        "color": [colour[names[row]] for row in y],
    }
    figure = go.Figure(go.Scatter(x=x, y=y, mode="markers", marker=marker, hoverinfo="skip"))
    rows = named_rows([f"{name}: k = {k}" for name, k in zip(names, plan.multipliers, strict=True)])
    finish(
        figure,
        60 + max(130, 19 * len(names)),
        "Period",
        yaxis=rows,
        xaxis={"dtick": 1, "range": [0.5, periods + 0.5]},
    )
    return figure.update_layout(margin_t=4)


def turns_chart(turns: TwoRhythms) -> go.Figure:
    """Two products' periods, with those that they share shaded. At least the paper's six."""
    last, figure = turns.cycle * math.ceil(6 / turns.cycle), go.Figure()
    for product in (0, 1):
        periods = list(turns.periods(product, last))
        marker = {"symbol": "square", "size": min(24, 360 // last), "color": PALETTE[product]}
        figure.add_scatter(
            x=periods, y=[product] * len(periods), mode="markers", marker=marker, showlegend=False
        )
    for shared in turns.shared:
        for period in range(shared, last + 1, turns.cycle):
            figure.add_vrect(period - 0.5, period + 0.5, fillcolor=faded(GREY, 0.25), line_width=0)
    periods_axis = {"dtick": 1 if last <= 15 else 2, "range": [0.5, last + 0.5]}
    rows = named_rows(["Product 1", "Product 2"])
    return finish(figure, 200, "Period", yaxis=rows, xaxis=periods_axis, hovermode=False)


def multipliers_chart(found: Sequence[WholeOrPowers]) -> go.Figure:
    """Draw what whole multipliers save over powers of two, line by line."""
    bars = go.Bar(
        x=list(range(len(found))),
        y=[100 * each.saving for each in found],
        marker_color=RATE_COLOURS["fixed"],
        texttemplate="%{y:.2f}%",
        textposition="outside",
        hoverinfo="skip",
    )
    lines = {"tickvals": list(range(len(found))), "ticktext": [each.name for each in found]}
    top = max(1.0, *(120 * each.saving for each in found))
    title = "Saved by whole numbers (%)"
    return finish(go.Figure(bars), 320, y=title, xaxis=lines, yaxis_range=[0, top])


def periods_chart(plan: Plan) -> go.Figure:
    """The Gantt chart, with each period's load beside its name."""
    over = by_hand.overflowing(plan)

    def share(period: int, load: float) -> str:
        text = f"{load:.0%}"
        return "over 100%" if period in over and text == "100%" else text

    labels = [f"Period {n}: {share(n, load)} full" for n, load in enumerate(plan.period_loads(), 1)]
    title = "Time in the period (time units)" + "; red is past its end" * bool(over)
    figure = gantt_chart(plan).update_shapes(showlegend=False)
    return figure.update_layout(yaxis=named_rows(labels), xaxis_title=title)


def weight_chart(line: Line, chosen: str) -> go.Figure:
    """Draw each product's d·h, by which the paper picks the one to slow."""
    colour = colours(line)
    weights = [product.demand * product.holding_cost for product in line.products]
    figure = go.Figure(
        go.Bar(
            y=list(range(len(line.products))),
            x=weights,
            orientation="h",
            texttemplate="%{x:.3f}",
            textposition="outside",  # on the page's own background, so that it reads in both themes
            marker_color=[faded(colour[name], 1 if name == chosen else 0.4) for name in line.names],
            hoverinfo="skip",
        )
    )
    rows = named_rows([f"Product {name}" for name in line.names])
    return finish(figure, 260, "d·h", yaxis=rows, xaxis_range=[0, 1.25 * max(weights)])


def trials_chart(trials: Sequence[Trial]) -> go.Figure:
    """Draw how often each setting of the genetic algorithm reached the optimum."""
    figure = go.Figure()
    for index, group in enumerate(dict.fromkeys(trial.group for trial in trials)):
        own = [trial for trial in trials if trial.group == group]
        figure.add_bar(
            x=[trial.setting for trial in own],
            y=[100 * trial.reached for trial in own],
            name=group,
            marker_color=PALETTE[index],
            texttemplate="%{y:.0f}%",
            textposition="outside",
        )
    goal = "optimum" if trials[0].proven else "best found"
    return finish(figure, 320, y=f"Reached the {goal} (%)", yaxis_range=[0, 112], showlegend=True)


def growth_chart(rows: Sequence[Growth]) -> go.Figure:
    """Draw the paper's algorithm against ours, on lines of growing size."""
    figure, sizes = go.Figure(), [row.size for row in rows]
    literal = [row.literal_excess and 100 * row.literal_excess for row in rows]
    figure.add_scatter(
        x=sizes, y=literal, name="The paper's algorithm", line={"color": GREY, "dash": "dash"}
    )
    figure.add_scatter(
        x=sizes,
        y=[100 * row.our_excess for row in rows],
        name="With the additions",
        line_color=RATE_COLOURS["fixed"],
    )
    return finish(figure, 320, "Products", "Cost above the best (%)")
