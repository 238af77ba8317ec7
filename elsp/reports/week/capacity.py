"""What is said about the weeks that are short of time."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Sequence

from elsp.analysis.week.capacity import Capacity
from elsp.model.calendar import Span
from elsp.model.moments import day_text
from elsp.model.units import count_text, number
from elsp.reports.rows import Rows

_MOST_WEEKS_NAMED = 4  # the chart and its table have the rest


def _hours(hours: float) -> str:
    return count_text(max(1, round(hours)), "hour")


def _weeks(firsts: Sequence[dt.date]) -> str:
    if len(firsts) == 1:
        return f"the week from {day_text(firsts[0])}"
    if len(firsts) == 2:
        return f"the weeks from {day_text(firsts[0])} and {day_text(firsts[1])}"
    last_day = firsts[-1] + dt.timedelta(days=6)
    return f"{len(firsts)} weeks between {day_text(firsts[0])} and {day_text(last_day)}"


def _shifts_by_week(capacity: Capacity) -> dict[dt.date, list[Span]]:
    """A night shift belongs to the week in which it begins."""
    firsts, found = [week.first for week in capacity.weeks], dict[dt.date, list[Span]]()
    for shift in capacity.shifts:
        first = firsts[max(0, bisect_right(firsts, shift.start.date()) - 1)]
        found.setdefault(first, []).append(shift)
    return found


def shifts_phrase(shifts: Sequence[Span]) -> str:
    """Say how many extra shifts these are, and how long."""
    many = count_text(len(shifts), "extra shift")
    if len(lengths := {shift.hours for shift in shifts}) == 1:
        return f"{many} of {number(length := lengths.pop())} hour{'s' * (length != 1)}"
    return f"{many} of {_hours(sum(shift.hours for shift in shifts))} in all"


def _shifts_text(capacity: Capacity) -> str:
    counts = {first: len(shifts) for first, shifts in _shifts_by_week(capacity).items()}
    where = f" in {_weeks(list(counts))}"
    if 1 < len(counts) <= _MOST_WEEKS_NAMED:
        where = ", ".join(f"{n} in the week from {day_text(day)}" for day, n in counts.items())
        where = f": {where}"
    return shifts_phrase(capacity.shifts) + where


def capacity_text(capacity: Capacity) -> str:
    """Say how many hours are missing, and what would make them up.

    Empty if no week is short of time.
    """
    if not (short := [week for week in capacity.weeks if week.is_short]):
        return ""
    lacking = sum(week.needed - week.available for week in short)
    said = [
        f"With its changeovers, demand needs {_hours(lacking)} more than the line has in "
        f"{_weeks([week.first for week in short])}."
    ]
    if (ahead := sum(week.ahead for week in capacity.weeks)) >= 1:
        said.append(f"{_hours(ahead)} can be built ahead.")
    if capacity.shifts and capacity.tried:
        said.append(f"The advice on what to do includes {_shifts_text(capacity)}.")
    elif capacity.shifts:
        said.append(
            f"{'The rest' if ahead >= 1 else 'That'} takes at least {_shifts_text(capacity)}."
        )
    if capacity.unplaced:
        said.append(f"There is no free time for {_hours(capacity.unplaced)}.")
    return " ".join(said)


def small_lots_text(capacity: Capacity, runs_out: bool) -> str:
    """Warn that lots have shrunk for lack of time.

    Empty unless the schedule meets a lack of hours with far smaller lots than usual.
    """
    if not (small := capacity.small_lots):
        return ""
    cure = " Extra shifts would keep the usual lots."
    effect = "and stock still runs out" if runs_out else "so that nothing runs out"
    return (
        f"The line lacks hours. Lots get ever smaller, {effect}. The week from "
        f"{day_text(small.first)} has {small.runs} runs, of about {small.share:.0%} of the usual "
        f"size.{cure if capacity.shifts and not capacity.unplaced else ''}"
    )


def capacity_rows(capacity: Capacity) -> Rows:
    """The hours needed and available, with a row for each week."""
    shifts = _shifts_by_week(capacity)
    return [
        {
            "Week from": week.first,
            "Missing (hours)": round(week.missing, 1),
            "Extra shifts": len(shifts.get(week.first, ())),
            "Making (hours)": round(week.making, 1),
            "Changeovers (hours)": round(week.changing, 1),
            "Available (hours)": round(week.available, 1),
            "Built ahead (hours)": round(week.ahead, 1),
        }
        for week in capacity.weeks
    ]
