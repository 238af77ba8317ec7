"""Dated runs by working day and week, whether they come from the wheel or from today's stock."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from elsp.model.calendar import DAY, Span
from elsp.model.line import Line
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, WorkingWeek

ONE_DAY, ONE_WEEK = dt.timedelta(days=1), dt.timedelta(weeks=1)
_MONDAY, _SATURDAY, _SUNDAY = 0, 5, 6


class Dated(Protocol):
    """A schedule from stock, or the wheel as designed on a calendar."""

    @property
    def line(self) -> Line: ...
    @property
    def week(self) -> WorkingWeek: ...
    @property
    def timeline(self) -> Timeline: ...
    @property
    def runs(self) -> Sequence[DatedRun]: ...


class WeekHours(NamedTuple):
    """Of the hours that the line is `open`, it is `busy` for some, `changing_over` included."""

    open: float
    busy: float
    changing_over: float

    @property
    def load(self) -> float:
        return self.busy / self.open if self.open else 0.0


class Days:
    """Sorts a schedule's runs into working days and weeks.

    A working day begins at the earliest hour of any shift, so a night belongs to its evening.

    Weeks are the plant's own, so after a start in mid-week the first and the last are short.
    """

    def __init__(self, dated: Dated) -> None:
        self.dated, timeline = dated, dated.timeline
        starts = [dt.timedelta(seconds=shift.start % DAY) for shift in timeline.pattern.shifts]
        starts += [
            extra.start - dt.datetime.combine(extra.start, dt.time())
            for extra in timeline.extra_shifts
        ]
        self.opens = min(starts)
        self.weekdays = {shift.weekday for shift in timeline.pattern.shifts}
        self.first = min(timeline.first_day, (timeline.begins - self.opens).date())
        self.after_last = self.first + dated.week.weeks * ONE_WEEK
        if timeline.start_time and timeline.begins > self.begins(self.first):
            self.after_last += ONE_DAY  # the last day lasts until the same time of day

    def begins(self, day: dt.date) -> dt.datetime:
        return dt.datetime.combine(day, dt.time()) + self.opens

    def of(self, moment: dt.datetime) -> dt.date:
        return max(self.first, (moment - self.opens).date())

    def _next_week(self, day: dt.date) -> dt.date:
        """Weeks begin on Monday, or on Sunday where that is worked and Saturday is not."""
        on_sunday = _SUNDAY in self.weekdays and _SATURDAY not in self.weekdays
        return day + ONE_WEEK - (day.weekday() - (_SUNDAY if on_sunday else _MONDAY)) % 7 * ONE_DAY

    def week_end(self, first: dt.date) -> dt.date:
        """The day after the week from `first`. Days off at the start join the week after them."""
        end = self._next_week(first)
        worked = any(day.weekday() in self.weekdays for day in dates(first, end))
        return end if worked else self._next_week(end)

    def week_starts(self) -> list[dt.date]:
        starts = [self.first]
        while (following := self.week_end(starts[-1])) < self.after_last:
            starts.append(following)
        return starts

    def week_span(self, first: dt.date) -> Span:
        return Span(self.begins(first), self.begins(self.week_end(first)))

    def is_closed(self, day: dt.date) -> bool:
        """A closed date on which the line would not have worked anyway does not count."""
        return day in self.dated.timeline.closed and day.weekday() in self.weekdays

    def runs_in_week(self, first: dt.date) -> list[DatedRun]:
        """Those whose changeover begins in it."""
        end = self.week_end(first)
        return [run for run in self.dated.runs if first <= self.of(run.setup_start) < end]

    def worked(self, start: dt.datetime, end: dt.datetime) -> Iterator[tuple[dt.date, Span]]:
        """The time in which the line is open, cut at the beginning of each working day."""
        timeline = self.dated.timeline
        if timeline.line_hours(end) > timeline.line_hours(start):
            for span in timeline.stretches(start, end):
                yield from self.by_day(span)

    def by_day(self, span: Span) -> Iterator[tuple[dt.date, Span]]:
        begins = span.start
        while begins < span.end:
            day = self.of(begins)
            ends = min(span.end, self.begins(day + ONE_DAY))
            yield day, Span(begins, ends)
            begins = ends

    def made_in_week(self, first: dt.date) -> float:
        """Of a run that goes on in the next week, only the part that falls in this one."""
        week = self.week_span(first)
        return sum(run.rate * self._within(week, run.start, run.end) for run in self.dated.runs)

    def _within(self, week: Span, start: dt.datetime, end: dt.datetime) -> float:
        """The hours from start to end that lie in the week, and in which the line is open."""
        start, end = max(start, week.start), min(end, week.end)
        line_hours = self.dated.timeline.line_hours
        return line_hours(end) - line_hours(start) if start < end else 0.0

    def hours_in_week(self, first: dt.date) -> WeekHours:
        week, runs = self.week_span(first), self.dated.runs
        return WeekHours(
            open=self._within(week, week.start, week.end),
            busy=sum(self._within(week, run.setup_start, run.end) for run in runs),
            changing_over=sum(self._within(week, run.setup_start, run.start) for run in runs),
        )


def dates(first: dt.date, end: dt.date) -> list[dt.date]:
    """Every date from `first` to the day before `end`."""
    return [first + number * ONE_DAY for number in range((end - first).days)]
