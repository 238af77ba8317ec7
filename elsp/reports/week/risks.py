"""All that may go wrong in a schedule, as one list with the worst first."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from elsp.model.dated import DatedSchedule, Shortage
from elsp.model.line import Product
from elsp.reports.plan.summary import Rows
from elsp.reports.week.moments import time_text

Kind = Literal["Runs out", "Passes its shelf life", "Below safety stock"]
_WORST_FIRST: tuple[Kind, ...] = ("Runs out", "Passes its shelf life", "Below safety stock")


class Risk(NamedTuple):
    """It happens `times` times from `start` to `until`. `quantity` is the most that is missing."""

    kind: Kind
    product: Product
    start: dt.datetime
    until: dt.datetime | None = None
    quantity: float | None = None
    times: int = 1


def _by_product(schedule: DatedSchedule, kind: Kind, spells: Iterable[Shortage]) -> Iterator[Risk]:
    grouped, line = defaultdict(list), schedule.line
    for spell in spells:
        grouped[spell.product].append(spell)
    for name, own in grouped.items():
        start, until = min(s.start for s in own), max(s.until for s in own)
        deepest = math.ceil(round(max(s.quantity for s in own), 6))
        yield Risk(kind, line.products[line.index[name]], start, until, deepest, len(own))


def risks(schedule: DatedSchedule) -> list[Risk]:
    """Within a kind, the one that lacks the most days of its own demand comes first."""
    line, short = schedule.line, {shortage.product for shortage in schedule.shortages}
    dips = (dip for dip in schedule.dips if dip.product not in short)
    found = [
        *_by_product(schedule, "Runs out", schedule.shortages),
        *_by_product(schedule, "Below safety stock", dips),
    ]
    for product in line.products:
        if old := [run for run in schedule.runs if run.outlasts and run.product == product.name]:
            found.append(Risk("Passes its shelf life", product, old[0].start, times=len(old)))
    return sorted(
        found,
        key=lambda r: (_WORST_FIRST.index(r.kind), -(r.quantity or 0) / r.product.demand, r.start),
    )


def risk_rows(schedule: DatedSchedule, remedy: Callable[[str], str]) -> Rows:
    """`remedy` says, for a product that runs out, what would prevent that."""
    amount, rows = schedule.line.units.amount, []
    for risk in risks(schedule):
        lasts = bool(risk.until and risk.until >= schedule.end)
        if risk.kind == "Runs out":
            cure = remedy(risk.product.name)
        elif risk.quantity and risk.start <= schedule.start:
            then = "Show more weeks to see it rebuilt." if lasts else "The next runs rebuild it."
            cure = f"Nothing: the count is below it already. {then}"
        elif risk.quantity:
            cure = f"{amount(risk.quantity)} more in stock by {time_text(risk.start)}."
        else:
            cure = "A smaller lot, or a later run."
        row: dict[str, object] = {
            "Product": risk.product.title,
            "Risk": risk.kind + f", {risk.times} times" * (risk.times > 1),
            "From": time_text(risk.start),
            "Until": "Past the end" if lasts else time_text(risk.until) if risk.until else "",
            amount.title("Short by"): risk.quantity,
            "What would prevent it": cure,
        }
        rows.append(row)
    return rows


def projection_rows(schedule: DatedSchedule) -> Rows:
    """Each product's stock over the schedule, in the order of the table."""
    units, rows = schedule.line.units, []
    first_runs = {run.product: run.start for run in reversed(schedule.runs)}
    for product in schedule.line.products:
        stock = schedule.paths[product.name].stock
        row: dict[str, object] = {
            "Product": product.title,
            units.amount.title("At the start"): schedule.stock.get(product.name),
            units.amount.title("Safety stock"): round(schedule.safety_stock[product.name]),
            units.amount.title("Lowest"): round(min(stock)),
            units.amount.title("Highest"): round(max(stock)),
            "Next run": first_runs.get(product.name),
            "Turns skipped": sum(turn.product == product.name for turn in schedule.skipped),
        }
        rows.append(row)
    return rows
