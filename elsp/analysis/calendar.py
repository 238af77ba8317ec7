"""The working week: from hours of line time to dates and clock times."""

import datetime as dt
import math
from dataclasses import dataclass

from elsp.model import ceilings
from elsp.model.ceilings import require_within
from elsp.model.errors import Fault, InputError
from elsp.model.units import Units, number

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_SECOND = 1 / 3600


@dataclass(frozen=True)
class WorkingWeek:
    """No `start` means next Monday, and no `days` the line's working days from Monday on.

    For a table with no units, `weeks` counts cycles. `first_run` is where in the cycle to begin.
    """

    start: dt.date | None = None
    days: tuple[int, ...] | None = None
    day_start: dt.time = dt.time(6)
    closed: tuple[dt.date, ...] = ()
    weeks: int = 4
    first_run: int = 0

    def __post_init__(self) -> None:
        require_within("The number of weeks", self.weeks, 1, ceilings.RUN_LIST_WEEKS)
        require_within("The first run", self.first_run, 0, ceilings.RUNS_IN_CYCLE)
        for day in self.days or ():
            require_within("A day of the week", day, 0, 6)
        if self.start and not 1901 <= self.start.year <= 9000:
            raise InputError(
                f"The start date is {self.start}. Give one from the year 1901 to 9000."
            )
        if self.day_start.tzinfo:
            raise InputError("Give the daily start as the plant's clock time, with no time zone.")

    @property
    def first_day(self) -> dt.date:
        today = dt.date.today()
        return self.start or today + dt.timedelta(7 - today.weekday())

    def working_days(self, units: Units) -> tuple[int, ...]:
        if self.days is not None:
            return tuple(sorted(set(self.days)))
        return tuple(range(math.ceil(units.days_per_week or 0)))


def read_dates(text: str) -> tuple[dt.date, ...]:
    """Only year-month-day, as 01/02 is a different day in different countries."""
    dates = []
    for word in text.replace(",", " ").replace(";", " ").split():
        try:
            dates.append(dt.date.fromisoformat(word))
        except ValueError:
            raise InputError(f"'{word[:40]}' is not a date. Write it like 2027-01-31.") from None
    return tuple(sorted(set(dates)))


class Calendar:
    """The week's hours are spread evenly over its working days. Clock changes are ignored."""

    def __init__(self, week: WorkingWeek, units: Units) -> None:
        self.week, self.weekdays = week, week.working_days(units)
        if not self.weekdays:
            message = "Choose the working days, so that the runs can be given dates."
            raise InputError(Fault(message, "--days-per-week D or --working-days Mon,Tue,…"))
        self.day_length = (units.hours_per_week or 0) / len(self.weekdays)
        if not 0.25 <= self.day_length <= 24:
            raise InputError(
                f"{number(units.hours_per_week or 0)} hours a week in {len(self.weekdays)} working "
                f"days is {number(self.day_length)} hours a day. Change the days or the hours."
            )
        self._opens: list[dt.datetime] = []
        self._next = week.first_day
        end = week.first_day + dt.timedelta(weeks=week.weeks)
        days = 0
        while self._opening(days).date() < end:
            days += 1
        self.hours = days * self.day_length
        self.closed_days = len(self.weekdays) * week.weeks - days

    def _opening(self, day: int) -> dt.datetime:
        if day > 20_000:
            raise InputError("A run would last for decades. Check the units of the table.")
        while len(self._opens) <= day:
            if self._next.weekday() in self.weekdays and self._next not in self.week.closed:
                self._opens.append(dt.datetime.combine(self._next, self.week.day_start))
            self._next += dt.timedelta(1)
        return self._opens[day]

    def _clock(self, day: int, hours: float) -> dt.datetime:
        seconds = max(0, round((hours - day * self.day_length) * 3600))
        return self._opening(day) + dt.timedelta(seconds=seconds)

    def moment(self, hours: float, ending: bool = False) -> dt.datetime:
        """Between two days, an ending belongs to the evening and a beginning to the morning."""
        return self.stretches(max(0, hours - 2 * _SECOND * ending), hours)[-1][1]

    def stretches(self, start: float, end: float) -> list[tuple[dt.datetime, dt.datetime]]:
        """The span, cut where the line closes. What ends as a day closes stays in that day."""
        first = int((start + _SECOND / 2) // self.day_length)
        last = max(first, int((end - _SECOND / 2) // self.day_length))
        pieces: list[tuple[dt.datetime, dt.datetime]] = []
        for day in range(first, last + 1):
            begins = self._clock(day, max(start, day * self.day_length))
            if pieces and pieces[-1][1] == begins:  # round-the-clock days join up
                begins = pieces.pop()[0]
            pieces.append((begins, self._clock(day, min(end, (day + 1) * self.day_length))))
        return pieces
