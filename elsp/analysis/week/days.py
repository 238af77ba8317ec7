"""Dated runs by working day and week, whether they come from the wheel or from today's stock."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Protocol

from elsp.model.calendar import DAY, Span
from elsp.model.line import Line
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, WorkingWeek

ONE_DAY, ONE_WEEK = dt.timedelta(days=1), dt.timedelta(weeks=1)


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


class Days:
    """A working day begins at the earliest hour of any shift, so a night belongs to its evening."""

    def __init__(self, dated: Dated) -> None:
        self.dated, self.first = dated, dated.week.first_day
        self.after_last = self.first + dated.week.weeks * ONE_WEEK
        timeline = dated.timeline
        starts = [dt.timedelta(seconds=shift.start % DAY) for shift in timeline.pattern.shifts]
        starts += [
            extra.start - dt.datetime.combine(extra.start, dt.time())
            for extra in timeline.extra_shifts
        ]
        self.opens = min(starts)
        self.weekdays = {shift.weekday for shift in timeline.pattern.shifts}

    def begins(self, day: dt.date) -> dt.datetime:
        return dt.datetime.combine(day, dt.time()) + self.opens

    def of(self, moment: dt.datetime) -> dt.date:
        return max(self.first, (moment - self.opens).date())

    def week_starts(self) -> list[dt.date]:
        return [self.first + week * ONE_WEEK for week in range(self.dated.week.weeks)]

    def is_closed(self, day: dt.date) -> bool:
        """A closed date on which the line would not have worked anyway does not count."""
        return day in self.dated.timeline.closed and day.weekday() in self.weekdays

    def runs_in_week(self, first: dt.date) -> list[DatedRun]:
        """Those whose changeover begins in the seven days."""
        runs = self.dated.runs
        return [run for run in runs if first <= self.of(run.setup_start) < first + ONE_WEEK]

    def worked(self, start: dt.datetime, end: dt.datetime) -> Iterator[tuple[dt.date, Span]]:
        """The time in which the line is open, cut at the beginning of each working day."""
        timeline = self.dated.timeline
        if timeline.line_hours(end) <= timeline.line_hours(start):
            return
        for span in timeline.stretches(start, end):
            begins = span.start
            while begins < span.end:
                day = self.of(begins)
                ends = min(span.end, self.begins(day + ONE_DAY))
                yield day, Span(begins, ends)
                begins = ends

    def week_span(self, first: dt.date) -> Span:
        return Span(self.begins(first), self.begins(first + ONE_WEEK))

    def hours_within(self, span: Span, start: dt.datetime, end: dt.datetime) -> float:
        """The open hours from start to end that fall in the span."""
        start, end, hours = (
            max(start, span.start),
            min(end, span.end),
            self.dated.timeline.line_hours,
        )
        return hours(end) - hours(start) if start < end else 0.0
