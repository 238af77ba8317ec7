"""The calendar of the wheel as designed: from hours of line time to dates and clock times."""

import datetime as dt

from elsp.model.timeline import Timeline
from elsp.model.units import Units
from elsp.model.week import WorkingWeek


class Calendar:
    """`hours` are open within the weeks, and `closed_hours` lost."""

    def __init__(self, week: WorkingWeek, units: Units) -> None:
        pattern, first = week.pattern(units), week.first_day
        self.week, self.timeline = week, Timeline(pattern, first, week.closed)
        self.weekdays = tuple(sorted({shift.weekday for _, shift in pattern.worked}))
        stretches = self.timeline.through(week.weeks * pattern.hours_per_week)
        self.hours = sum(stretch.hours for stretch in stretches if stretch.open)
        self.closed_hours = sum(stretch.hours for stretch in stretches if not stretch.open)

    def moment(self, hours: float, ending: bool = False) -> dt.datetime:
        """Between two days, an ending belongs to the evening and a beginning to the morning."""
        return self.timeline.moment(hours, ending)

    def stretches(self, start: float, end: float) -> list[tuple[dt.datetime, dt.datetime]]:
        """The span, cut where the line closes. What ends as a day closes stays in that day."""
        begins = self.moment(start)
        pieces = self.timeline.stretches(begins, max(begins, self.moment(end, ending=True)))
        return [(piece.start, piece.end) for piece in pieces]
