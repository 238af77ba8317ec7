"""One look for every chart. The colours read on light and dark backgrounds alike."""

from __future__ import annotations

import html
from typing import Any

import plotly.graph_objects as go

from elsp.model.policies import Rates
from elsp.model.units import shorten

RATE_COLOURS: dict[Rates, str] = {"full": "#8793A1", "fixed": "#2E86D1", "flexible": "#1E9C8B"}
GREY, RED, INK = "#8793A1", "#E0443E", "#16202A"
# For a chart that shares one screen with others.
_SMALL_AXIS = {"title": {"font": {"size": 12}, "standoff": 11}, "tickfont": {"size": 11}}
COMPACT: dict[str, Any] = {
    # Room for the usual axes and legend. Plotly draws a chart again if it has to make more.
    "margin": {"l": 54, "r": 6, "t": 35, "b": 43},
    "legend": {
        "font": {"size": 11},
        "bgcolor": "rgba(0,0,0,0)",
        "itemclick": False,
        "itemdoubleclick": False,
    },
    "xaxis": _SMALL_AXIS | {"automargin": False},
    "yaxis": _SMALL_AXIS,
}


def faded(colour: str, opacity: float) -> str:
    """A '#RRGGBB' colour at this opacity."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str, width: int = 60) -> str:
    """Escape a user's text for a chart.

    Plotly reads tags, and $…$ as mathematics. A user's text must be neither.
    """
    return html.escape(shorten(text, width), quote=False).replace("$", "&#36;")


def finish(figure: go.Figure, height: int, x: str = "", y: str = "", **layout: Any) -> go.Figure:
    """Give a figure the common look, its height and its axis titles."""
    figure.update_layout(
        height=height,
        margin={"l": 10, "r": 10, "t": 34, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        hoverlabel={"align": "left"},
    )
    if x:
        figure.update_layout(xaxis_title=plain(x, 90))
    if y:
        figure.update_layout(yaxis_title=plain(y, 90))
    figure.update_xaxes(automargin=True)
    figure.update_yaxes(automargin=True)
    return figure.update_layout(**layout)


def named_rows(labels: list[str]) -> dict[str, Any]:
    """An axis of rows from the top down. Numbered, as Plotly would take '007' for a number."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": [plain(label, 26) for label in labels],
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
    }
