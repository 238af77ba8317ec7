"""The stock that a schedule leads to: product by product, and in pallets against the warehouse."""

import math
from collections.abc import Sequence

from elsp.model.dated import DatedSchedule, Overflow, StockPath
from elsp.model.facts import Stock
from elsp.model.moments import day_text
from elsp.model.units import for_use, listing
from elsp.reports.rows import Rows
from elsp.work.basis import Basis

_MOST_SPELLS = 3  # the chart shows the others


def source_text(stock: Stock | None) -> str:
    """Where a product's stock at the start comes from."""
    if stock is None or stock.quantity is None:
        return "Not known"
    source = {"table": "The table", "file": "Count", "typed": "Typed"}[stock.source]
    dated = f", {day_text(stock.counted_on)}" if stock.counted_on else ""
    return f"{source}{dated}" + ", and the runs since" * stock.carried


def projection_rows(basis: Basis, schedule: DatedSchedule) -> Rows:
    """Each product's projected stock as a row, in the order of the table."""
    line, amount, rows = schedule.line, schedule.line.units.amount, []
    runs = sorted((*schedule.runs, *schedule.week.arrivals), key=lambda run: run.start)
    first_runs = {run.product: run.start for run in reversed(runs)}
    short = {spell.product for spell in schedule.shortages}
    for product in (each for each in line.products if each.name not in basis.guests):
        name, stock = product.name, schedule.paths[product.name].stock
        opening, lowest = schedule.stock.get(name), min(stock)  # a unit under 0 is rounding
        row: dict[str, object] = {
            "Product": product.title,
            amount.title("At the start"): opening and for_use(opening),
            "Source of that figure": source_text(basis.counts.get(name)),
            amount.title("Safety stock"): round(schedule.safety_stock[name]),
            amount.title("Lowest"): round(lowest if name in short else max(0.0, lowest)),
            amount.title("Highest"): round(max(stock)),
            "Next run": first_runs.get(name),
            "Turns skipped": sum(turn.product == name for turn in schedule.skipped),
        }
        rows.append(row)
    return rows


def pallets_text(schedule: DatedSchedule) -> str:
    """Say how full the warehouse gets. Empty if a product has no pallet size."""
    return warehouse_text(schedule.pallets, schedule.overflows, schedule.line.max_pallets)


def warehouse_text(
    pallets: StockPath | None, overflows: Sequence[Overflow], most: float | None
) -> str:
    """Say when stock peaks in pallets, and whether it fits."""
    if pallets is None:
        return ""
    peak, when = max(zip(pallets.stock, pallets.times, strict=True))
    said = f"Stock peaks at {math.ceil(round(peak, 6)):,} pallets on {day_text(when)}"
    if not most:
        return f"{said}."
    if not overflows:
        return f"{said}, within the limit of {most:,.0f}."
    spells = [
        f"by {math.ceil(round(spell.pallets, 6)):,} from {day_text(spell.start)} "
        f"to {day_text(spell.until)}"
        for spell in overflows
    ]
    return f"{said}. The limit of {most:,.0f} is exceeded {listing(spells, _MOST_SPELLS)}."
