"""From a forecast by day, week, month or quarter to one by week."""

import datetime as dt
from collections.abc import Mapping

from elsp.model.errors import InputError
from elsp.model.moments import monday_of
from elsp.model.units import shorten
from elsp.model.week import Forecast, WorkingWeek
from elsp.tables.kinds.catalogue import Catalogue
from elsp.tables.kinds.weeks import WEEK, DateRange
from elsp.tables.sheets.ledger import Ledger

_FINEST_FIRST = ("day", "week", "month", "quarter")


def hours_by_weekday(products: Catalogue, week: WorkingWeek) -> list[float]:
    """Each weekday's working hours, as a share of the usual week."""
    hours = [0.0] * 7
    for piece, shift in week.pattern(products.units).worked:
        hours[shift.weekday % 7] += piece.end - piece.start
    return [each / sum(hours) for each in hours]


def weekly_entries(
    ledger: Ledger,
    products: Catalogue,
    totals: dict[str, dict[DateRange, float]],
    hours: list[float],
    start: dt.date,
) -> list[Forecast]:
    """Turn each product's figures for ranges of dates into a forecast by week."""
    ranges = {each for own in totals.values() for each in own}
    plain = {(each.kind, each.first.weekday()) for each in ranges}
    in_weeks = len(plain) == 1 and plain.pop()[0] == "week"
    long = sorted(each.first for each in ranges if each.kind in ("month", "quarter"))
    ledger.remark("spread", [f"{first:%b %Y}" for first in long])
    ledger.remark("summed by week", [str(s.first) for s in sorted(ranges) if s.kind == "day"])
    entries = []
    for name, own in totals.items():
        if negative := [each for each, amount in own.items() if amount < 0]:
            raise InputError(
                f"The forecast for {shorten(name)} from {negative[0].first} is "
                f"{own[negative[0]]:g}. Give 0 or more."
            )
        by_week: Mapping[dt.date, float] = {each.first: amount for each, amount in own.items()}
        if not in_weeks:
            by_week = _spread(own, hours, products.weekly_demand(name), ranges)
        entries += [
            Forecast(name, day, by_week[day]) for day in sorted(by_week) if day + WEEK > start
        ]
    return entries


def _spread(
    amounts: Mapping[DateRange, float], hours: list[float], usual: float, every: set[DateRange]
) -> dict[dt.date, float]:
    """Each figure over its working hours, and then by week from Monday.

    Where periods overlap, the shorter counts. A day that none covers keeps the `usual` demand,
    unless it lies among the days of a daily forecast.
    """
    by_day: dict[dt.date, float] = {}
    for each in sorted(amounts, key=lambda each: _FINEST_FIRST.index(each.kind)):
        days = [each.first + dt.timedelta(n) for n in range((each.last - each.first).days + 1)]
        whole = sum(hours[day.weekday()] for day in days)
        for day in days:
            share = hours[day.weekday()] / whole if whole else 1 / len(days)
            if share:
                by_day.setdefault(day, amounts[each] * share)
    daily = sorted(each.first for each in every if each.kind == "day")

    def of_day(day: dt.date) -> float:
        among_days = bool(daily) and daily[0] <= day <= daily[-1]
        return by_day.get(day, 0.0 if among_days else usual * hours[day.weekday()])

    return {
        monday: round(sum(of_day(monday + dt.timedelta(n)) for n in range(7)), 6)
        for monday in set(map(monday_of, by_day))
    }
