"""One machine's week: the calendar, the demand, the planner's edits, and the last schedule.

A saved file can be edited by hand, so each value here checks itself when it is made.
"""

import datetime as dt
import math
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from elsp.model import ceilings
from elsp.model.calendar import (
    DAY,
    FIRST_YEAR,
    LAST_YEAR,
    Span,
    Weekly,
    WorkPattern,
    require_plain_times,
)
from elsp.model.ceilings import require_within
from elsp.model.errors import Fault, InputError
from elsp.model.timeline import Timeline
from elsp.model.units import Units, number, shorten

MOST_FROZEN_DAYS = 91
PAST_DUE = "Past due"  # the number of the order that such a column of a forecast gives
_LARGEST = int(ceilings.LARGEST_NUMBER)
# A wheel of one hour turns about this often in a century.
_MOST_CYCLES = 1_000_000

Follow = Literal["", "wheel", "cost"]
Reason = Literal[
    "on the wheel",
    "when needed",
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
    """One run of a schedule: a changeover from the product `after`, then production.

    Both pause while the line is shut.

    `rate` is per hour, and `outlasts` says that some of the lot will pass its shelf life. A bridge
    is made only to get round a forbidden changeover. `beat` is where on the wheel the run belongs,
    in cycles turned. `number` is its production order's, and stays with it from week to week.
    `clean_time` is how much of the changeover is a clean that has fallen due, and `running` the
    hours that the line has run since its last clean when the run ends. A run that comes
    `after_clean` follows a weekly clean, and has no changeover but for its start-up loss.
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
    number: str = ""
    clean_time: float = 0.0
    running: float = 0.0
    after_clean: bool = False

    @property
    def firm(self) -> bool:
        return self.reason in ("frozen", "carried over")

    @property
    def off_wheel(self) -> bool:
        return self.reason in ("pulled forward", "delayed", "extra run", "bridge")


@dataclass(frozen=True)
class Forecast:
    """A product's demand in the seven days from `week`."""

    product: str
    week: dt.date
    quantity: float

    def __post_init__(self) -> None:
        label = f"The forecast for {shorten(self.product)} in the week of {self.week}"
        require_within(label, self.quantity, 0, _LARGEST)
        require_plain_times("A week of the forecast", self.week)


@dataclass(frozen=True)
class Order:
    """A customer's open order. It uses up its week's demand, or comes on top if it is `extra`."""

    product: str
    due: dt.date
    quantity: float
    number: str = ""
    extra: bool = False

    def __post_init__(self) -> None:
        if 0 <= self.quantity <= _LARGEST and FIRST_YEAR <= self.due.year <= LAST_YEAR:
            return  # at once, since a file may have 200,000
        label = f"The order for {shorten(self.product)} due on {self.due}"
        require_within(label, self.quantity, 0, _LARGEST)
        require_plain_times("An order's due date", self.due)


@dataclass(frozen=True)
class Batch:
    """A part of the counted stock, which can be used up to and on the day that it `expires`."""

    product: str
    quantity: float
    expires: dt.date
    label: str = ""

    def __post_init__(self) -> None:
        require_within(f"A batch of {shorten(self.product)}", self.quantity, 0, _LARGEST)


@dataclass(frozen=True)
class FirmRun:
    """A run that the planner has frozen, edited or added. Production begins at `start`.

    If it has `begun`, it is what was left of a run when the date was moved on.
    """

    product: str
    start: dt.datetime
    quantity: float
    rate: float
    begun: bool = False
    number: str = ""

    def __post_init__(self) -> None:
        for name, value in (("quantity", self.quantity), ("speed", self.rate)):
            label = f"The {name} of the frozen run of {shorten(self.product)}"
            require_within(label, value, ceilings.SMALLEST_NUMBER, _LARGEST)
        require_plain_times("The start of a frozen run", self.start)


@dataclass(frozen=True)
class Hold:
    """A time after an edit in which a product gets no new run.

    Until then the product has only its firm runs, so that an edit is not simply made up for.
    """

    product: str
    until: dt.datetime
    edited: dt.datetime | None = None  # the run that was changed: once that is past, the hold ends

    def __post_init__(self) -> None:
        require_plain_times("The time of an edited run", self.until, self.edited)


@dataclass(frozen=True)
class Skipped:
    """A turn of the wheel that the product does not need."""

    product: str
    when: dt.datetime


@dataclass(frozen=True)
class Premises:
    """What a schedule was made for, so that the next one can tell whether anything has changed.

    `settings` is a digest of the line, the wheel and what is followed. `closing` has each product's
    stock at `sight`, which is as far as the runs are sound. `spells` has the product, end and depth
    of each dip or shortage until then, and each overflow of the warehouse with no product. `holds`
    are the edits that kept a product from being made. `frozen` has the number and start of each run
    that the `frozen_days` held, from before a closure or another run put it back.
    """

    settings: str
    sight: dt.datetime
    closures: tuple[Span, ...]
    extra_shifts: tuple[Span, ...]
    closing: tuple[tuple[str, float], ...]
    spells: tuple[tuple[str, dt.datetime, float], ...]
    holds: tuple[Hold, ...] = ()
    frozen_days: int = 0
    frozen: tuple[tuple[str, dt.datetime], ...] = ()

    def __post_init__(self) -> None:
        spans = (
            edge for span in (*self.closures, *self.extra_shifts) for edge in (span.start, span.end)
        )
        ends = (*(until for _, until, _ in self.spells), *(start for _, start in self.frozen))
        require_plain_times("A time in the last schedule", self.sight, *spans, *ends)


def _moment(day: dt.date, time: dt.time | None) -> dt.datetime:
    """A start as a moment. A day with no time begins at midnight."""
    return dt.datetime.combine(day, time or dt.time())


@dataclass(frozen=True)
class Issue:
    """A schedule as it stood, with all of its runs: they go on past `end`, as far as was planned.

    `wheel` is a digest of its wheel, and `basis` one of all the facts and settings that it was made
    from. `position` is how many cycles the wheel had turned at the start. `last_numbers` has the
    highest order number of each series that was used by then. `missed` has the numbers of the runs
    that should have begun by the next start, and did not. Once it is `released`, its runs only lend
    their numbers.
    """

    start: dt.date
    end: dt.date
    wheel: str
    position: float
    runs: tuple[DatedRun, ...]
    start_time: dt.time | None = None
    basis: str = ""
    last_numbers: tuple[str, ...] = ()
    missed: tuple[str, ...] = ()
    released: bool = False
    skipped: tuple[Skipped, ...] = ()
    short_by_freezing: tuple[str, ...] = ()
    uncounted: tuple[str, ...] = ()
    premises: Premises | None = None

    def __post_init__(self) -> None:
        label = "A time in the last schedule"
        require_plain_times(label, self.start, self.end, self.start_time)
        require_within("The wheel's position", self.position, -_MOST_CYCLES, _MOST_CYCLES)
        for run in self.runs:
            require_plain_times(label, run.setup_start, run.start, run.end)
            figures = (run.stock_before, run.beat, run.changeover_time, run.changeover_cost)
            if not (
                run.setup_start <= run.start <= run.end
                and min(run.rate, run.quantity) >= ceilings.SMALLEST_NUMBER
                and all(abs(each) <= _LARGEST**2 for each in (run.rate, run.quantity, *figures))
            ):
                raise InputError(
                    f"The last schedule's run of {shorten(run.product)} at {run.start} has times "
                    "out of order or a figure out of range. Open an unedited copy of the file."
                )

    @property
    def now(self) -> dt.datetime:
        return _moment(self.start, self.start_time)

    def reaches(self, day: dt.date) -> bool:
        """Whether its runs are sound until that day begins."""
        return day <= (max(self.end, self.premises.sight.date()) if self.premises else self.end)

    def still_to_begin(self, now: dt.datetime) -> list[DatedRun]:
        return [run for run in self.runs if run.setup_start >= now or run.number in self.missed]


@dataclass(frozen=True, kw_only=True)
class MachineWeek:
    """What is one machine's own in a week: its usual days, what is on it, and the planner's edits.

    No `days` means the line's working days from Monday on. `first_run` is where in the cycle to
    begin. `follow` is the wheel or the cost, and blank leaves that to the line.

    `in_progress` is how much is left of the run of `on_line`; None leaves that as the last schedule
    had it. The last schedule's runs that begin within `frozen_days` of the start stay as they were.
    `dropped` has the runs that the planner took out.

    `issued` is the schedule as it stood at the last edit. `previous` is the one that was on screen
    when the date moved on, if none had been handed over. Of one that was, the runs with the
    `missed` numbers have not begun. The hand-overs up to the serial `void` were not worked to.
    """

    days: tuple[int, ...] | None = None
    day_start: dt.time = dt.time(6)
    first_run: int = 0
    follow: Follow = ""
    frozen_days: int = 0
    extra_shifts: tuple[Span, ...] = ()
    on_line: str = ""
    in_progress: float | None = None
    firm: tuple[FirmRun, ...] = ()
    holds: tuple[Hold, ...] = ()
    dropped: tuple[FirmRun, ...] = ()
    issued: Issue | None = None
    previous: Issue | None = None
    missed: tuple[str, ...] = ()
    void: int = 0

    def __post_init__(self) -> None:
        require_within("The first run", self.first_run, 0, ceilings.RUNS_IN_CYCLE)
        require_within("The number of frozen days", self.frozen_days, 0, MOST_FROZEN_DAYS)
        require_within("What is left of the run in progress", self.in_progress or 0, 0, _LARGEST)
        if self.follow not in get_args(Follow):
            said = shorten(str(self.follow))
            raise InputError(f"A schedule cannot follow '{said}'. Give 'wheel' or 'cost'.")
        for day in self.days or ():
            require_within("A day of the week", day, 0, 6)
        require_plain_times("The daily start", self.day_start)
        _require_spans("extra shift", self.extra_shifts, longest=24)

    def by_name(self) -> dict[str, Any]:
        """The fields of a `MachineWeek`, and none of those that a `WorkingWeek` adds."""
        return {each.name: getattr(self, each.name) for each in fields(MachineWeek)}


def _require_spans(kind: str, spans: tuple[Span, ...], longest: int) -> None:
    for span in spans:
        require_plain_times(f"The date of the {kind}", span.start, span.end)
        require_within(f"The {kind} of {span.start:%Y-%m-%d}, in hours,", span.hours, 0, longest)


@dataclass(frozen=True)
class WorkingWeek(MachineWeek):
    """All that one machine's schedule is made from, but for its line, its wheel and its stock.

    No `start` means next Monday, and no `start_time` the first shift that begins on that day. For a
    table with no units, `weeks` counts cycles. `closed` has whole days, and `closed_hours` parts of
    days. Entries for other machines' products are ignored. Here `issued` and `previous` may also
    be the schedule that was handed over.

    `shipped` has the orders that have left, and have used up their week's demand. `arrivals` are
    runs of this line's products on other machines, or with a quantity below 0, its own runs for
    another machine's share. `guests` are products that are here only for their frozen runs, whose
    output leaves at once. New order numbers have the machine's `letter`, and come after the
    `last_numbers`.
    """

    start: dt.date | None = None
    start_time: dt.time | None = None
    weeks: int = 4
    closed: tuple[dt.date, ...] = ()
    closed_hours: tuple[Span, ...] = ()
    forecast: tuple[Forecast, ...] = ()
    orders: tuple[Order, ...] = ()
    shipped: tuple[Order, ...] = ()
    batches: tuple[Batch, ...] = ()
    arrivals: tuple[DatedRun, ...] = ()
    guests: tuple[str, ...] = ()
    letter: str = ""
    last_numbers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        require_within("The number of weeks", self.weeks, 1, ceilings.RUN_LIST_WEEKS)
        require_plain_times("The start date", self.start, self.start_time)
        require_plain_times("A closed date", *self.closed)
        _require_spans("closure", self.closed_hours, longest=366 * 24)

    @property
    def first_day(self) -> dt.date:
        today = dt.date.today()
        return self.start or today + dt.timedelta(7 - today.weekday())

    @property
    def now(self) -> dt.datetime:
        return _moment(self.first_day, self.start_time)

    @property
    def end_day(self) -> dt.date:
        return self.first_day + dt.timedelta(weeks=self.weeks)

    @property
    def last_schedule(self) -> Issue | None:
        """The latest one that has not been released."""
        return next((one for one in (self.issued, self.previous) if one and not one.released), None)

    def timeline(self, units: Units) -> Timeline:
        return Timeline(
            self.pattern(units),
            self.first_day,
            self.closed,
            self.extra_shifts,
            self.start_time,
            self.closed_hours,
        )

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
