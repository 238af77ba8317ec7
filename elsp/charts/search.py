"""How the genetic algorithm's search went."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import plotly.graph_objects as go

from elsp.charts.marks import PALETTE
from elsp.charts.style import COMPACT, RATE_COLOURS, faded, finish, plain
from elsp.model.policies import ONE_SPEED_RATES, RATE_NAMES, Rates
from elsp.model.search import Progress
from elsp.model.units import Units

_STEPS = {
    "rescue": ("Fresh start: all every period", "triangle-up"),
    "fallback": ("Taken from a simpler plan", "square"),
    "local search": ("Final small changes", "star"),
    "proof": ("Exact search", "diamond"),
}
_TICKS = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)
_EARLIER = PALETTE[1:4]
# Room for the population's band above the best cost, as a share of that cost's own range.
_HEADROOM, _MOST_HEADROOM = 0.45, 1.5
_BAND_STEP = 1.35  # the band is averaged over generations within this ratio, to keep it quiet
# The runs are named inside the chart, where falling curves leave room. Above it they squash it.
_RUNS_LEGEND = COMPACT["legend"] | {"x": 1, "xanchor": "right", "y": 1, "yanchor": "top"}
_HOVER = "Generation %{customdata}: %{y:,.5~r}"


def _steps(history: Sequence[Progress], rates: Rates) -> list[Progress]:
    return [p for p in history if p.rates == rates and p.policy == "basic-period"]


def _bred(history: Sequence[Progress], rates: Rates) -> list[Progress]:
    return [p for p in _steps(history, rates) if p.fitting is not None]


def _best_line(bred: Sequence[Progress], factor: float, name: str, **line: object) -> go.Scatter:
    return go.Scatter(
        x=[p.step + 1 for p in bred],
        y=[p.best and p.best * factor for p in bred],
        customdata=[p.step for p in bred],
        name=name,
        mode="lines",
        line={"shape": "hv", **line},
        hovertemplate=_HOVER,
    )


def _earlier_line(
    history: Sequence[Progress], rates: Rates, factor: float, label: str, colour: str
) -> go.Scatter:
    """A run that was stopped before it came to slowing has only its curve at top speed."""
    bred = _bred(history, rates)
    if not any(p.step for p in bred):
        bred, label = _bred(history, "full"), f"{label} at top speed"
    return _best_line(bred, factor, plain(label, 120), color=faded(colour, 0.65), width=1.5)


def _own_entry(label: str, colour: str) -> go.Scatter:
    """No curve, only the legend's line for the bold ones."""
    name, line = f"<b>Bold: {plain(label, 120)}</b>", {"color": colour, "width": 3}
    return go.Scatter(x=[None], y=[None], name=name, mode="lines", line=line, legend="legend2")


def _band(bred: Sequence[Progress], factor: float, colour: str) -> Iterator[go.Scatter]:
    """The middle half of the costs of the chromosomes that fit."""
    groups: list[list[Progress]] = []
    for progress in (p for p in bred if p.quartiles and p.best):
        if not groups or progress.step + 1 > (groups[-1][0].step + 1) * _BAND_STEP:
            groups.append([])
        groups[-1].append(progress)
    x = [group[-1].step + 1 for group in groups]
    low, high = (
        [fmean(p.quartiles[side] for p in group if p.quartiles) * factor for group in groups]
        for side in (0, 1)
    )
    if groups:
        yield go.Scatter(
            x=x + x[::-1],
            y=low + high[::-1],
            name="Population",
            mode="none",
            fill="toself",
            fillcolor=faded(colour, 0.09),
            hoverinfo="skip",
        )


def _finds(history: Sequence[Progress], factor: float) -> Iterator[go.Scatter]:
    """A mark wherever something other than breeding lowered the cost."""
    marks: dict[str, list[tuple[int, float, str]]] = {}
    for rates in ONE_SPEED_RATES:
        so_far, at = None, 1
        for p in _steps(history, rates):
            at = at if p.fitting is None else p.step + 1
            if p.best is not None and (so_far is None or p.best < so_far * (1 - 1e-9)):
                so_far = p.best
                marks.setdefault(p.phase, []).append((at, p.best * factor, RATE_COLOURS[rates]))
    for phase, (name, symbol) in _STEPS.items():
        if phase in marks:
            x, y, shades = zip(*marks[phase], strict=True)
            yield go.Scatter(
                x=x,
                y=y,
                mode="markers",
                marker={"symbol": symbol, "size": 11, "color": shades},
                name=name,
                hovertemplate=f"{name}: %{{y:,.5~r}}<extra></extra>",
                cliponaxis=False,
            )


def convergence_chart(
    history: Sequence[Progress],
    units: Units,
    generations: int,
    rates: Rates = "fixed",
    earlier: Sequence[tuple[str, Sequence[Progress]]] = (),
    label: str = "",
) -> go.Figure:
    """The best cost by generation, which sets the scale. Time is logarithmic: most happens early.

    The population's band and the `earlier` runs, each with its label, are those of `rates`.
    Beside earlier runs, the bold curves get their own `label`.
    """
    factor = units.cost.factor
    lines = [
        _best_line(bred, factor, RATE_NAMES[each].capitalize(), color=RATE_COLOURS[each], width=3)
        for each in ONE_SPEED_RATES
        if (bred := _bred(history, each))
    ]
    faint = [
        _earlier_line(run, rates, factor, name, colour).update(legend="legend2")
        for (name, run), colour in zip(earlier, _EARLIER, strict=False)
    ]
    marks = list(_finds(history, factor))
    band = list(_band(_bred(history, rates), factor, RATE_COLOURS[rates]))
    own = [_own_entry(label, RATE_COLOURS[rates])] if faint else []
    for rank, trace in enumerate([*lines, *band, *marks, *own, *faint]):
        trace.legendrank = rank + 1
    costs = [cost for trace in (*lines, *faint, *marks) for cost in trace.y if cost]
    low, high = min(costs, default=0), max(costs, default=1)
    spread = max(high - low, 0.02 * low)
    top = high + _HEADROOM * spread
    if band:  # enough of it to read as a band, and not as scraps along the top
        lower_edge = max(band[0].y[: len(band[0].y) // 2])
        top = min(max(top, lower_edge + _HEADROOM * spread), high + _MOST_HEADROOM * spread)
    ticks = [tick for tick in _TICKS if tick <= generations]
    return finish(
        go.Figure([*band, *faint, *lines, *marks, *own]),
        240,
        "Generation",
        units.cost.title(units.cost_name.capitalize()),
        xaxis={
            "type": "log",
            "tickvals": [tick + 1 for tick in ticks],
            "ticktext": [f"{tick:,}" for tick in ticks],
            "autorangeoptions": {"include": [1, generations + 1]},
        },
        yaxis_range=[low - 0.08 * spread, top],
        showlegend=True,
    ).update_layout(COMPACT, legend2=_RUNS_LEGEND)
