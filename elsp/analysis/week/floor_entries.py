"""What happens on the floor, by day and shift: runs, cleans, stops and closures."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterator
from typing import Literal, NamedTuple

from elsp.analysis.week.days import ONE_DAY, Dated, Days
from elsp.model import run_rules
from elsp.model.calendar import Span
from elsp.model.timeline import Shift
from elsp.model.week import DatedRun

Event = Literal[
    "run",
    "run goes on",
    "clean",
    "weekly clean",
    "stop",
    "closed day",
    "closed hours",
    "extra shift",
]
_SECOND = 1 / 3600


class FloorEntry(NamedTuple):
    """One row of the floor's sheet: a run, a clean, a stop or a closure.

    `day` is the working day in which `span` begins, and `shift` its shift, if it is in one. A clean
    that is part of a changeover has the `run` that follows it.
    """

    event: Event
    day: dt.date
    span: Span
    shift: Shift | None
    run: DatedRun | None = None


def floor_entries(dated: Dated) -> list[FloorEntry]:
    """List what happens on the floor, in the order of time.

    A run stands at the day and shift in which its changeover begins.
    """
    days = Days(dated)
    last = max([days.after_last - ONE_DAY, *(days.of(run.end) for run in dated.runs[-1:])])
    until = days.begins(last + ONE_DAY)
    shifts = dated.timeline.shifts(until)

    def entry(event: Event, span: Span, run: DatedRun | None = None) -> FloorEntry:
        place = bisect_right(shifts, span.start, key=lambda shift: shift.start) - 1
        shift = shifts[place] if place >= 0 and span.start < shifts[place].end else None
        return FloorEntry(event, days.of(span.start), span, shift, run)

    found = [entry(event, span) for event, span in shut_times(days, until)]
    found += [entry("weekly clean", span) for span in dated.timeline.cleans(until)]
    cleans = ((clean_before(dated, run), run) for run in dated.runs)
    found += [entry("clean", span, run) for span, run in cleans if span]
    found += [entry("extra shift", Span(s.start, s.end)) for s in shifts if s.extra]
    found += [entry("run", Span(run.setup_start, run.end), run) for run in dated.runs]
    with_a_run = {each.shift for each in found if each.event == "run"}
    for run in dated.runs:
        # Each day says what is on the line as it begins, and so does a shift with no other run.
        day, shift = days.of(run.setup_start), entry("run", Span(run.setup_start, run.end)).shift
        for moment in _resumes(days, shifts, run):
            goes_on = entry("run goes on", Span(moment, run.end), run)
            if goes_on.day > day or (goes_on.shift != shift and goes_on.shift not in with_a_run):
                found.append(goes_on)
            day, shift = goes_on.day, goes_on.shift
    return sorted(found, key=lambda each: each.span.start)


def start_up_time(dated: Dated, run: DatedRun) -> float:
    """The hours at the end of a run's changeover in which its start-up loss is made, if any."""
    line = dated.line
    if run.after == run.product and not run.after_clean:
        return 0.0
    loss = run_rules.start_up(line, line.products[line.index[run.product]])
    return min(loss.time, run.changeover_time)


def clean_before(dated: Dated, run: DatedRun) -> Span | None:
    """The part of a run's changeover that counts as a clean, whether or not one was due."""
    line, timeline = dated.line, dated.timeline
    washing = run.changeover_time - start_up_time(dated, run)
    if not line.clean_time or washing < line.clean_time - _SECOND:
        return None
    ends = timeline.moment(timeline.line_hours(run.setup_start) + washing, ending=True)
    return Span(run.setup_start, ends)


def shut_times(days: Days, until: dt.datetime) -> Iterator[tuple[Event, Span]]:
    """Closed days, closed hours and weekly stops, from the first day on."""
    timeline, opens = days.dated.timeline, days.begins(days.first)
    for day in sorted(timeline.closed):
        if days.is_closed(day) and opens <= days.begins(day) < until:
            yield "closed day", Span(days.begins(day), days.begins(day + ONE_DAY))
    for span in timeline.closed_hours:
        if span.end > opens and span.start < until:
            yield "closed hours", Span(max(span.start, opens), span.end)
    for stop in timeline.stops(until):
        yield "stop", stop


def _resumes(days: Days, shifts: list[Shift], run: DatedRun) -> Iterator[dt.datetime]:
    """Each moment in the run at which a working day or a shift begins, or a pause ends."""
    for _, span in days.worked(run.setup_start, run.end):
        yield span.start
        place = bisect_right(shifts, span.start, key=lambda shift: shift.start)
        while place < len(shifts) and shifts[place].start < span.end:
            yield shifts[place].start
            place += 1
