"""The stock that a schedule leads to: product by product, and in pallets against the warehouse."""

import math

from elsp.model.dated import DatedSchedule
from elsp.model.moments import day_text
from elsp.model.units import listing
from elsp.reports.rows import Rows
from elsp.work.basis import Basis

_MOST_SPELLS = 3  # the chart shows the others


def projection_rows(basis: Basis, schedule: DatedSchedule) -> Rows:
    """In the order of the table."""
    line, amount, rows = schedule.line, schedule.line.units.amount, []
    first_runs = {run.product: run.start for run in reversed(schedule.runs)}
    expected, old = schedule.week.standing_in(basis.stock), dict(schedule.week.not_recounted)
    for product in line.products:
        name, stock = product.name, schedule.paths[product.name].stock
        source = "Count"
        if schedule.stock.get(name) is None:
            source = "Not known"
        elif name in expected:
            source = "Last schedule"
        elif schedule.stock[name] == old.get(name):
            source = "An older count"
        row: dict[str, object] = {
            "Product": product.title,
            amount.title("At the start"): schedule.stock.get(name),
            "Taken from": source,
            amount.title("Safety stock"): round(schedule.safety_stock[name]),
            amount.title("Lowest"): round(min(stock)),
            amount.title("Highest"): round(max(stock)),
            "Next run": first_runs.get(name),
            "Turns skipped": sum(turn.product == name for turn in schedule.skipped),
        }
        rows.append(row)
    return rows


def pallets_text(schedule: DatedSchedule) -> str:
    """Empty if a product has no pallet size."""
    if schedule.pallets is None:
        return ""
    peak, when = max(zip(schedule.pallets.stock, schedule.pallets.times, strict=True))
    said = f"Stock peaks at {math.ceil(round(peak, 6)):,} pallets on {day_text(when)}"
    if not (most := schedule.line.max_pallets):
        return f"{said}."
    if not schedule.overflows:
        return f"{said}, within the warehouse's {most:,.0f}."
    spells = [
        f"by {math.ceil(round(spell.pallets, 6)):,} from {day_text(spell.start)} "
        f"to {day_text(spell.until)}"
        for spell in schedule.overflows
    ]
    return (
        f"{said}. The warehouse holds {most:,.0f}, and overflows {listing(spells, _MOST_SPELLS)}."
    )
