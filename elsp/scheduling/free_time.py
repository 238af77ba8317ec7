"""When extra shifts could be worked: the line is shut, but not for a stop, clean or closure."""

import datetime as dt
from collections.abc import Iterator
from itertools import pairwise

from elsp.model.calendar import DAY, Span
from elsp.model.timeline import Timeline

_PLAIN_SHIFT = 8 * 3600  # seconds, for a plant whose own shifts do not divide a day
_LONGEST_SHIFT = 12 * 3600  # a longer one in the usual week stands for several crews
_SHORTEST_SHIFT = 1.0  # hours: nobody is called in for less


def _free_time(timeline: Timeline, within: Span) -> Iterator[Span]:
    """The stretches within this span in which an extra shift could be worked."""
    start, end = max(within.start, timeline.begins), within.end
    busy = [*timeline.stops(end), *timeline.cleans(end), *timeline.closed_hours]
    if timeline.line_hours(end) > timeline.line_hours(start):
        busy += timeline.stretches(start, end)
    for day in timeline.closed:
        midnight = dt.datetime.combine(day, dt.time())
        busy.append(Span(midnight, midnight + dt.timedelta(days=1)))
    busy += (
        Span(shift.start, shift.end)
        for shift in Timeline(timeline.pattern, timeline.first_day).shifts(end)
        if shift.day in timeline.closed
    )
    inside = sorted(span for span in busy if span.start < end and span.end > start)
    ends = start
    for before, after in pairwise([Span(start, start), *inside, Span(end, end)]):
        ends = max(ends, before.end)
        if ends < after.start:
            yield Span(ends, after.start)


def free_shifts(timeline: Timeline, within: Span) -> list[Span]:
    """The extra shifts that could be worked, whole and like the plant's own.

    Those at a usual time of day come first. Where no whole shift fits, it gives the shorter gaps.
    """
    shifts = timeline.pattern.shifts
    length = int(min(shift.end - shift.start for shift in shifts))
    if length > _LONGEST_SHIFT or DAY % length:
        length = _PLAIN_SHIFT
    step, opens = dt.timedelta(seconds=length), min(shift.start % DAY for shift in shifts)
    origin = dt.datetime.combine(timeline.first_day, dt.time()) + dt.timedelta(seconds=opens)

    def is_unusual(span: Span) -> bool:
        middle = (span.start + step / 2 - origin).total_seconds() + opens
        return not any((middle - s.start) % DAY < s.end - s.start for s in shifts)

    found, gaps = [], list(_free_time(timeline, within))
    for free in gaps:
        start = free.start + (origin - free.start) % step
        while start + step <= free.end:
            found.append(Span(start, start + step))
            start += step
    if found:
        return sorted(found, key=is_unusual)
    # They are typed to the minute, though a schedule may start at any second.
    typed = (Span(g.start + dt.timedelta(seconds=-g.start.second % 60), g.end) for g in gaps)
    return [gap for gap in typed if gap.hours >= _SHORTEST_SHIFT]
