"""The bars of every Gantt chart: one trace for each kind of bar, however many runs there are."""

from __future__ import annotations

import html
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from elsp.charts.style import GREY, INK, faded

BARS_PER_PAGE = 450  # a browser draws about two in a millisecond
CHANGEOVER_COLOUR, CLEAN_COLOUR = "#6B7785", "#3E9B9E"
_LETTERS_ACROSS = 260  # the widest chart, in the smallest type that a label may have
_TAG_INSIDE = 0.7  # the share of a tag that must lie on its bar
_LABEL_GAP = 0.7  # letters between two labels
_LANE_LETTERS = 2  # a row that is split into more lanes is too low for letters
_EDGE = {"color": faded(GREY, 0.7), "width": 0.5}
_STRIPES = {
    "shape": "/",
    "size": 9,
    "solidity": 0.25,
    "fgcolor": "#FFFFFF",
    "fgopacity": 0.35,
    "fillmode": "overlay",
}
_DOTS = _STRIPES | {"shape": ".", "size": 5, "solidity": 0.2, "fgopacity": 0.2}
# Height and pattern tell the kinds apart without colour.
LOOKS: dict[str, tuple[float, dict[str, Any]]] = {
    "Changeover": (0.44, {"color": CHANGEOVER_COLOUR}),
    "Run": (0.78, {}),
    "Slowed run": (0.78, {"pattern": _STRIPES}),
    "Slow stretch": (0.56, {"pattern": _STRIPES}),
    "Occasional run": (0.78, {"pattern": _DOTS, "line": {"color": "#46525F", "width": 2.2}}),
    "Extra cleans or changeovers": (0.44, {"color": CLEAN_COLOUR}),
    "Clean": (0.78, {"color": "#E3F3F3", "line": {"color": CLEAN_COLOUR, "width": 1.5}}),
    "Idle": (0.12, {"color": faded(GREY, 0.22)}),
}


class Bar(NamedTuple):
    """One bar of a Gantt chart.

    `label`, `hover` and `tag` are already escaped. The tag stands in for too long a label.

    Bars that share their time split the row into `lanes`.
    """

    kind: str
    row: float
    start: float
    end: float
    hover: str
    colour: str = GREY
    label: str = ""
    tag: str = ""
    lane: int = 0
    lanes: int = 1


def wrapped(bar: Bar, length: float) -> Iterator[Bar]:
    """A bar of a timeline, wrapped over the rows that it crosses."""
    for row in range(int(bar.start / length + 1e-9), math.ceil(bar.end / length - 1e-9)):
        start, end = bar.start - row * length, bar.end - row * length
        yield bar._replace(row=row, start=max(start, 0), end=min(end, length))


def _label(bar: Bar, reach: float, across: int) -> str:
    """The name if it fits, or else the tag, which may spill a little over the bar's ends.

    A bar with no tag is left to Plotly, which hides a label only after measuring it, and slowly.
    """
    share = (bar.end - bar.start) / reach
    if share * (across if bar.tag else _LETTERS_ACROSS) >= len(html.unescape(bar.label)):
        return bar.label
    return bar.tag if share * across >= len(html.unescape(bar.tag)) * _TAG_INSIDE else ""


def _labels(bars: Sequence[Bar], reach: float, across: int) -> list[str]:
    """The widest bars are labelled first. A tag that would touch a neighbour's is left out."""
    texts = [""] * len(bars)
    taken: dict[float, list[tuple[float, float, Bar]]] = {}
    for at in sorted(range(len(bars)), key=lambda at: bars[at].start - bars[at].end):
        bar = bars[at]
        text = _label(bar, reach, across) if bar.lanes <= _LANE_LETTERS else ""
        if text and bar.tag:
            half = (len(html.unescape(text)) + _LABEL_GAP) / 2 * reach / across
            low, high = (bar.start + bar.end) / 2 - half, (bar.start + bar.end) / 2 + half
            row = taken.setdefault(bar.row, [])
            if any(low < end and start < high and _level(bar, other) for start, end, other in row):
                continue
            row.append((low, high, bar))
        texts[at] = text
    return texts


def _level(bar: Bar, other: Bar) -> bool:
    return bar.lanes != other.lanes or bar.lane == other.lane


def _middle(bar: Bar) -> float:
    return bar.row + LOOKS["Run"][0] * ((bar.lane + 0.5) / bar.lanes - 0.5)


def sample(kind: str) -> dict[str, Any]:
    """A trace's arguments for the legend: neutral, since colour stands for the product."""
    return {"name": kind, "marker": {"color": "#A5B0BC", "line": _EDGE, **LOOKS[kind][1]}}


def bar_traces(bars: Sequence[Bar], letters_across: int = 90, reach: float = 0) -> list[go.Bar]:
    """Turn bars into Plotly traces.

    `letters_across` is how many fit the chart at its narrowest: half a laptop's screen.

    `reach` is the end of the time axis, if that lies past the last bar.
    """
    traces, reach = [], max([reach, *(bar.end for bar in bars)]) or 1
    texts = _labels(bars, reach, letters_across)
    tagged = any(bar.tag for bar in bars)
    for kind, (height, look) in LOOKS.items():
        if not (chosen := [bar for bar in bars if bar.kind == kind]):
            continue
        split = any(bar.lanes > 1 for bar in chosen)
        shared = {"legendgroup": kind, "orientation": "h"}
        traces += [
            go.Bar(
                y=[_middle(bar) for bar in chosen],
                base=[bar.start for bar in chosen],
                x=[bar.end - bar.start for bar in chosen],
                width=[height / bar.lanes for bar in chosen] if split else height,
                marker={"color": [bar.colour for bar in chosen], "line": _EDGE, **look},
                text=[text for bar, text in zip(bars, texts, strict=True) if bar.kind == kind],
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"color": INK, "size": 11 if tagged else None},
                constraintext="none" if tagged else "both",
                hovertext=[bar.hover for bar in chosen],
                hoverinfo="text",
                showlegend=False,
                name=kind,
                **shared,
            ),
            go.Bar(x=[None], y=[None], **sample(kind), **shared),
        ]
    return traces


BAR_LAYOUT: dict[str, Any] = {"barmode": "overlay", "uniformtext": {"mode": "hide", "minsize": 10}}
