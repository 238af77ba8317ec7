"""The wheel as plain geometry, for any way of drawing it."""

import math
from dataclasses import dataclass, replace

from elsp.analysis.plan.spans import ALLOWANCE, Activity, RowSpan, row_count, row_length, spans
from elsp.charts.bars import CLEAN_COLOUR
from elsp.charts.marks import colours, labels, tags
from elsp.model.plan import Plan
from elsp.reports.plan.wheel import ring_name

MOST_RINGS = 8  # more would be too thin to carry a label
_RUNS_IN_ONE_RING = 60
_HUB = 0.36  # radii, where the rim is 1
_THICKEST = 0.42
_GAP = 0.08  # of a ring's thickness
_THICKNESS: dict[Activity, float] = {
    "Run": 1,
    "Slowed run": 1,
    "Slow stretch": 0.7,
    "Occasional run": 1,
    "Changeover": 0.6,
    ALLOWANCE: 0.6,
    "Idle": 0.12,
}
_LETTER = 0.036  # the room that one takes on a wheel of about 400 pixels
_COLOURS: dict[Activity, str] = {
    "Changeover": "#5A6673",
    ALLOWANCE: CLEAN_COLOUR,
    "Idle": "#B9C2CC",
}


@dataclass(frozen=True)
class Arc:
    """One piece of a ring of the wheel.

    `start` and `end` are shares of a turn, clockwise from the top. The rim's radius is 1.

    `label` is what fits inside: the product's name, its tag or nothing. It is not escaped, and is
    turned clockwise by `angle` degrees.
    """

    kind: Activity
    start: float
    end: float
    inner: float
    outer: float
    colour: str
    span: RowSpan
    label: str = ""
    angle: float = 0.0

    @property
    def middle(self) -> tuple[float, float]:
        """Its share of a turn, and its radius."""
        return (self.start + self.end) / 2, (self.inner + self.outer) / 2


@dataclass(frozen=True)
class WheelShape:
    """The arcs and rings of one picture of a wheel.

    `rings` names them from the rim inwards; the wheel has `ring_count`, which may be more.

    One ring lasts `turn`, in the line's time unit. The hub is free up to the radius `hub`.
    With `from_clean`, each ring begins after a clean.
    """

    arcs: tuple[Arc, ...]
    rings: tuple[str, ...]
    ring_count: int
    turn: float
    hub: float
    from_clean: bool = False


def point(turns: float, radius: float) -> tuple[float, float]:
    """A place on the wheel, as its distance to the right of the centre and above it."""
    return radius * math.sin(2 * math.pi * turns), radius * math.cos(2 * math.pi * turns)


def wheel(plan: Plan, first_ring: int = 0) -> WheelShape:
    """Lay a plan out as a ring for each period.

    With no periods the cycle is one ring, unless it is crowded.
    """
    width = plan.cycle_length if len(plan.runs) <= _RUNS_IN_ONE_RING else None
    if not width and not plan.basic_period:
        width = plan.cycle_length / math.ceil(len(plan.runs) / _RUNS_IN_ONE_RING)
    turn, count = row_length(plan, width), row_count(plan, width)
    rows = range(first_ring, min(count, first_ring + MOST_RINGS))
    pitch = min(_THICKEST, (1 - _HUB) / len(rows))
    colour, label, tag, arcs = colours(plan.line), labels(plan.line), tags(plan.line), []
    for span in spans(plan, rows, width):
        lane = pitch * (1 - _GAP) / span.lanes
        middle = 1 - pitch * (span.row - first_ring + _GAP / 2) - lane * (span.lane + 0.5)
        half = lane * _THICKNESS[span.kind] / 2
        place = span.start / turn, span.end / turn, middle - half, middle + half
        if span.run is None or span.kind in _COLOURS:
            arcs.append(Arc(span.kind, *place, _COLOURS[span.kind], span))
        else:
            name = plan.runs[span.run].product
            arcs.append(_named(Arc(span.kind, *place, colour[name], span), label[name], tag[name]))
    names = tuple(ring_name(plan, row, width) for row in rows)
    return WheelShape(
        tuple(arcs), names, count, turn, 1 - pitch * len(rows), plan.periods_per_clean == 1
    )


def _named(arc: Arc, *texts: str) -> Arc:
    """With the first text that fits: level, or else along the ring, or else across it."""
    degrees = 360 * arc.middle[0]
    for text in texts:
        for angle in (0.0, _upright(degrees), _upright(degrees + 90)):
            if _fits(arc, len(text), math.radians(angle - degrees)):
                return replace(arc, label=text, angle=angle)
    return arc


def _upright(degrees: float) -> float:
    return round((degrees + 90) % 180 - 90, 1)


def _fits(arc: Arc, letters: int, slant: float) -> bool:
    """`slant` is in radians, from the direction of the ring. Straight text leaves its curve."""
    radius, sine, cosine = arc.middle[1], abs(math.sin(slant)), abs(math.cos(slant))
    wide, high = _LETTER * letters, _LETTER * 1.2
    along, across = wide * cosine + high * sine, wide * sine + high * cosine
    long_enough = along <= 1.1 * 2 * math.pi * radius * (arc.end - arc.start)
    return long_enough and across + along**2 / (4 * radius) <= 1.1 * (arc.outer - arc.inner)
