"""The wheel as plain geometry, for any way of drawing it."""

import math
from dataclasses import dataclass

from elsp.analysis.marks import colours, tags
from elsp.analysis.spans import Kind, Span, row_count, row_length, row_name, spans
from elsp.model.plan import Plan

MOST_RINGS = 8  # more would be too thin to carry a label
_RUNS_IN_ONE_RING = 60
_HUB = 0.36  # radii, where the rim is 1
_THICKEST = 0.42
_GAP = 0.08  # of a ring's thickness
_THICKNESS: dict[Kind, float] = {"Run": 1, "Slowed run": 1, "Changeover": 0.6, "Idle": 0.12}
_LETTER = 0.036  # the room that one takes on a wheel of about 400 pixels
_COLOURS: dict[Kind, str] = {"Changeover": "#5A6673", "Idle": "#B9C2CC"}


@dataclass(frozen=True)
class Arc:
    """`start` and `end` are shares of a turn, clockwise from the top. The rim's radius is 1.

    `label` is what fits inside: the product's name, its tag or nothing. It is not escaped.
    """

    kind: Kind
    start: float
    end: float
    inner: float
    outer: float
    colour: str
    label: str
    span: Span


@dataclass(frozen=True)
class Wheel:
    """`rings` names them from the rim inwards; the cycle has `ring_count`, which may be more.

    One turn lasts `turn`, in the line's time unit. The hub is free up to the radius `hub`.
    """

    arcs: tuple[Arc, ...]
    rings: tuple[str, ...]
    ring_count: int
    turn: float
    hub: float


def point(turns: float, radius: float) -> tuple[float, float]:
    """To the right of the centre and above it."""
    return radius * math.sin(2 * math.pi * turns), radius * math.cos(2 * math.pi * turns)


def wheel(plan: Plan, first_ring: int = 0) -> Wheel:
    """A ring for each period. With no periods the cycle is one ring, unless it is crowded."""
    width = plan.cycle_length if len(plan.runs) <= _RUNS_IN_ONE_RING else None
    if not width and not plan.basic_period:
        width = plan.cycle_length / math.ceil(len(plan.runs) / _RUNS_IN_ONE_RING)
    turn, count = row_length(plan, width), row_count(plan, width)
    rows = range(first_ring, min(count, first_ring + MOST_RINGS))
    pitch = min(_THICKEST, (1 - _HUB) / len(rows))
    colour, tag, arcs = colours(plan.line), tags(plan.line), []
    for span in spans(plan, rows, width):
        middle = 1 - pitch * (span.row - first_ring + 0.5)
        half = pitch * (1 - _GAP) * _THICKNESS[span.kind] / 2
        start, end = span.start / turn, span.end / turn
        shade, label = _COLOURS.get(span.kind), ""
        if span.run is not None and not shade:
            name = plan.runs[span.run].product
            room = (2 * math.pi * middle * (end - start), 2 * half)
            fitting = (text for text in (name, tag[name]) if _fits(text, (start + end) / 2, *room))
            shade, label = colour[name], next(fitting, "")
        assert shade
        arcs.append(Arc(span.kind, start, end, middle - half, middle + half, shade, label, span))
    names = tuple(row_name(plan, row, width) for row in rows)
    return Wheel(tuple(arcs), names, count, turn, 1 - pitch * len(rows))


def _fits(text: str, turns: float, along: float, across: float) -> bool:
    """Whether level text fits in an arc of this length and thickness, at this place in the turn."""
    sine, cosine = map(abs, point(turns, 1))
    wide, high = _LETTER * len(text), _LETTER * 1.2
    return (
        wide * cosine + high * sine <= along * 1.1 and wide * sine + high * cosine <= across * 1.3
    )
