"""The cycle as a ring, or a ring for each period."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from html import escape
from typing import Any
from urllib.parse import quote

import plotly.graph_objects as go

from elsp.charts.bars import CLEAN_COLOUR, LOOKS, sample
from elsp.charts.gantt import DIMMED, hover_text
from elsp.charts.style import INK, finish, plain
from elsp.charts.wheel_geometry import WheelShape, point, wheel
from elsp.model.plan import Plan
from elsp.model.units import shorten
from elsp.reports.plan.wheel import wheel_length_text

# A picture cannot be laid on polar axes, so the labels stand on plain axes of the same size.
_SQUARE = {"range": [-1, 1], "constrain": "domain", "fixedrange": True, "visible": False}
_RADIUS, _TYPE_SIZE, _SMALL_TYPE_SIZE = 200, 12.5, 11  # pixels on a laptop; they grow together


def _labels(shape: WheelShape) -> dict[str, Any]:
    """All of them as one picture. Plotly would measure each one twice, which takes a long time."""
    texts, size = [], _TYPE_SIZE if len(shape.rings) <= 2 else _SMALL_TYPE_SIZE
    for arc in (arc for arc in shape.arcs if arc.label):
        x, y = (_RADIUS * each for each in point(*arc.middle))
        place = f"translate({x:.1f} {-y:.1f}) rotate({arc.angle})"
        texts.append(f'<text dy=".35em" transform="{place}">{escape(shorten(arc.label))}</text>')
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{2 * _RADIUS}" height="{2 * _RADIUS}" '
        f'viewBox="{-_RADIUS} {-_RADIUS} {2 * _RADIUS} {2 * _RADIUS}" font-size="{size}" '
        f'font-family="Arial, sans-serif" text-anchor="middle" fill="{INK}">{"".join(texts)}</svg>'
    )
    square = {"xref": "x", "yref": "y", "x": -1, "y": 1, "sizex": 2, "sizey": 2}
    return square | {"source": f"data:image/svg+xml,{quote(picture)}", "sizing": "stretch"}


def _clean_mark(shape: WheelShape) -> Iterator[dict[str, Any]]:
    """A spoke through all rings at the top, with its name above the rim."""
    if shape.from_clean:
        tail = {"ax": 0, "ay": 1.05, "axref": "x", "ayref": "y", "yanchor": "bottom"}
        spoke = {"arrowhead": 0, "arrowwidth": 3, "arrowcolor": CLEAN_COLOUR}
        yield {"x": 0, "y": shape.hub, "text": "<b>Clean</b>", **tail, **spoke}


def _hub_text(plan: Plan, shape: WheelShape) -> str:
    """The length that was asked for, or else that of one ring."""
    if plan.wheel_length and plan.basic_period:
        return f"One turn<br><b>{plain(wheel_length_text(plan), 22)}</b>"
    name = "One turn" if shape.ring_count == 1 else "One ring"
    return f"{name}<br><b>{plain(plan.line.units.duration(shape.turn), 22)}</b>"


def _rings_text(shape: WheelShape) -> str:
    begins = f"Clockwise from the {'clean' if shape.from_clean else 'top'}"
    if shape.ring_count == 1:
        return begins
    part = f", of {shape.ring_count:,} rings" if shape.ring_count > len(shape.rings) else ""
    return f"{begins}. Outside: {shape.rings[0]}. Inside: {shape.rings[-1]}{part}"


def wheel_chart(plan: Plan, *, first_ring: int = 0, focus: Collection[str] = ()) -> go.Figure:
    """The product wheel, with runs, changeovers and idle time, clockwise from the top.

    A long cycle shows eight rings from `first_ring`. Products outside `focus` are greyed.
    """
    shape, traces = wheel(plan, first_ring), []
    for kind, (_, look) in LOOKS.items():
        if not (arcs := [arc for arc in shape.arcs if arc.kind == kind]):
            continue
        names = [None if a.span.run is None else plan.runs[a.span.run].product for a in arcs]
        shades = [
            DIMMED if focus and name not in focus else arc.colour
            for arc, name in zip(arcs, names, strict=True)
        ]
        ring = go.Barpolar(
            theta=[360 * arc.middle[0] for arc in arcs],
            width=[360 * (arc.end - arc.start) for arc in arcs],
            base=[arc.inner for arc in arcs],
            r=[arc.outer - arc.inner for arc in arcs],
            marker={"color": shades, "line": {"width": 0}, **look},
            hovertext=[hover_text(plan, arc.span) for arc in arcs],
            hoverinfo="text",
            name=kind,
            showlegend=False,
        )
        traces += [ring, go.Barpolar(r=[None], theta=[None], **sample(kind))]
    note = {"x": 0.5, "xref": "paper", "yref": "paper", "showarrow": False}
    return finish(
        go.Figure(traces),
        480,
        polar={
            "barmode": "overlay",
            "bgcolor": "rgba(0,0,0,0)",
            "radialaxis": {"range": [0, 1], "visible": False},
            "angularaxis": {"rotation": 90, "direction": "clockwise", "visible": False},
        },
        annotations=[
            note | {"y": 0.5, "text": _hub_text(plan, shape)},
            note | {"y": 0, "yanchor": "top", "text": _rings_text(shape)},
            *_clean_mark(shape),
        ],
        images=[_labels(shape)],
        xaxis=_SQUARE,
        yaxis=_SQUARE | {"scaleanchor": "x"},
        plot_bgcolor="rgba(0,0,0,0)",
        margin={"t": 34 if shape.from_clean else 8, "b": 26},
        legend={"orientation": "v", "yanchor": "top", "itemclick": False},
        dragmode=False,
    )
