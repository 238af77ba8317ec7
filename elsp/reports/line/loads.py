"""The cards and labels that say how full a line or machine is."""

import math

from elsp.analysis.line.capacity import cycle_within_cap, spare_share
from elsp.analysis.line.loads import Load
from elsp.model.line import Line, is_overloaded
from elsp.model.units import count_text, number, shorten
from elsp.reports.line.capacity import cap_text, load_text, spare_text

Card = tuple[str, str, str]  # a label, a figure, and a line under it


def _shortest_cycle(line: Line, epei: float) -> tuple[str, str]:
    if is_overloaded(line) or spare_share(line) <= 0:
        filled = "line" if is_overloaded(line) else "maximum load"
        return "None fits", f"demand alone fills the {filled}"
    if epei == math.inf:
        return "None fits", "no allowed order makes each product once"
    if not epei:
        return "Any fits", "changeovers take no time"
    return line.units.duration(
        cycle_within_cap(line, epei)
    ), f"to make every product once{cap_text(line)}"


def summary(load: Load) -> str:
    """A machine's load and shortest cycle, in a few words."""
    if load.line is None:
        return "cannot be read"
    cycle = _shortest_cycle(load.line, load.epei)[0].lower()
    return f"load {load_text(load.line)}, shortest cycle: {cycle}"


def cards(load: Load, left_out: int) -> list[Card]:
    """The headline figures of the Line page."""
    line = load.line
    assert line
    units, families = line.units, {product.family for product in line.products} - {""}
    about = [f"in {len(families):,} families"] * (len(families) > 1)
    about += [f"{count_text(left_out, 'row')} left out"] * bool(left_out)
    whole = shorten(load.name, 30) or "from every row"
    found = [("Products read", f"{len(line.products):,}", ", ".join(about) or whole)]
    if units.hours_per_week:
        days = f", in {number(units.days_per_week)} days" if units.days_per_week else ""
        found.append(("Working time", f"{number(units.hours_per_week)} hours", f"a week{days}"))
    return [
        *found,
        ("Line load", load_text(line), spare_text(line)),
        ("Shortest cycle (EPEI)", *_shortest_cycle(line, load.epei)),
    ]
