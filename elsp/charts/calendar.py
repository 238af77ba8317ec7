"""The run list as a calendar: a row for each day."""

import datetime as dt
import math

import plotly.graph_objects as go

from elsp.analysis.run_list import Job, RunList
from elsp.charts.bars import BAR_LAYOUT, BARS_PER_PAGE, Bar, bar_traces, wrapped
from elsp.charts.gantt import readable_stretch
from elsp.charts.style import colours, finish, named_rows, plain
from elsp.model.units import number

_HOUR = dt.timedelta(hours=1)
_WEEKS_PER_PAGE = 2
_TIMELINE_ROWS = 10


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
    weeks = min(_WEEKS_PER_PAGE, int(BARS_PER_PAGE / max(_jobs_per_week(listed), 1)))
    return 7 * weeks or 1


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


def timeline_end(listed: RunList) -> float:
    """The time up to which the timeline shows the list."""
    return min(listed.jobs[-1].end, _TIMELINE_ROWS * readable_stretch(listed.plan))


def timeline_chart(listed: RunList) -> go.Figure:
    """For a table with no units: the start of the list, wrapped over rows."""
    plan, colour = listed.plan, colours(listed.plan.line)
    length, end = readable_stretch(plan), timeline_end(listed)
    bars = [
        part
        for job in listed.jobs
        if job.start < end
        for part in wrapped(_bar(listed, job, colour, 0, job.start, min(job.end, end)), length)
    ]
    labels = [f"From {number(row * length)}" for row in range(math.ceil(end / length - 1e-9))]
    return finish(
        go.Figure(bar_traces(bars)),
        110 + 36 * len(labels),
        plan.line.units.time.title("Time along the row"),
        yaxis=named_rows(labels),
        xaxis_range=[0, length * 1.005],
        **BAR_LAYOUT,
    )
