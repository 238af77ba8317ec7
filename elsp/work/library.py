"""`elsp.schedule`: the dated schedule for a program, from plain values."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from elsp.model.calendar import read_closed, read_date, read_extra_shifts, read_pattern
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.units import listing, number, shorten
from elsp.model.week import Forecast, WorkingWeek
from elsp.scheduling import make_schedule
from elsp.scheduling.edits import move_on

Day = dt.date | str


def schedule(
    plan: Plan,
    stock: Mapping[str, float | None],
    *,
    start: Day | None = None,
    weeks: int = 4,
    on_line: str | None = None,
    forecast: Mapping[str, Mapping[Day, float]] | None = None,
    shifts: str | Iterable[str] = (),
    stops: str | Iterable[str] = (),
    closed: Day | Iterable[Day] = (),
    extra_shifts: str | Iterable[str] = (),
    line: Line | None = None,
    previous: DatedSchedule | None = None,
) -> DatedSchedule:
    """Dated runs on the plan's wheel, from the stock on hand by product, checked by a replay.

    `start` is next Monday unless given. `forecast` has each product's demand by the first date of
    its week. Shifts are like 'Mon-Fri 06:00-22:00', extra shifts like '2027-01-09 06:00-14:00', and
    a closed range like '2027-12-24..2027-12-31'. `line` has today's figures, if they have changed
    since the plan. With `previous`, the wheel and the run in progress go on from that schedule;
    the calendar and the forecast are still those given here. Raises InputError for bad input.
    """
    line = _with_shifts(line or plan.line, _joined(shifts), _joined(stops))
    require_known(line, [*stock, *(forecast or ()), *filter(None, [on_line])])
    first_day = WorkingWeek(_day(start) if start else None).first_day
    week = move_on(previous, first_day) if previous else WorkingWeek(first_day)
    days = [closed] if isinstance(closed, Day) else closed
    entries = [
        Forecast(product, _day(day), _amount(quantity, f"The forecast for {shorten(product)}"))
        for product, by_week in (forecast or {}).items()
        for day, quantity in by_week.items()
    ]
    if not _amount(weeks, "The number of weeks").is_integer():
        raise InputError(f"The number of weeks is {weeks}. Give a whole number.")
    week = replace(
        week,
        weeks=int(weeks),
        on_line=week.on_line if on_line is None else on_line,
        closed=read_closed(" ".join(d if isinstance(d, str) else str(_day(d)) for d in days)),
        extra_shifts=read_extra_shifts(_joined(extra_shifts)),
        forecast=tuple(entries),
    )
    count = {
        name: None if value is None else _amount(value, f"The stock of {shorten(name)}")
        for name, value in stock.items()
    }
    return make_schedule(plan, week, count, line)


def require_known(line: Line, names: Iterable[str]) -> None:
    faults = []
    for name in dict.fromkeys(name for name in names if name not in line.index):
        near = get_close_matches(str(name), line.names, 3) or line.names
        choices = listing([f"'{shorten(other)}'" for other in near])
        faults.append(f"There is no product '{shorten(str(name))}'. The line has {choices}.")
    if faults:
        raise InputError(*faults)


def _joined(texts: str | Iterable[str]) -> str:
    return texts if isinstance(texts, str) else ";".join(texts)


def _day(day: Day) -> dt.date:
    return read_date(f"{day:%Y-%m-%d}" if isinstance(day, dt.date) else str(day))


def _amount(value: float, label: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{label} is '{shorten(str(value))}'. Give a number.") from None


def _with_shifts(line: Line, shifts: str, stops: str) -> Line:
    pattern, hours = read_pattern(shifts, stops), line.units.hours_per_week
    if not hours:
        return line  # which the engine refuses, with the reason
    if not (pattern or line.units.pattern or line.units.days_per_week):
        raise InputError("Give the shifts, such as shifts='Mon-Fri 06:00-22:00', to date the runs.")
    if pattern and not math.isclose(pattern.hours_per_week, hours):
        raise InputError(
            f"These shifts are {number(pattern.hours_per_week)} hours a week, and the line's "
            f"figures are for {number(hours)}. Give the shifts to read_line, and pass that line."
        )
    return replace(line, units=replace(line.units, pattern=pattern)) if pattern else line
