"""The planner's weekly work, as it is saved: the horizon, the forecast, edits, and last week."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from elsp.model import ceilings
from elsp.model.calendar import DAY, FIRST_YEAR, LAST_YEAR, Span, Weekly, WorkPattern
from elsp.model.ceilings import require_within
from elsp.model.errors import Fault, InputError
from elsp.model.units import Units, number, shorten

Reason = Literal[
    "on the wheel",
    "pulled forward",
    "delayed",
    "extra run",
    "built ahead",
    "bridge",
    "frozen",
    "carried over",
]


@dataclass(frozen=True)
class DatedRun:
    """A changeover from the product `after`, then production. Both pause while the line is shut.

    `rate` is per hour, and `outlasts` says that some of the lot will pass its shelf life. A bridge
    is made only to get round a forbidden changeover. `beat` is the time on the wheel of the group
    of runs that this one is in.
    """

    product: str
    setup_start: dt.datetime
    start: dt.datetime
    end: dt.datetime
    rate: float
    quantity: float
    after: str = ""
    changeover_time: float = 0.0
    changeover_cost: float = 0.0
    stock_before: float = 0.0
    reason: Reason = "on the wheel"
    outlasts: bool = False
    beat: float = 0.0

    @property
    def firm(self) -> bool:
        return self.reason in ("frozen", "carried over")


@dataclass(frozen=True)
class Forecast:
    """A product's demand, or its orders, in the seven days from `week`."""

    product: str
    week: dt.date
    quantity: float

    def __post_init__(self) -> None:
        label = f"The forecast for {shorten(self.product)} in the week of {self.week}"
        require_within(label, self.quantity, 0, int(ceilings.LARGEST_NUMBER))


@dataclass(frozen=True)
class FirmRun:
    """A run that the planner has frozen or edited. Production begins at `start`.

    If it has `begun`, it is what was left of a run when the date was moved on.
    """

    product: str
    start: dt.datetime
    quantity: float
    rate: float
    begun: bool = False

    def __post_init__(self) -> None:
        for name, value in (("quantity", self.quantity), ("speed", self.rate)):
            label = f"The {name} of the frozen run of {shorten(self.product)}"
            require_within(label, value, ceilings.SMALLEST_NUMBER, int(ceilings.LARGEST_NUMBER))
        Span(self.start, self.start)  # which refuses a time zone


@dataclass(frozen=True)
class Hold:
    """Until then the product has only its firm runs, so that an edit is not simply made up for."""

    product: str
    until: dt.datetime
    edited: dt.datetime | None = None  # the run that was changed: once that is past, the hold ends

    def __post_init__(self) -> None:
        Span(self.until, self.until)


@dataclass(frozen=True)
class Issue:
    """A schedule as it stood, for the next one to go on from.

    `wheel` and `count` are digests of its wheel and of its stock count. `position` is the share of
    a cycle that the wheel had turned at `start`. `runs` goes on past `end`, as far as was planned.
    """

    start: dt.date
    end: dt.date
    wheel: str
    count: str
    position: float
    runs: tuple[DatedRun, ...]


@dataclass(frozen=True)
class Expected:
    """What the last schedule should have left of a product on `day`.

    It stands in for a count, for as long as the table still has the old figure, `counted`.
    """

    product: str
    day: dt.date
    counted: float
    quantity: float


@dataclass(frozen=True)
class WorkingWeek:
    """No `start` means next Monday, and no `days` the line's working days from Monday on.

    For a table with no units, `weeks` counts cycles. `first_run` is where in the cycle to begin.
    The fields after it are for the schedule from stock: `issued` is the one last handed over or
    edited, and `previous` the one that was in force when the date was moved on. `not_recounted` has
    the products that the last count left out, each with its older figure.
    """

    start: dt.date | None = None
    days: tuple[int, ...] | None = None
    day_start: dt.time = dt.time(6)
    closed: tuple[dt.date, ...] = ()
    weeks: int = 4
    first_run: int = 0
    extra_shifts: tuple[Span, ...] = ()
    on_line: str = ""
    forecast: tuple[Forecast, ...] = ()
    firm: tuple[FirmRun, ...] = ()
    holds: tuple[Hold, ...] = ()
    issued: Issue | None = None
    previous: Issue | None = None
    not_recounted: tuple[tuple[str, float], ...] = ()
    expected: tuple[Expected, ...] = ()

    def __post_init__(self) -> None:
        require_within("The number of weeks", self.weeks, 1, ceilings.RUN_LIST_WEEKS)
        require_within("The first run", self.first_run, 0, ceilings.RUNS_IN_CYCLE)
        for day in self.days or ():
            require_within("A day of the week", day, 0, 6)
        if self.start and not FIRST_YEAR <= self.start.year <= LAST_YEAR:
            raise InputError(
                f"The start date is {self.start}. "
                f"Give one from the year {FIRST_YEAR} to {LAST_YEAR}."
            )
        if self.day_start.tzinfo:
            raise InputError("Give the daily start as the plant's clock time, with no time zone.")
        for shift in self.extra_shifts:
            require_within(
                f"The extra shift of {shift.start:%Y-%m-%d}, in hours,", shift.hours, 0, 24
            )

    @property
    def first_day(self) -> dt.date:
        today = dt.date.today()
        return self.start or today + dt.timedelta(7 - today.weekday())

    def standing_in(self, count: Mapping[str, float | None]) -> dict[str, float]:
        """The expected stock of the products that have not been counted for this start."""
        return {
            each.product: each.quantity
            for each in self.expected
            if self.previous and each.day == self.start and count.get(each.product) == each.counted
        }

    def working_days(self, units: Units) -> tuple[int, ...]:
        if self.days is not None:
            return tuple(sorted(set(self.days)))
        return tuple(range(math.ceil(units.days_per_week or 0)))

    def pattern(self, units: Units) -> WorkPattern:
        """The line's shifts. Without any, its hours are spread evenly over the working days."""
        if units.pattern:
            return units.pattern
        days, hours = self.working_days(units), units.hours_per_week or 0
        if not days:
            message = "Choose the working days, so that the runs can be given dates."
            raise InputError(Fault(message, "--days-per-week D or --working-days Mon,Tue,…"))
        length = hours / len(days)
        if not 0.25 <= length <= 24:
            raise InputError(
                f"{number(hours)} hours a week in {len(days)} working days is {number(length)} "
                "hours a day. Change the days or the hours."
            )
        clock = self.day_start
        opens = [day * DAY + clock.hour * 3600 + clock.minute * 60 + clock.second for day in days]
        return WorkPattern(tuple(Weekly(start, start + length * 3600) for start in opens))
