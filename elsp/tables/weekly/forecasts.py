"""A weekly forecast or a list of orders, by the line's products."""

import datetime as dt
from dataclasses import dataclass
from itertools import pairwise

from elsp.model import ceilings, week
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.files import Data, naming, open_sheets
from elsp.tables.labels import Labels
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.converting import Converter
from elsp.tables.reading.line import Reading
from elsp.tables.reading.rows import SUMMARY
from elsp.tables.shapes import demand, joining
from elsp.tables.shapes.periods import Period
from elsp.tables.shapes.timeline import dates_of
from elsp.tables.weekly import sheets as later

_NO_WEEKS = (
    "It needs a column for each week, headed by the week's first date, like 2027-01-04; or a list "
    "with a product, a date and a quantity in each row."
)


@dataclass(frozen=True)
class Forecast:
    """`amounts[i][t]` is for `products[i]` in `weeks[t]`, and None where the cell is blank.

    `unknown` products are in the file, but not on the line.
    """

    weeks: tuple[dt.date, ...]
    products: tuple[str, ...]
    amounts: tuple[tuple[float | None, ...], ...]
    unknown: tuple[str, ...]
    source: str

    @property
    def entries(self) -> tuple[week.Forecast, ...]:
        return tuple(
            week.Forecast(product, date, amount)
            for product, row in zip(self.products, self.amounts, strict=True)
            for date, amount in zip(self.weeks, row, strict=True)
            if amount is not None
        )


def read_forecast(data: Data, name: str, reading: Reading, decimal: str = "") -> Forecast:
    """In a list of orders, a week in which a listed product has no row is 0 for it."""
    products = Labels(reading.line.names)
    blocks = later.blocks_for(open_sheets(data, name), products)
    with naming(name):
        found = [
            (block, dated)
            for block in sorted(blocks, key=lambda b: "forecast" not in b.sheet.name.lower())
            if (dated := demand.in_columns(block, decimal, 1) or demand.in_list(block, decimal))
        ]
        if not found:
            raise InputError(_NO_WEEKS)
        block, dated = found[0]
        starts = _week_starts(dated.periods, dated.listed)
        weeks = sorted(set(starts.values()))
        if dated.listed:
            weeks = [weeks[0] + dt.timedelta(7 * n) for n in _count(weeks[0], weeks[-1])]
        units = Converter(CellReader(reading.table), reading.plant)
        rows = dict(zip(reading.line.names, reading.rows, strict=True))
        amounts: dict[str, dict[dt.date, float]] = {}
        unknown = []
        for typed, own in zip(
            joining.names_in(block, block.index("product")), dated.amounts, strict=True
        ):
            if (product := products.find(typed)) is None:
                unknown += [typed] * bool(typed and not SUMMARY.search(typed))
                continue
            size = units.size(rows[product], dated.like.quantity, "the forecast")
            totals = amounts.setdefault(product, dict.fromkeys(weeks if dated.listed else (), 0.0))
            for label, amount in own:
                totals[starts[label]] = totals.get(starts[label], 0.0) + amount * size
        for product, totals in amounts.items():
            if negative := [date for date, amount in totals.items() if amount < 0]:
                raise InputError(
                    f"{shorten(product)} is below 0 in the week of {negative[0]}. Mend it."
                )
        if units.cells.faults:
            raise InputError(units.cells.faults[0])
    table = tuple(tuple(map(totals.get, weeks)) for totals in amounts.values())
    return Forecast(tuple(weeks), tuple(amounts), table, tuple(dict.fromkeys(unknown)), name)


def _count(first: dt.date, last: dt.date) -> range:
    count = (last - first).days // 7 + 1
    ceilings.require_within("The number of weeks", count, 1, ceilings.HISTORY_PERIODS)
    return range(count)


def _week_starts(periods: dict[str, Period], listed: bool) -> dict[str, dt.date]:
    if all(p.kind == "week" and p.year for p in periods.values()):
        first = {label: dt.date.fromisocalendar(p.year, 1, 1) for label, p in periods.items()}
        return {k: first[k] + dt.timedelta(weeks=p.number - 1) for k, p in periods.items()}
    if undated := [label for label, period in periods.items() if period.kind != "date"]:
        raise InputError(f"'{shorten(undated[0])}' does not say which week it is. {_NO_WEEKS}")
    dates = dates_of(periods)
    days = sorted(set(dates.values()))
    if len({day.weekday() for day in days}) == 1 and not (listed and len(days) == 1):
        return dates
    if not listed and min((b - a).days for a, b in pairwise(days)) > 7:
        raise InputError(f"Its dates, such as {days[0]} and {days[1]}, are not weeks. {_NO_WEEKS}")
    return {label: date - dt.timedelta(date.weekday()) for label, date in dates.items()}
