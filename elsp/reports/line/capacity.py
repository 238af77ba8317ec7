"""Whether the line can cope, in plain words."""

import math

from elsp.model.line import Line
from elsp.model.units import number
from elsp.planning.conflicts import is_overloaded, overload_message
from elsp.planning.order import quickest_cycle

__all__ = ["capacity_message", "is_overloaded", "load_message"]


def load_message(line: Line) -> str:
    if is_overloaded(line):
        return overload_message(line)
    units = line.units
    left = f"{number(100 * (1 - line.load), 3)}%"
    if units.hours_per_week:
        left = units.share(1 - line.load)
    return f"Line load is {number(100 * line.load, 3)}%, which leaves {left} for changeovers."


def capacity_message(line: Line) -> str:
    units, load = line.units, load_message(line)
    if is_overloaded(line):
        return load
    cycle = quickest_cycle(line)
    if cycle == math.inf:
        return f"{load} No order was found that makes each product just once."
    if not cycle:
        return f"{load} They take no time, so a cycle of any length fits."
    epei = units.span(cycle)
    return f"{load} The shortest cycle that fits every product (EPEI) is {epei}."
