"""Shifts, weekly stops, closed dates and extra shifts, from and to the text that is typed."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

from elsp.model.errors import Fault, InputError

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAY = 24 * 3600
WEEK = 7 * DAY
FIRST_YEAR, LAST_YEAR = 1901, 9000
_LONGEST_CLOSURE_DAYS = 366
_SAMPLE_STEP = 3600  # seconds between the moments that a mean over the week is taken from

_TO = r"\s*(?:-|–|—|\.\.|\bto\b)\s*"
_CLOCK = r"(\d{1,2}(?:[:.]\d\d)?)"
_DAILY = re.compile(rf"(\D+?)\s*{_CLOCK}{_TO}{_CLOCK}")
_UNBROKEN = re.compile(rf"([a-z]+)\s*{_CLOCK}{_TO}([a-z]+)\s*{_CLOCK}")
_DATED = re.compile(rf"(?:[a-z]+\s+)?(\d{{4}}-\d\d-\d\d)\s+{_CLOCK}{_TO}{_CLOCK}")
_DATE = r"\d{4}-\d\d-\d\d"
_START = re.compile(rf"({_DATE})[ t]{_CLOCK}(?::00)?")
_PART_CLOSED = re.compile(rf"({_DATE})[ t]{_CLOCK}{_TO}(?:({_DATE})[ t])?{_CLOCK}(?![\d:-])")


def require_plain_times(label: str, *values: dt.date | dt.time | None) -> None:
    """Refuse a time zone, and a year so far off that dates could not be counted from it."""
    for value in values:
        if getattr(value, "tzinfo", None):
            raise InputError(f"{label} is {value}. Give the plant's clock time, with no time zone.")
        if isinstance(value, dt.date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise InputError(
                f"{label} is {value}. Give one from the year {FIRST_YEAR} to {LAST_YEAR}."
            )


@dataclass(frozen=True, order=True)
class Span:
    """A stretch of the plant's clock time, such as a closure or an extra shift."""

    start: dt.datetime
    end: dt.datetime

    def __post_init__(self) -> None:
        if self.start.tzinfo or self.end.tzinfo:
            raise InputError("Give times as the plant's clock time, with no time zone.")

    @property
    def hours(self) -> float:
        return (self.end - self.start).total_seconds() / 3600


@dataclass(frozen=True, order=True)
class Weekly:
    """Something that happens every week, in seconds from Monday 00:00. It may end in the next."""

    start: float
    end: float

    @property
    def weekday(self) -> int:
        return int(self.start // DAY)


@dataclass(frozen=True)
class WorkPattern:
    """The usual week. A shift belongs to the day on which it begins.

    A run pauses for one of the `stops`. None reaches across one of the `cleans`, in which the line
    is also set up for whatever follows.
    """

    shifts: tuple[Weekly, ...]
    stops: tuple[Weekly, ...] = ()
    cleans: tuple[Weekly, ...] = ()

    @property
    def pauses(self) -> tuple[Weekly, ...]:
        """The stops and the cleans: all that is taken out of the shifts."""
        return tuple(sorted({*self.stops, *self.cleans}))

    @cached_property
    def worked(self) -> tuple[tuple[Weekly, Weekly], ...]:
        """Each worked stretch with its shift. Where shifts overlap, the earlier has the time."""
        shifts = sorted(set(self.shifts))
        stops = [
            (stop.start + shift, stop.end + shift)
            for stop in self.pauses
            for shift in (-WEEK, 0, WEEK)
        ]
        taken = max(shift.end for shift in shifts) - WEEK
        found = []
        for shift in shifts:
            pieces = without(max(shift.start, taken), shift.end, stops)
            found += [(Weekly(*piece), shift) for piece in pieces]
            taken = max(taken, shift.end)
        return tuple(found)

    @property
    def hours_per_week(self) -> float:
        return sum(piece.end - piece.start for piece, _ in self.worked) / 3600

    @lru_cache(maxsize=256)  # noqa: B019
    def hours_worked_within(self, weeks: float, busy_share: float) -> float:
        """The working hours in so many weeks of calendar time, on average.

        They begin in the first `busy_share` of the working week, which follows its last clean.
        """
        origin = self.cleans[-1].end if self.cleans else 0.0
        pieces = sorted(((p.start - origin) % WEEK, p.end - p.start) for p, _ in self.worked)
        week = sum(length for _, length in pieces)

        def worked_by(moment: float) -> float:
            whole, rest = divmod(moment, WEEK)
            return whole * week + sum(min(max(rest - at, 0), length) for at, length in pieces)

        waits, before = list[float](), 0.0
        for at, length in pieces:
            for offset in range(_SAMPLE_STEP // 2, int(length), _SAMPLE_STEP):
                if not waits or before + offset <= busy_share * week:
                    waits.append(worked_by(at + offset + weeks * WEEK) - before - offset)
            before += length
        return (sum(waits) / len(waits) if waits else weeks * week) / 3600

    @property
    def days_per_week(self) -> int:
        return len({shift.weekday for _, shift in self.worked})


def without(
    start: float, end: float, gaps: Iterable[tuple[float, float]]
) -> Iterator[tuple[float, float]]:
    """What is left from start to end once the gaps are cut out."""
    for gap_start, gap_end in sorted(gaps):
        if start < min(gap_start, end):
            yield start, min(gap_start, end)
        start = max(start, gap_end)
    if start < end:
        yield start, end


def read_pattern(shifts: str, stops: str = "", cleans: str = "") -> WorkPattern | None:
    """Read the usual week from entries like 'Mon-Fri 06:00-22:00'.

    Semicolons or new lines separate them.
    """
    faults: list[Fault] = []
    worked = _weekly(shifts, "shift", "Mon-Fri 06:00-22:00", faults)
    stopped = _weekly(stops, "stop", "Wed 06:00-14:00", faults)
    cleaned = _weekly(cleans, "clean", "Sat 06:00-14:00", faults)
    if (stopped or cleaned) and not worked and not faults:
        kind = "stop" if stopped else "clean"
        message = f"A weekly {kind} is taken out of the shifts, so give the shifts too."
        faults.append(Fault(message, "--shift 'Mon-Fri 06:00-22:00'"))
    if faults:
        raise InputError(*faults)
    pattern = WorkPattern(worked, stopped, cleaned) if worked else None
    if pattern and not pattern.worked:
        kind = "stop" if stopped else "clean"
        message = f"The {kind}s take up all of the shifts. Shorten them."
        raise InputError(Fault(message, f"--{kind}"))
    return pattern


def _entries(text: str) -> list[str]:
    """A comma separates entries only after a time, since 'Mon,Wed' lists days."""
    return [" ".join(e.split()) for e in re.split(r"[;\n]|(?<=\d)\s*,", text) if e.strip()]


def _weekly(text: str, kind: str, example: str, faults: list[Fault]) -> tuple[Weekly, ...]:
    found: list[Weekly] = []
    for entry in _entries(text):
        try:
            found += _weekly_entry(entry.lower())
        except ValueError as error:
            message = f"The {kind} '{entry[:60]}' {error}. Write it like {example}."
            faults.append(Fault(message, f"--{kind}"))
    return tuple(sorted(set(found)))


def _weekly_entry(entry: str) -> list[Weekly]:
    if match := _UNBROKEN.fullmatch(entry):  # 'Mon 06:00 - Sat 06:00' is a shift for each day
        start = _weekday(match[1]) * DAY + _clock(match[2])
        length = (_weekday(match[3]) * DAY + _clock(match[4]) - start) % WEEK or WEEK
        days = [((start + gone) % WEEK, min(DAY, length - gone)) for gone in range(0, length, DAY)]
        return [Weekly(begins, begins + lasts) for begins, lasts in days]
    if match := _DAILY.fullmatch(entry):
        opens, closes = _hours(match[2], match[3])
        return [Weekly(day * DAY + opens, day * DAY + closes) for day in _weekdays(match[1])]
    raise ValueError("needs its days, a start and an end")


def _hours(start: str, end: str) -> tuple[int, int]:
    """An end at or before the start is on the next day."""
    opens, closes = _clock(start), _clock(end)
    if opens == DAY:
        raise ValueError("starts at 24:00, which is 00:00 on the next day")
    return opens, closes + DAY * (closes <= opens)


def _clock(text: str) -> int:
    hours, _, minutes = text.replace(".", ":").partition(":")
    seconds = int(hours) * 3600 + int(minutes or 0) * 60
    if int(minutes or 0) > 59 or seconds > DAY:
        raise ValueError(f"has {text}, which is not a time of day")
    return seconds


def _weekday(word: str) -> int:
    for number, name in enumerate(_DAY_NAMES):
        if len(word) > 1 and name.startswith(word):
            return number
    raise ValueError(f"has '{word[:20]}', which is not one of {', '.join(WEEKDAYS)}")


def _weekdays(text: str) -> Iterator[int]:
    if text in ("daily", "every day"):
        text = "mon-sun"
    for part in re.split(r"[,&+\s]+", re.sub(_TO, "-", text).strip(" ,:")):
        first, _, last = part.partition("-")
        begin, end = _weekday(first), _weekday(last or first)
        yield from ((begin + day) % 7 for day in range((end - begin) % 7 + 1))


def read_date(text: str) -> dt.date:
    """Read a typed date.

    Only year-month-day is taken, as 01/02 is a different day in different countries.
    """
    try:
        date = dt.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"'{text[:40]}' is not a date. Write it like 2027-01-31.") from None
    require_plain_times("The date", date)
    return date


def read_start(text: str) -> dt.date | dt.datetime:
    """Read a start: a date, or a date with a time of day like '2027-01-06 12:00'."""
    text = " ".join(text.split())
    if not re.match(rf"{_DATE}[ Tt]", text):
        return read_date(text)
    try:
        if not (match := _START.fullmatch(text.lower())):
            raise ValueError("is not a date with a time of day")
        return _on(match[1], _clock(match[2]))
    except ValueError as error:
        fix = "Write it like 2027-01-06 12:00, with no time zone."
        raise InputError(f"The start '{text[:60]}' {error}. {fix}") from None


def _on(date: str, seconds: int) -> dt.datetime:
    return dt.datetime.combine(read_date(date), dt.time()) + dt.timedelta(seconds=seconds)


def read_closures(text: str) -> tuple[tuple[dt.date, ...], tuple[Span, ...]]:
    """Read closures as whole days, as `read_closed` takes them, and parts of days.

    A part is like '2027-01-12 12:00-22:00', or '2027-01-12 12:00..2027-01-13 10:00'.
    """
    text, parts = " ".join(text.lower().split()), set()
    for match in _PART_CLOSED.finditer(text):
        first_day, opens, last_day, closes = match.groups()
        try:
            start, end = (_clock(opens), _clock(closes)) if last_day else _hours(opens, closes)
            part = Span(_on(first_day, start), _on(last_day or first_day, end))
            if not 0 < part.hours <= 24 * _LONGEST_CLOSURE_DAYS:
                raise ValueError("must end after it begins, and within a year")
        except ValueError as error:
            fix = "Write it like 2027-01-12 12:00-22:00."
            raise InputError(f"The closure '{match[0]}' {error}. {fix}") from None
        parts.add(part)
    rest = _PART_CLOSED.sub(" ", text)
    if stray := re.search(r"\S*:\S*", rest):
        raise InputError(
            f"The closure at '{stray[0][:40]}' needs a date, a start and an end. "
            "Write it like 2027-01-12 12:00-22:00."
        )
    return read_closed(rest), tuple(sorted(parts))


def closures_text(dates: Iterable[dt.date], parts: Iterable[Span]) -> str:
    """Write closures as text that `read_closures` reads back."""
    texts = [
        f"{part.start:%Y-%m-%d %H:%M}"
        + (f"-{part.end:%H:%M}" if part.hours <= 24 else f"..{part.end:%Y-%m-%d %H:%M}")
        for part in parts
    ]
    return ", ".join(filter(None, [closed_text(dates), *texts]))


def read_closed(text: str) -> tuple[dt.date, ...]:
    """Dates and ranges like 2027-12-24..2028-01-02, separated by commas or spaces."""
    dates: set[dt.date] = set()
    for word in re.sub(r"\s*(\.\.|\bto\b)\s*", "..", re.sub("[,;]", " ", text)).split():
        first, dots, last = word.partition("..")
        if dots and not (first and last):
            raise InputError(f"'{word[:40]}' needs two dates, like 2027-12-24..2028-01-02.")
        begin, end = read_date(first), read_date(last or first)
        if end < begin:
            raise InputError(f"The range {word} ends before it begins. Put the earlier date first.")
        if (end - begin).days > _LONGEST_CLOSURE_DAYS:
            raise InputError(f"The range {word} is longer than a year. Check its dates.")
        dates.update(begin + dt.timedelta(day) for day in range((end - begin).days + 1))
    return tuple(sorted(dates))


def closed_text(dates: Iterable[dt.date]) -> str:
    numbered = enumerate(sorted(set(dates)))
    groups = groupby(numbered, lambda pair: pair[1].toordinal() - pair[0])
    ranges = [[date for _, date in group] for _, group in groups]
    return ", ".join(f"{days[0]}..{days[-1]}" if days[1:] else str(days[0]) for days in ranges)


def read_extra_shifts(text: str) -> tuple[Span, ...]:
    """Read extra shifts from entries like '2027-01-09 06:00-14:00'."""
    found = set()
    for entry in _entries(text):
        try:
            if not (match := _DATED.fullmatch(entry.lower())):
                raise ValueError("needs a date, a start and an end")
            seconds = _hours(match[2], match[3])
        except ValueError as error:
            fix = "Write it like 2027-01-09 06:00-14:00."
            raise InputError(f"The extra shift '{entry[:60]}' {error}. {fix}") from None
        found.add(Span(*(_on(match[1], second) for second in seconds)))
    return tuple(sorted(found))


def extra_shifts_text(spans: Iterable[Span]) -> str:
    """Write extra shifts as text that `read_extra_shifts` reads back."""
    return "; ".join(f"{span.start:%Y-%m-%d %H:%M}-{span.end:%H:%M}" for span in spans)
