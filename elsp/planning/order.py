"""The shortest cycle that a line can run, with its products in the quickest order."""

import math

from elsp.model.line import Line, is_overloaded
from elsp.model.turns import starts_clean
from elsp.solvers import tours
from elsp.solvers.changeovers import Setups
from elsp.solvers.monitor import Monitor


def _quickest_round(setups: Setups) -> float:
    """The changeover time of making everything once. Infinite if no allowed order is found."""
    if not setups.depend_on_order:
        return float(setups.time.sum())
    setups = setups.for_tours
    order = tours.shortest(setups.time, Monitor()).order
    return math.inf if order is None else tours.length(setups.time, order)


def quickest_cycle(line: Line) -> float:
    """The shortest cycle that makes every product once (EPEI).

    It is in the quickest order found, and with the whole line.

    Infinite if the line is overloaded, or if no order is found that avoids the forbidden pairs.
    """
    if is_overloaded(line):
        return math.inf
    once = _quickest_round(Setups.of(line))
    if once == math.inf and starts_clean(line, line.units.hours_per_week or 1.0):
        once = _quickest_round(Setups.of(line, periods_per_clean=1))  # the clean is the way back
    return once / (1 - line.load)
