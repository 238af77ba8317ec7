"""Whether the line can cope, in plain words."""

from elsp.model.line import Line
from elsp.model.units import number
from elsp.planning.conflicts import is_overloaded, overload_message

__all__ = ["capacity_message", "is_overloaded"]


def capacity_message(line: Line) -> str:
    if is_overloaded(line):
        return overload_message(line)
    units = line.units
    left = f"{number(100 * (1 - line.load), 3)}%"
    if units.hours_per_week:
        left = units.share(1 - line.load)
    load = f"Line load is {number(100 * line.load, 3)}%, which leaves {left} for changeovers."
    if not line.shortest_cycle:
        return f"{load} They take no time, so a cycle of any length fits."
    epei = units.span(line.shortest_cycle)
    return f"{load} The shortest cycle that fits every product (EPEI) is {epei}."
