"""Hours needed against hours available, by week."""

import plotly.graph_objects as go

from elsp.analysis.week.capacity import Capacity
from elsp.charts.bars import CHANGEOVER_COLOUR, CLEAN_COLOUR
from elsp.charts.style import RATE_COLOURS, RED, faded, finish
from elsp.model.moments import day_text

_HEIGHT = 190  # pixels: the calendar under it must stay near
_MOST_DATES = 14  # under the bars


def capacity_chart(capacity: Capacity) -> go.Figure:
    """Draw each week's hours needed as a bar, against the hours available."""
    weeks = capacity.weeks
    places, labels = list(range(len(weeks))), [day_text(week.first) for week in weeks]
    stacked = {
        "Making": ([week.making for week in weeks], faded(RATE_COLOURS["fixed"], 0.55)),
        "Changeovers": ([week.changing for week in weeks], CHANGEOVER_COLOUR),
        "Built ahead for later weeks": ([week.ahead for week in weeks], CLEAN_COLOUR),
    }
    hover = "Week from %{customdata}: %{y:.1f} hours<extra>%{fullData.name}</extra>"
    shared = {"x": places, "customdata": labels, "hovertemplate": hover}
    traces = [
        go.Bar(y=hours, name=name, marker_color=colour, **shared)
        for name, (hours, colour) in stacked.items()
        if any(hours)
    ]
    available = go.Scatter(
        y=[week.available for week in weeks],
        name="Available",
        mode="lines",
        line={"color": RED, "shape": "hvh", "width": 2},
        **shared,
    )
    step = -(-len(weeks) // _MOST_DATES)
    return finish(
        go.Figure([*traces, available]),
        _HEIGHT,
        y="Hours a week",
        barmode="stack",
        xaxis={"tickvals": places[::step], "ticktext": labels[::step], "fixedrange": True},
    )
