"""The one rule for whether 01/02/2027 has the day or the month first, in every kind of file."""

import calendar
import datetime as dt
import re
from collections.abc import Iterable

from elsp.model.attributes.kinds import DAY_FIRST, MONTH_FIRST
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.questions import Answers
from elsp.tables.sheets import periods

Readings = tuple[dt.date | None, dt.date | None]
# What systems write where there is no date.
NO_DATE = re.compile(r"\D*|[0./: -]+|.*\b([29]999|1899|1900|1753|0001)\b.*|99991231")


def readings(text: str, near: dt.date | None) -> Readings:
    """Read a date both with the day first and with the month first.

    A date with no year is the one `near`.
    """
    period = periods.period_of(text, "date")
    if period and period.kind == "date":
        swapped = period.number if period.swapped is None else period.swapped
        one, other = (dt.date.fromordinal(n) if n else None for n in (period.number, swapped))
        return one, other
    first, second = periods.days_in_a_year(text)
    return (_nearest(first, near), _nearest(second, near)) if near else (None, None)


def _nearest(month_and_day: tuple[int, int] | None, near: dt.date) -> dt.date | None:
    years = range(near.year - 1, near.year + 2) if month_and_day else ()
    days = [periods.ordinal(year, *month_and_day or (0, 0)) for year in years]
    nearest = min(filter(None, days), key=lambda day: abs(day - near.toordinal()), default=0)
    return dt.date.fromordinal(nearest) if nearest else None


def read_dates(
    texts: Iterable[str],
    near: dt.date | None,
    answers: Answers,
    others: Iterable[str] = (),
    regular: bool = False,
) -> dict[str, dt.date]:
    """Those of the texts that are dates, all with the day first or all with the month first.

    One way may make no date of some text, or of one of the sheet's `others`. Dates that should be
    `regular` may be a week apart in one way only, or in a history a month. Failing that, it asks.
    """
    found = {text: both for text in texts if any(both := readings(text, near))}
    unclear = next((text for text, (one, other) in found.items() if one != other), None)
    ways = [way for way in (0, 1) if all(both[way] for both in found.values())]
    if not ways:
        one, other = (next(t for t, both in found.items() if not both[way]) for way in (1, 0))
        raise InputError(
            f"'{shorten(one)}' has the day first and '{shorten(other)}' the month. Write all dates "
            "like 2027-01-31."
        )
    if unclear and len(ways) == 2:
        beside = [both for text in others if any(both := readings(text, near))]
        ways = [way for way in ways if all(both[way] for both in beside)] or ways
    if unclear and len(ways) == 2 and regular:
        days = [{day for both in found.values() if (day := both[way])} for way in ways]
        monthly = [way for way in ways if are_months(days[way]) and not near]
        ways = [way for way in ways if _a_week_apart(days[way])] or monthly or ways
    way = ways[0]
    if unclear and len(ways) == 2:
        first, second = (f"{day:%d %B %Y}".lstrip("0") for day in found[unclear])
        choices = {f"Day first: {first}": DAY_FIRST, f"Month first: {second}": MONTH_FIRST}
        spans = [[day for both in found.values() if (day := both[way])] for way in ways]
        reach = [max(*days, near or days[0]) - min(*days, near or days[0]) for days in spans]
        likely = MONTH_FIRST if reach[1] < reach[0] else DAY_FIRST
        question = f"Is '{shorten(unclear)}' {first} or {second}?"
        way = int(answers.choose("dates", question, choices, likely=likely) == MONTH_FIRST)
    return {text: day for text, both in found.items() if (day := both[way])}


def _a_week_apart(days: set[dt.date]) -> bool:
    numbers = {day.toordinal() for day in days}
    return len({day % 7 for day in numbers}) == 1 and any(day + 7 in numbers for day in numbers)


def are_months(days: set[dt.date]) -> bool:
    """Whether there are several, and all are the same day of their months, or the last."""
    ends = all(day == month_end(day.year, day.month) for day in days)
    return len(days) > 1 and (ends or len({day.day for day in days}) == 1)


def month_end(year: int, month: int) -> dt.date:
    """The last day of a month."""
    return dt.date(year, month, calendar.monthrange(year, month)[1])
