"""How a search went."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from elsp.charts.style import RATE_COLOURS, faded, finish
from elsp.model.policies import RATE_NAMES, RATES
from elsp.model.search import Progress
from elsp.model.units import Units

_STEPS = {
    "rescue": ("k = 1 put in, as nothing fitted", "triangle-up"),
    "fallback": ("Fallback: k = 1, or the traditional plan", "square"),
    "local search": ("Found by the closing local search", "star"),
    "proof": ("Found by the exact search", "diamond"),
}


def _cost_axis(history: Sequence[Progress], units: Units) -> dict[str, object]:
    """One barely fitting chromosome can lift a mean a hundredfold. Such spikes leave the chart."""
    bests = [p.best * units.cost.factor for p in history if p.best]
    means = sorted(p.mean * units.cost.factor for p in history if p.mean)
    if not bests or min(bests) <= 0:
        return {}
    low, high = min(bests), max(*bests, *means[len(means) * 4 // 5 :][:1], min(bests) * 1.02)
    if means and means[-1] < 2.5 * low:
        high = max(high, means[-1])
    margin = (high / low) ** 0.08
    if high < 2.5 * low:
        return {"range": [low / margin, high * margin]}
    return {
        "type": "log",
        "range": [math.log10(low / margin), math.log10(high * margin)],
        "minorloglabels": "complete",
    }


def convergence_chart(history: Sequence[Progress], units: Units, generations: int) -> go.Figure:
    """Best and mean cost by generation. The axis is logarithmic, as most happens early."""
    figure = make_subplots(2, 1, shared_xaxes=True, row_heights=[0.76, 0.24], vertical_spacing=0.06)

    def scaled(cost: float | None) -> float | None:
        return cost and cost * units.cost.factor

    marks: dict[str, list[tuple[int, float | None, str]]] = {}
    for rates in RATES:
        steps = [p for p in history if p.rates == rates and p.policy == "basic-period"]
        bred = [p for p in steps if p.fitting is not None]
        x, name, colour = (
            [p.step + 1 for p in bred],
            RATE_NAMES[rates].capitalize(),
            RATE_COLOURS[rates],
        )
        shared = {
            "x": x,
            "mode": "lines",
            "customdata": [p.step for p in bred],
            "hovertemplate": "Generation %{customdata}: %{y:,.5~r}",
        }
        best = {"color": colour, "width": 3, "shape": "hv"}
        figure.add_scatter(
            y=[scaled(p.best) for p in bred], name=f"{name}: best", line=best, **shared
        )
        mean = {"color": faded(colour, 0.6), "width": 1.2, "dash": "dot"}
        figure.add_scatter(
            y=[scaled(p.mean) for p in bred], name=f"{name}: mean", line=mean, **shared
        )
        share = [100 * (p.fitting or 0) for p in bred]
        figure.add_scatter(
            y=share,
            name="% that fit",
            line={"color": colour, "width": 1.5},
            showlegend=False,
            row=2,
            col=1,
            **shared,
        )
        so_far = None
        for p in steps:
            if p.best is not None and (so_far is None or p.best < so_far * (1 - 1e-9)):
                so_far = p.best
                at = p.step + 1 if p.fitting is not None else max(x, default=1)
                marks.setdefault(p.phase, []).append((at, scaled(p.best), colour))
    for phase, (name, symbol) in _STEPS.items():
        if phase in marks:
            at_x, at_y, shades = zip(*marks[phase], strict=True)
            marker = {"symbol": symbol, "size": 13, "color": shades}
            figure.add_scatter(
                x=at_x,
                y=at_y,
                mode="markers",
                marker=marker,
                name=name,
                hovertemplate=f"{name}: %{{y:,.5~r}}<extra></extra>",
                cliponaxis=False,
            )
    ticks = [
        t
        for t in (0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)
        if t <= generations
    ]
    figure.update_xaxes(
        type="log",
        tickvals=[t + 1 for t in ticks],
        ticktext=[f"{t:,}" for t in ticks],
        autorangeoptions={"include": [1, generations + 1]},
    )
    figure.update_xaxes(title_text="Generation (early ones stretched)", row=2)
    figure.update_yaxes(row=1, **_cost_axis(history, units))
    figure.update_yaxes(title_text="% that fit", range=[0, 105], row=2)
    return finish(figure, 320, y=units.cost.title(units.cost_name.capitalize()))
