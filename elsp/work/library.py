"""`elsp.schedule`: the dated schedule for a program, from plain values."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from elsp.model.calendar import (
    read_closures,
    read_date,
    read_extra_shifts,
    read_pattern,
    read_start,
)
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan, one_speed_notes
from elsp.model.search import Watcher
from elsp.model.units import number, shorten
from elsp.model.week import Follow, Forecast, Order, WorkingWeek
from elsp.scheduling import make_schedule
from elsp.scheduling.due_runs import WhatRan
from elsp.scheduling.moving_on import When, move_on_with_stock, starting, with_line_state
from elsp.scheduling.problem import followed
from elsp.scheduling.watching import watched
from elsp.work.moving import require_known

Day = dt.date | str


def schedule(
    plan: Plan | None,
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
    orders: Mapping[str, Mapping[Day, float]] | None = None,
    in_progress: float | None = None,
    frozen_days: int = 0,
    follow: Follow = "",
    on_progress: Watcher | None = None,
) -> DatedSchedule:
    """Dated runs on the plan's wheel, from the stock on hand by product, checked by a replay.

    `start` is next Monday unless given, and may have a time: '2027-01-06 12:00'. `forecast` has
    each product's demand by the first date of its week, and `orders` its quantities by due date.
    Shifts are like 'Mon-Fri 06:00-22:00', and extra shifts like '2027-01-09 06:00-14:00'. `closed`
    takes dates, '2027-12-24..2027-12-31' and '2027-01-12 12:00-22:00'. `in_progress` is how much is
    left of the run of `on_line`. `line` has today's figures, if they have changed since the plan.

    `follow` is 'wheel' or 'cost', which makes the cheapest runs for the demand in sight. It is the
    wheel unless every product is made to order or the line is overloaded. The cost needs no wheel,
    so `plan` may then be None, with the `line` given. `on_progress` is told how far the search is,
    and may return True to stop it and keep the best runs so far.

    A plan of two speeds is followed in its `fixed` version, and a note says so.

    With `previous`, the wheel and the run in progress go on from that schedule, and its runs stay
    for `frozen_days`. A product that `stock` leaves out has what that schedule should have left.
    The calendar, forecast and orders are still those given here. Raises InputError for bad input.
    """
    if not (line := line or (plan.line if plan else None)):
        raise InputError("A schedule needs a plan, or else line= with follow='cost'.")
    line = _with_shifts(line, _joined(shifts), _joined(stops))
    require_known(
        line.with_launches(), [*stock, *(forecast or ()), *(orders or ()), *filter(None, [on_line])]
    )
    left = None if in_progress is None else _amount(in_progress, "What is left of the run")
    when, ran = _start(start), WhatRan({}, on_line, left)
    if previous:
        week, expected = move_on_with_stock(previous, when, ran)
    else:
        week, expected = with_line_state(starting(WorkingWeek(), when), ran), {}
    days = [closed] if isinstance(closed, Day) else closed
    whole, parts = read_closures(";".join(d if isinstance(d, str) else str(_day(d)) for d in days))
    count = {
        name: None if value is None else _amount(value, f"The stock of {shorten(name)}")
        for name, value in stock.items()
    }
    week = replace(
        week,
        weeks=_whole(weeks, "The number of weeks"),
        frozen_days=_whole(frozen_days, "The number of frozen days"),
        follow=follow,
        closed=whole,
        closed_hours=parts,
        extra_shifts=read_extra_shifts(_joined(extra_shifts)),
        forecast=tuple(Forecast(*each) for each in _by_date(forecast or {}, "The forecast")),
        orders=tuple(Order(*each) for each in _by_date(orders or {}, "The order")),
    )
    if not plan and followed(line, week) == "wheel":
        raise InputError("There is no wheel to follow. Give a plan, or follow='cost'.")
    with watched(on_progress):
        made = make_schedule(plan and plan.dated, week, expected | count, line)
    said = one_speed_notes(plan.rates, plan.dated, plan.line) if plan else ()
    return replace(made, notes=(*said, *made.notes))


def _start(start: Day | None) -> When:
    """A time of midnight is how pandas writes a plain date, so it means the day's first shift."""
    if isinstance(start, dt.datetime) and start.time() != dt.time():
        start = f"{start:%Y-%m-%d %H:%M}"
    if not (start and isinstance(start, str)):
        return _day(start) if start else WorkingWeek().first_day
    return read_start(start)


def _by_date(
    figures: Mapping[str, Mapping[Day, float]], what: str
) -> Iterator[tuple[str, dt.date, float]]:
    """Each product, date and quantity."""
    for product, by_day in figures.items():
        label = f"{what} for {shorten(str(product))}"
        if not hasattr(by_day, "items"):
            raise InputError(f"{label} has no date. Give it like {{'2027-01-04': 500}}.")
        for day, quantity in by_day.items():
            yield product, _day(day), _amount(quantity, label)


def _whole(value: float, label: str) -> int:
    if not _amount(value, label).is_integer():
        raise InputError(f"{label} is {value}. Give a whole number.")
    return int(float(value))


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
