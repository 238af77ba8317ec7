"""The service that each product reached when the weeks were lived through, against its target."""

import plotly.graph_objects as go

from elsp.analysis.week.weekly_roll import LivedWeeks
from elsp.charts.marks import colours
from elsp.charts.style import GREY, RED, finish, named_rows, plain
from elsp.model.line import Line, title_of
from elsp.reports.comparison.lived import misses, worst_first

MOST_PRODUCTS = 30
_AXIS_START = 0.9  # the axis starts here or lower, so that chance does not look like a miss


def service_chart(line: Line, lived: LivedWeeks) -> go.Figure:
    """Draw each product's service against its target, the worst first.

    A red line is the distance to a target that is missed.
    """
    shown, colour = worst_first(lived)[:MOST_PRODUCTS], colours(line)
    titles = [title_of(line, service.product) for service in shown]
    targets = [(row, s) for row, s in enumerate(shown) if s.target is not None]
    missed = [(row, s) for row, s in targets if misses(s)]
    lowest = min([_AXIS_START, *(min(s.reached, s.target or 1.0) for s in shown)])
    figure = go.Figure()
    figure.add_scatter(
        x=[x for _, s in missed for x in (s.reached, s.target, None)],
        y=[row for row, _ in missed for _ in range(3)],
        mode="lines",
        name="Short of the target",
        line={"color": RED, "width": 3},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=[s.target for _, s in targets],
        y=[row for row, _ in targets],
        mode="markers",
        name="Target",
        marker={"symbol": "line-ns-open", "size": 14, "color": GREY, "line": {"width": 2}},
        hovertemplate="Target %{x:.1%}<extra></extra>",
    )
    figure.add_scatter(
        x=[s.reached for s in shown],
        y=list(range(len(shown))),
        mode="markers",
        name="Reached",
        marker={"size": 11, "color": [colour[s.product] for s in shown]},
        hovertext=[
            f"<b>{plain(t)}</b> {s.reached:.1%}" for t, s in zip(titles, shown, strict=True)
        ],
        hoverinfo="text",
    )
    return finish(
        figure,
        110 + 22 * len(shown),
        "How often stock lasts from one run to the next",
        yaxis=named_rows(titles) | {"showgrid": True, "ticktext": [plain(t, 40) for t in titles]},
        xaxis={"tickformat": ".1~%", "showgrid": True, "range": [lowest - 0.005, 1.003]},
    )
