"""Whether the line can cope, in plain words."""

import math

from elsp.analysis.line.capacity import cycle_within_cap, spare_share
from elsp.model.line import Line, is_overloaded
from elsp.model.units import number
from elsp.planning.conflicts import overload_message
from elsp.planning.order import quickest_cycle


def _percent(share: float) -> str:
    return f"{number(100 * round(share, 3), 6)}%"


def load_text(line: Line) -> str:
    """The line's load, as a percentage."""
    return _percent(line.load)


def cap_text(line: Line) -> str:
    """Word the maximum load as the end of a phrase, such as ' within the 90% maximum load'.

    Empty with none.
    """
    cap = line.max_load or 1
    return f" within the {_percent(cap)} maximum load" if cap < 1 else ""


def spare_text(line: Line) -> str:
    """Word the spare time, such as 'leaves 35.2 hours a week for changeovers'."""
    spare, cap, hours = spare_share(line), line.max_load or 1, line.units.hours_per_week
    # A share is taken from the rounded load, so that the two add up.
    size = _percent(abs(cap - round(line.load, 3)))
    if hours:
        size = f"{number(abs(spare) * hours, 3)} hours a week"
    if spare > 0:
        return f"leaves {size} for changeovers{cap_text(line)}"
    return f"{size} too much" if cap == 1 else f"{size} over the {_percent(cap)} maximum load"


def load_message(line: Line) -> str:
    """Say how full the line is, and what time that leaves."""
    if is_overloaded(line):
        return overload_message(line)
    verb = "is " if spare_share(line) <= 0 else ""
    return f"Line load is {load_text(line)}, which {verb}{spare_text(line)}."


def capacity_message(line: Line) -> str:
    """Say how full the line is, and how short a cycle can be."""
    load = load_message(line)
    if is_overloaded(line) or spare_share(line) <= 0:
        return load
    cycle = quickest_cycle(line)
    if cycle == math.inf:
        return f"{load} No order was found that makes each product just once."
    if not cycle:
        return f"{load} They take no time, so a cycle of any length fits."
    epei = line.units.duration(cycle_within_cap(line, cycle))
    return f"{load} The shortest cycle that makes every product once (EPEI) is {epei}."
