"""The time that a line has for changeovers, within its load cap."""

import math

from elsp.model.line import Line


def spare_share(line: Line) -> float:
    """The share of the line's time that runs at top speed leave free. Below 0 if they overrun."""
    return (line.max_load or 1) - line.load


def cycle_within_cap(line: Line, cycle: float) -> float:
    """How long the shortest `cycle` of the whole line gets once the load cap is kept."""
    spare = spare_share(line)
    return cycle * (1 - line.load) / spare if spare > 0 else math.inf
