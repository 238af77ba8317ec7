"""The bars of every Gantt chart: one trace for each kind of bar, however many runs there are."""

from __future__ import annotations

import html
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from elsp.charts.style import GREY, INK, faded

BARS_PER_PAGE = 450  # a browser draws about two in a millisecond
_LETTERS_ACROSS = 260  # the widest chart, in the smallest type that a label may have
_EDGE = {"color": faded(GREY, 0.9), "width": 0.6}
# Height and pattern tell the kinds apart without colour.
_LOOKS: dict[str, tuple[float, dict[str, Any]]] = {
    "Changeover": (
        0.44,
        {
            "color": "#5A6673",
            "pattern": {"shape": "x", "size": 4, "fgcolor": "#E8ECF0", "fillmode": "overlay"},
        },
    ),
    "Run": (0.74, {}),
    "Slowed run": (
        0.74,
        {
            "pattern": {
                "shape": "/",
                "size": 9,
                "solidity": 0.25,
                "fgcolor": "#FFFFFF",
                "fgopacity": 0.35,
                "fillmode": "overlay",
            }
        },
    ),
    "Idle": (0.14, {"color": faded(GREY, 0.12)}),
}


class Bar(NamedTuple):
    """`label` and `hover` are already escaped."""

    kind: str
    row: int
    start: float
    end: float
    hover: str
    colour: str = GREY
    label: str = ""


def wrapped(bar: Bar, length: float) -> Iterator[Bar]:
    """A bar of a timeline, wrapped over the rows that it crosses."""
    for row in range(int(bar.start / length + 1e-9), math.ceil(bar.end / length - 1e-9)):
        start, end = bar.start - row * length, bar.end - row * length
        yield bar._replace(row=row, start=max(start, 0), end=min(end, length))


def _label(bar: Bar, reach: float) -> str:
    """Plotly hides a label that does not fit, but only after measuring it, which is slow."""
    letters = (bar.end - bar.start) / reach * _LETTERS_ACROSS
    return bar.label if letters >= len(html.unescape(bar.label)) else ""


def bar_traces(bars: Sequence[Bar]) -> list[go.Bar]:
    """The legend gets a neutral sample of each kind, since colour stands for the product."""
    traces, reach = [], max((bar.end for bar in bars), default=0) or 1
    for kind, (height, look) in _LOOKS.items():
        if not (chosen := [bar for bar in bars if bar.kind == kind]):
            continue
        shared = {"name": kind, "legendgroup": kind, "orientation": "h"}
        traces += [
            go.Bar(
                y=[bar.row for bar in chosen],
                base=[bar.start for bar in chosen],
                x=[bar.end - bar.start for bar in chosen],
                width=height,
                marker={"color": [bar.colour for bar in chosen], "line": _EDGE, **look},
                text=[_label(bar, reach) for bar in chosen],
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"color": INK},
                hovertext=[bar.hover for bar in chosen],
                hoverinfo="text",
                showlegend=False,
                **shared,
            ),
            go.Bar(
                x=[None], y=[None], marker={"color": "#A5B0BC", "line": _EDGE, **look}, **shared
            ),
        ]
    return traces


BAR_LAYOUT: dict[str, Any] = {"barmode": "overlay", "uniformtext": {"mode": "hide", "minsize": 11}}
