"""The three clocks of a schedule, and the way from one to another. Clock changes are ignored.

A *moment* is a date and time. *Line hours* count the time that the line is open. *Usual hours*
count the usual week's working time, closed or not: demand and the wheel run on those.
"""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from elsp.model.calendar import DAY, Span, Weekly, WorkPattern
from elsp.model.errors import InputError

_HALF_SECOND = 0.5 / 3600
_MOST_WEEKS = 3_000
_REMEMBERED = 256  # enough for the Mondays of a half-year that is lived again and again


class Shift(NamedTuple):
    """One dated stretch of working time, with the working day that it belongs to."""

    start: dt.datetime
    end: dt.datetime
    day: dt.date
    extra: bool


class Stretch(NamedTuple):
    """Time in which the line is open, or demand runs, or both, with the hours gone before it."""

    start: dt.datetime
    hours: float
    open: bool
    usual: bool
    line_hours: float
    usual_hours: float

    @property
    def end(self) -> dt.datetime:
        return self.start + dt.timedelta(hours=self.hours)


class Timeline:
    """The working time from a start on. It is worked out as far ahead as it is asked about.

    It begins at `start_time` on `first_day`, or with no time at the first shift that begins on
    that day or later. The line is shut for the shifts of `closed` days, and in `closed_hours`.
    """

    def __init__(
        self,
        pattern: WorkPattern,
        first_day: dt.date,
        closed: Iterable[dt.date] = (),
        extra_shifts: Iterable[Span] = (),
        start_time: dt.time | None = None,
        closed_hours: Iterable[Span] = (),
    ) -> None:
        self.pattern, self.first_day, self.closed = pattern, first_day, frozenset(closed)
        self.start_time, self.closed_hours = start_time, sorted(closed_hours)
        self._origin = dt.datetime.combine(first_day, start_time or dt.time())
        self.extra_shifts = sorted(s for s in extra_shifts if self._is_ahead(s.start.date(), s))
        self._gone_on_first_day = self._usual_into_day(first_day, start_time)
        self._stretches: list[Stretch] = []
        self._open: list[Stretch] = []
        self._weeks = 0
        self._grow_until(lambda: bool(self._open))
        self.begins = self._stretches[0].start

    @property
    def _calendar(self) -> tuple[object, ...]:
        exceptions = self.closed, tuple(self.closed_hours), tuple(self.extra_shifts)
        return self.pattern, self.first_day, self.start_time, *exceptions

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Timeline) and self._calendar == other._calendar

    def __hash__(self) -> int:
        return hash(self._calendar)

    def usual_before(self, day: dt.date, time: dt.time | None = None) -> float:
        """The usual hours until a timeline that starts then would begin; negative if gone by."""
        weeks, days = divmod((day - self.first_day).days, 7)
        seconds = sum(
            piece.end - piece.start
            for piece, shift in self.pattern.worked
            if (shift.weekday - self.first_day.weekday()) % 7 < days
        )
        whole_days = weeks * self.pattern.hours_per_week + seconds / 3600
        return whole_days + self._usual_into_day(day, time) - self._gone_on_first_day

    def _usual_into_day(self, day: dt.date, time: dt.time | None) -> float:
        """From the day's first shift to that time. It is negative in the night shift before."""
        if time is None:
            return 0.0
        now, seconds = time.hour * 3600 + time.minute * 60 + time.second, 0.0
        for piece, shift in self.pattern.worked:
            start, length = piece.start - shift.weekday * DAY, piece.end - piece.start
            if shift.weekday == day.weekday():
                seconds += min(length, max(0.0, now - start))
            elif (shift.weekday + 1) % 7 == day.weekday():
                seconds -= min(length, max(0.0, start + length - DAY - now))
        return seconds / 3600

    def _is_ahead(self, day: dt.date, span: Span) -> bool:
        """Whether any of a shift that belongs to that day comes after the start."""
        return day >= self.first_day if self.start_time is None else span.end > self._origin

    def through(self, usual_hours: float) -> list[Stretch]:
        """Every stretch that begins before so many usual hours have gone."""
        self._grow_until(lambda: self._stretches[-1].usual_hours > usual_hours)
        return [s for s in self._stretches if s.usual_hours < usual_hours - _HALF_SECOND]

    def line_hours(self, moment: dt.datetime) -> float:
        stretch, gone = self._at(moment)
        return stretch.line_hours + gone * stretch.open

    def usual_hours(self, moment: dt.datetime) -> float:
        stretch, gone = self._at(moment)
        return stretch.usual_hours + gone * stretch.usual

    def moment(self, line_hours: float, ending: bool = False) -> dt.datetime:
        """To the second. Between two shifts, an ending goes with the first and a start the next."""
        self._grow_until(lambda: self._open[-1].line_hours > line_hours + 1)
        nudged = line_hours + (-_HALF_SECOND if ending else _HALF_SECOND)
        place = bisect_right(self._open, nudged, key=lambda stretch: stretch.line_hours)
        stretch = self._open[max(0, place - 1)]
        return to_second(stretch.start, max(0.0, line_hours - stretch.line_hours))

    def usual_moment(self, usual_hours: float) -> dt.datetime:
        self._grow_until(lambda: self._stretches[-1].usual_hours > usual_hours + 1)
        place = bisect_right(
            self._stretches, usual_hours + _HALF_SECOND, key=lambda s: s.usual_hours
        )
        stretch = self._stretches[max(0, place - 1)]
        return to_second(stretch.start, max(0.0, usual_hours - stretch.usual_hours))

    def stretches(self, start: dt.datetime, end: dt.datetime) -> list[Span]:
        """The span, cut where the line is shut. Shifts that meet are joined."""
        self._grow_until(lambda: self._open[-1].start > end)
        first = max(0, bisect_right(self._open, start, key=lambda stretch: stretch.start) - 1)
        last = bisect_left(self._open, end, key=lambda stretch: stretch.start)
        pieces: list[Span] = []
        for stretch in self._open[first:last]:
            begins = max(start, to_second(stretch.start))
            ends = min(end, to_second(stretch.start, stretch.hours))
            if pieces and pieces[-1].end == begins:
                begins = pieces.pop().start
            if begins < ends:
                pieces.append(Span(begins, ends))
        return pieces or [Span(start, end)]

    def shifts(self, until: dt.datetime) -> list[Shift]:
        """The shifts that are worked, each whole: the stops are not cut out."""
        usual = sorted({shift for _, shift in self.pattern.worked})
        found = [
            Shift(span.start, span.end, day, False)
            for day, span in self._dated(usual, until)
            if day not in self.closed
        ]
        extra = [span for span in self.extra_shifts if span.start < until]
        return sorted(found + [Shift(s.start, s.end, s.start.date(), True) for s in extra])

    def stops(self, until: dt.datetime) -> list[Span]:
        dated = self._dated(self.pattern.stops, until)
        return sorted(span for day, span in dated if day not in self.closed)

    def cleans(self, until: dt.datetime) -> list[Span]:
        """The weekly cleans from the start on. A closure does not cancel one."""
        weeks = range(-1, (until.date() - self.first_day).days // 7 + 1)
        spans = (self._in_week(week, one, one)[1] for one in self.pattern.cleans for week in weeks)
        return sorted(span for span in spans if self.begins < span.end and span.start < until)

    def _dated(
        self, weekly: Iterable[Weekly], until: dt.datetime
    ) -> Iterator[tuple[dt.date, Span]]:
        for item in weekly:
            for week in range(-1, (until.date() - self.first_day).days // 7 + 1):
                day, span = self._in_week(week, item, item)
                if span.start < until and self._is_ahead(day, span):
                    yield day, span

    def _in_week(self, week: int, piece: Weekly, shift: Weekly) -> tuple[dt.date, Span]:
        day = self.first_day + dt.timedelta(
            7 * week + (shift.weekday - self.first_day.weekday()) % 7
        )
        monday = dt.datetime.combine(day, dt.time()) - dt.timedelta(seconds=shift.weekday * DAY)
        return day, Span(*(monday + dt.timedelta(seconds=s) for s in (piece.start, piece.end)))

    def _at(self, moment: dt.datetime) -> tuple[Stretch, float]:
        """The last stretch to begin by then, and how much of it has gone."""
        self._grow_until(lambda: self._stretches[-1].start > moment)
        place = bisect_right(self._stretches, moment, key=lambda stretch: stretch.start)
        stretch = self._stretches[max(0, place - 1)]
        gone = (moment - stretch.start).total_seconds() / 3600
        return stretch, min(max(0.0, gone), stretch.hours)

    def _grow_until(self, enough: Callable[[], bool]) -> None:
        while not enough():
            if self._weeks >= _MOST_WEEKS:
                raise InputError("A run would last for decades. Check the units of the table.")
            self._weeks = max(8, 2 * self._weeks)
            self._stretches, self._open = _stretches_of(self, self._weeks)

    def _build(self, weeks: int) -> list[Stretch]:
        dated = [
            self._in_week(week, piece, shift)
            for week in range(-1, weeks)
            for piece, shift in self.pattern.worked
        ]
        last = max(span.end for _, span in dated)
        # Each span says whether it opens the line, lets demand run, and shuts the line.
        spans = [
            (span, (day not in self.closed, True, False))
            for day, span in dated
            if self._is_ahead(day, span)
        ]
        spans += [(span, (True, False, False)) for span in self.extra_shifts]
        spans += [(span, (False, False, True)) for span in self.closed_hours]
        if self.extra_shifts:  # which may lie across a weekly clean
            cleans = (self._in_week(w, c, c) for w in range(-1, weeks) for c in self.pattern.cleans)
            spans += [(span, (False, False, True)) for _, span in cleans]
        edges: dict[dt.datetime, list[int]] = {}
        for span, effects in spans:
            for moment, sign in ((span.start, 1), (span.end, -1)):
                change = edges.setdefault(max(self._origin, min(moment, last)), [0, 0, 0])
                for kind, effect in enumerate(effects):
                    change[kind] += sign * effect
        stretches, line_hours, usual_hours = [], 0.0, 0.0
        opening = demanding = shutting = 0
        for start, end in pairwise(sorted(edges)):
            opens, demands, shuts = edges[start]
            opening, demanding, shutting = opening + opens, demanding + demands, shutting + shuts
            is_open, usual = opening > 0 and not shutting, demanding > 0
            if is_open or usual:
                hours = (end - start).total_seconds() / 3600
                stretches.append(Stretch(start, hours, is_open, usual, line_hours, usual_hours))
                line_hours, usual_hours = line_hours + hours * is_open, usual_hours + hours * usual
        return stretches


@lru_cache(maxsize=_REMEMBERED)
def _stretches_of(timeline: Timeline, weeks: int) -> tuple[list[Stretch], list[Stretch]]:
    """All stretches of so many weeks, and the open ones. Equal timelines share them."""
    stretches = timeline._build(weeks)
    return stretches, [stretch for stretch in stretches if stretch.open]


def to_second(moment: dt.datetime, hours_later: float = 0.0) -> dt.datetime:
    """The moment so many hours later, rounded to the second."""
    later = moment + dt.timedelta(hours=hours_later, microseconds=500_000)
    return later.replace(microsecond=0)
