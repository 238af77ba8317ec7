"""The Learn page's picture of idle time shared between two products."""

import plotly.graph_objects as go

from elsp.charts.style import GREY, RATE_COLOURS, RED, finish
from elsp.lessons import two_speeds
from elsp.model.policies import Rates

_NAMES: dict[Rates, str] = {"flexible": "Two speeds", "fixed": "One speed"}


def sharing_chart(percent: int) -> go.Figure:
    """The saving at every share: a straight line at one speed, and an arch at two."""
    figure = go.Figure()
    for rates, name in _NAMES.items():
        found = two_speeds.every_sharing(rates)
        figure.add_scatter(
            x=[each.percent for each in found],
            y=[each.saving for each in found],
            name=name,
            mode="lines",
            line={"color": RATE_COLOURS[rates], "dash": "dash" if rates == "fixed" else "solid"},
            hovertemplate="%{y:.3f} at %{x}%",
        )
    own = [two_speeds.sharing(percent, rates).saving for rates in _NAMES]
    marker = {"size": 15, "color": RED}
    figure.add_scatter(x=[percent] * 2, y=own, mode="markers", marker=marker, name="Yours")
    best = two_speeds.best_sharing("flexible")
    figure.add_vline(best.percent, line={"color": GREY, "width": 1}, annotation_text="best")
    across, up = "Idle time given to product 2 (%)", "Saving per time unit"
    return finish(figure, 300, across, up, yaxis_range=[0, 1.2 * best.saving])
