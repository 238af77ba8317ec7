"""The run list as a calendar: a row for each day."""

import datetime as dt
import math

import plotly.graph_objects as go

from elsp.analysis.run_list import Job, RunList
from elsp.charts.bars import BAR_LAYOUT, MOST_BARS, Bar, bar_traces
from elsp.charts.style import colours, finish, named_rows, plain
from elsp.model.units import number

_HOUR = dt.timedelta(hours=1)
_WEEKS_PER_PAGE = 2


def _bar(
    listed: RunList, job: Job, colour: dict[str, str], row: int, start: float, end: float
) -> Bar:
    units, run = listed.plan.line.units, job.run
    details = [
        job.kind,
        f"From {listed.when(job.start)}",
        f"To {listed.when(job.end, ending=True)}",
    ]
    making = job.kind != "Changeover"
    if making:
        details.append(f"{units.amount(run.quantity)} at {units.speed(run.rate)}")
    hover = "<br>".join([f"<b>{plain(run.product)}</b>", *(plain(d, 90) for d in details)])
    return Bar(
        job.kind, row, start, end, hover, colour[run.product], plain(run.product, 22) * making
    )


def _jobs_per_week(listed: RunList) -> float:
    return len(listed.jobs) / listed.calendar.week.weeks if listed.calendar else 0


def page_starts(listed: RunList) -> list[dt.date]:
    """The first day of each page of the calendar. None for a list with no dates."""
    if not listed.calendar:
        return []
    week, days = listed.calendar.week, _days_per_page(listed)
    return [week.first_day + dt.timedelta(day) for day in range(0, 7 * week.weeks, days)]


def _days_per_page(listed: RunList) -> int:
    busy = _jobs_per_week(listed)
    return (
        7 * _WEEKS_PER_PAGE
        if busy * _WEEKS_PER_PAGE <= MOST_BARS
        else 7
        if busy <= MOST_BARS
        else 1
    )


def calendar_chart(listed: RunList, first_day: dt.date) -> go.Figure:
    calendar, colour = listed.calendar, colours(listed.plan.line)
    assert calendar is not None
    week = calendar.week
    count = min(_days_per_page(listed), 7 * week.weeks - (first_day - week.first_day).days)
    days = [first_day + dt.timedelta(day) for day in range(count)]
    days = [day for day in days if day.weekday() in calendar.weekdays] or days
    opens = [dt.datetime.combine(day, week.day_start) for day in days]
    bars = []
    for job in listed.jobs:
        for begins, ends in job.stretches:
            for row, opening in enumerate(opens):
                start, end = (begins - opening) / _HOUR, (ends - opening) / _HOUR
                if end > 0 and start < calendar.day_length - 1e-3:
                    bars.append(
                        _bar(listed, job, colour, row, max(start, 0), min(end, calendar.day_length))
                    )
    ticks = list(
        range(0, math.floor(calendar.day_length) + 1, 1 if calendar.day_length <= 12 else 2)
    )
    figure = finish(
        go.Figure(bar_traces(bars)),
        90 + 30 * len(days),
        yaxis=named_rows([f"{day:%a %d %b}" + " (closed)" * (day in week.closed) for day in days]),
        xaxis={
            "range": [0, calendar.day_length],
            "tickvals": ticks,
            "ticktext": [f"{opens[0] + tick * _HOUR:%H:%M}" for tick in ticks],
            "showgrid": True,
        },
        **BAR_LAYOUT,
    )
    for row in range(1, len(days)):
        if days[row].weekday() <= days[row - 1].weekday():
            figure.add_hline(row - 0.5, line={"color": "#8793A1", "width": 1})
    return figure


def timeline_chart(listed: RunList) -> go.Figure:
    """For a table with no units: a row for each of the first cycles."""
    plan, colour = listed.plan, colours(listed.plan.line)
    cycle, bars = plan.cycle_length, []
    for job in listed.jobs[:MOST_BARS]:
        row = int((job.start + job.end) / 2 // cycle)
        if row < 14:
            bars.append(
                _bar(listed, job, colour, row, job.start - row * cycle, job.end - row * cycle)
            )
    labels = [f"From {number(row * cycle)}" for row in range(bars[-1].row + 1)]
    title = plan.line.units.time.title("Time in the cycle")
    return finish(
        go.Figure(bar_traces(bars)),
        110 + 36 * len(labels),
        title,
        yaxis=named_rows(labels),
        **BAR_LAYOUT,
    )
