"""The dates in a column of one of Monday's files."""

import datetime as dt
import re
from collections.abc import Iterable

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.shapes import periods
from elsp.tables.table import cell_text
from elsp.tables.weekly.ledger import Ledger

Readings = tuple[dt.date | None, dt.date | None]
# What systems write where there is no date.
_NO_DATE = re.compile(r"\D*|[0./: -]+|.*\b([29]999|1899|1900|1753|0001)\b.*|99991231")


def readings(text: str, start: dt.date) -> Readings:
    """With the day first, and with the month first. A date with no year is the nearest one."""
    period = periods.period_of(text, "date")
    if period and period.kind == "date":
        swapped = period.number if period.swapped is None else period.swapped
        one, other = (dt.date.fromordinal(n) if n else None for n in (period.number, swapped))
        return one, other
    first, second = periods.days_in_a_year(text)
    return _nearest(first, start), _nearest(second, start)


def _nearest(month_and_day: tuple[int, int] | None, start: dt.date) -> dt.date | None:
    years = range(start.year - 1, start.year + 2) if month_and_day else ()
    days = [periods.ordinal(year, *month_and_day or (0, 0)) for year in years]
    nearest = min(filter(None, days), key=lambda day: abs(day - start.toordinal()), default=0)
    return dt.date.fromordinal(nearest) if nearest else None


def read_dates(
    ledger: Ledger, texts: Iterable[str], start: dt.date, weekly: bool = False
) -> dict[str, dt.date]:
    """Those of the texts that are dates, all with the day first or all with the month first.

    The sheet's other dates may show which. So does a steady weekday, if they should be `weekly`.
    """
    found = {text: both for text in texts if any(both := readings(text, start))}
    unclear = next((text for text, (one, other) in found.items() if one != other), None)
    if unclear is None:
        return {text: day for text, (day, _) in found.items() if day}
    ways = [way for way in (0, 1) if all(both[way] for both in found.values())]
    if not ways:
        one, other = (next(t for t, both in found.items() if not both[way]) for way in (1, 0))
        raise InputError(
            f"'{shorten(one)}' has the day first and '{shorten(other)}' the month. Write all dates "
            "like 2027-01-31."
        )
    if len(ways) == 2:
        columns = filter(ledger.holds_dates, range(len(ledger.headers)))
        others = [readings(cell_text(c), start) for at in columns for c in ledger.distinct(at)]
        ways = [way for way in ways if all(both[way] for both in others if any(both))] or ways
    if len(ways) == 2 and weekly and len(found) > 1:
        ways = [way for way in ways if _a_week_apart(b[way] for b in found.values())] or ways
    way = ways[0]
    if len(ways) == 2:
        first, second = (f"{day:%d %B %Y}".lstrip("0") for day in found[unclear])
        question = f"Is '{shorten(unclear)}' {first} or {second}?"
        choices = {f"Day first: {first}": "day first", f"Month first: {second}": "month first"}
        way = int(ledger.answers.choose("dates", question, choices) == "month first")
    return {text: day for text, both in found.items() if (day := both[way])}


def _a_week_apart(dates: Iterable[dt.date | None]) -> bool:
    days = sorted({day.toordinal() for day in dates if day})
    return len({day % 7 for day in days}) == 1 and any(day + 7 in days for day in days)


def month_end(year: int, month: int) -> dt.date:
    return dt.date(year + month // 12, month % 12 + 1, 1) - dt.timedelta(1)


def column_dates(
    ledger: Ledger, at: int, start: dt.date, months: bool = False
) -> list[dt.date | None]:
    """By row, for the rows that still count. With `months`, '06/2027' is that month's last day."""
    texts = ledger.texts(at)
    wanted = [
        t for t in dict.fromkeys(texts[row] for row in ledger.live) if not _NO_DATE.fullmatch(t)
    ]
    known: dict[str, dt.date] = {}
    for text in wanted if months else ():
        if (period := periods.period_of(text)) and period.kind == "month" and period.year:
            known |= {text: month_end(period.year, period.number)} if period.number <= 12 else {}
    known |= read_dates(ledger, (text for text in wanted if text not in known), start)
    if unread := next((text for text in wanted if text not in known), None):
        row = next(row for row in ledger.live if texts[row] == unread)
        raise InputError(f"{ledger.where(row, at)} is no date. Write it like 2027-01-31.")
    return [known.get(text) for text in texts]
