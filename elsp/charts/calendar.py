"""Runs as a calendar with a row for each day; with no dates, as a timeline."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from elsp.analysis.plan.spans import readable_stretch
from elsp.analysis.week.days import ONE_DAY, Dated, Days
from elsp.charts.bars import BAR_LAYOUT, Bar, bar_traces, wrapped
from elsp.charts.marks import colours, tags
from elsp.charts.style import GREY, RED, faded, finish, named_rows, plain
from elsp.model.calendar import Span
from elsp.model.dated import Shortage
from elsp.model.line import Product, title_of
from elsp.model.units import number
from elsp.reports.week.floor import is_slowed, run_note
from elsp.reports.week.moments import day_text, time_text
from elsp.reports.week.run_list import RunList

_HOUR = dt.timedelta(hours=1)
_TIMELINE_ROWS = 10
_LETTERS_ACROSS = 180  # of a chart as wide as a laptop's screen
_ROW_HEIGHT = 36
_FROZEN = "#2E86D1"


class _Week:
    """Seven days as rows, and the hours across, counted from the beginning of the working day."""

    def __init__(self, dated: Dated, first: dt.date) -> None:
        self.days = days = Days(dated)
        self.span = days.week_span(first)
        self.open = list(days.worked(self.span.start, self.span.end))
        worked = {day for day, _ in self.open}
        week = (first + day * ONE_DAY for day in range(7))
        self.rows = [day for day in week if day in worked or day.weekday() in days.weekdays]
        places = [self.place(day, span) for day, span in self.open]
        self.latest = max((end for _, _, end in places), default=24.0)

    def place(self, day: dt.date, span: Span) -> tuple[int, float, float]:
        begins = self.days.begins(day)
        return self.rows.index(day), (span.start - begins) / _HOUR, (span.end - begins) / _HOUR

    def pieces(self, start: dt.datetime, end: dt.datetime) -> Iterator[tuple[int, float, float]]:
        for day, span in self.days.worked(max(start, self.span.start), min(end, self.span.end)):
            yield self.place(day, span)


def _label(product: Product, tag: str, letters: float) -> str:
    """The fullest name that fits."""
    choices = (product.title, product.description, product.name)
    return plain(next((text for text in choices if 0 < len(text) <= letters), tag))


def _bars(week: _Week, dated: Dated) -> Iterator[Bar]:
    line, colour, tag = dated.line, colours(dated.line), tags(dated.line)
    letters_an_hour = _LETTERS_ACROSS / week.latest
    for day, span in week.open:
        yield Bar("Idle", *week.place(day, span), "Idle")
    for run in dated.runs:
        if run.end <= week.span.start or run.setup_start >= week.span.end:
            continue
        product = line.products[line.index[run.product]]
        name, minutes = plain(product.title), number(60 * run.changeover_time)
        for piece in week.pieces(run.setup_start, run.start):
            yield Bar("Changeover", *piece, f"<b>Changeover to {name}</b><br>{minutes} min")
        details = (
            f"{line.units.amount(run.quantity)} at {line.units.speed(run.rate)}",
            f"{time_text(run.start)} to {time_text(run.end)}",
            run_note(run, product),
        )
        hover = "<br>".join([f"<b>{name}</b>", *(plain(d, 90) for d in details if d)])
        kind = "Slowed run" if is_slowed(run, product) else "Run"
        for row, start, end in week.pieces(run.start, run.end):
            label = _label(product, tag[product.name], (end - start) * letters_an_hour)
            yield Bar(kind, row, start, end, hover, colour[product.name], label)


def _frozen(week: _Week, dated: Dated) -> Iterator[go.Scatter]:
    """A line under each frozen run."""
    firm = (run for run in dated.runs if run.firm)
    if pieces := [piece for run in firm for piece in week.pieces(run.start, run.end)]:
        yield go.Scatter(
            x=[x for _, start, end in pieces for x in (start, end, None)],
            y=[row + 0.44 for row, _, _ in pieces for _ in range(3)],
            mode="lines",
            name="Frozen",
            line={"color": _FROZEN, "width": 3},
            hoverinfo="skip",
        )


def _run_outs(week: _Week, shortages: Sequence[Shortage]) -> Iterator[go.Scatter]:
    line, days = week.days.dated.line, week.days
    if shown := [s for s in shortages if days.of(s.start) in week.rows]:
        places = [week.place(days.of(s.start), Span(s.start, s.start)) for s in shown]
        titles = (plain(title_of(line, s.product)) for s in shown)
        yield go.Scatter(
            x=[min(hour, week.latest) for _, hour, _ in places],
            y=[row - 0.36 for row, _, _ in places],
            mode="markers",
            name="Stock runs out",
            marker={"symbol": "triangle-down", "size": 14, "color": RED},
            hovertext=[f"<b>{title}</b> runs out" for title in titles],
            hoverinfo="text",
            cliponaxis=False,
        )


def _shut(week: _Week) -> Iterator[dict[str, Any]]:
    """A grey box for each stop and closed date."""
    days = week.days
    boxes = [
        ("Closed", row, 0.0, week.latest)
        for row, day in enumerate(week.rows)
        if days.is_closed(day)
    ]
    for stop in days.dated.timeline.stops(week.span.end):
        if (day := days.of(stop.start)) in week.rows:
            boxes.append(("Stop", *week.place(day, stop)))
    for word, row, start, end in boxes:
        yield {
            "type": "rect",
            "x0": start,
            "x1": min(end, week.latest),
            "y0": row - 0.39,
            "y1": row + 0.39,
            "fillcolor": faded(GREY, 0.16),
            "line": {"width": 0},
            "layer": "below",
            "label": {"text": word, "font": {"color": GREY, "size": 12}},
        }


def calendar_chart(dated: Dated, first: dt.date, shortages: Sequence[Shortage] = ()) -> go.Figure:
    """The seven days from `first`."""
    week = _Week(dated, first)
    extra = {week.days.of(span.start) for span in dated.timeline.extra_shifts}
    labels = [day_text(day) + " (extra shift)" * (day in extra) for day in week.rows]
    step = 1 if week.latest <= 12 else 2
    ticks = list(range(0, math.floor(week.latest) + 1, step))
    bars = list(_bars(week, dated))
    traces = sorted(bar_traces(bars), key=lambda trace: trace.name != "Idle")  # idle lies beneath
    return finish(
        go.Figure([*traces, *_frozen(week, dated), *_run_outs(week, shortages)]),
        70 + _ROW_HEIGHT * len(labels),
        yaxis=named_rows(labels),
        xaxis={
            "range": [0.0, week.latest],
            "tickvals": ticks,
            "ticktext": [f"{week.days.begins(first) + tick * _HOUR:%H:%M}" for tick in ticks],
            "showgrid": True,
            "zeroline": False,
        },
        shapes=list(_shut(week)),
        **BAR_LAYOUT,
    )


def timeline_end(listed: RunList) -> float:
    """The time up to which the timeline shows the list."""
    return min(listed.jobs[-1].end, _TIMELINE_ROWS * readable_stretch(listed.plan))


def timeline_chart(listed: RunList) -> go.Figure:
    """For a table with no units: the start of the list, wrapped over rows."""
    line, colour, tag = listed.line, colours(listed.line), tags(listed.line)
    length, end, bars = readable_stretch(listed.plan), timeline_end(listed), list[Bar]()
    for job in (job for job in listed.jobs if job.start < end):
        run, making = job.run, job.kind != "Changeover"
        title = title_of(line, run.product)
        details = [job.kind, f"From {listed.when(job.start)} to {listed.when(job.end)}"]
        if making:
            details.append(f"{line.units.amount(run.quantity)} at {line.units.speed(run.rate)}")
        hover = "<br>".join([f"<b>{plain(title)}</b>", *(plain(d, 90) for d in details)])
        names = (plain(title, 22), plain(tag[run.product])) if making else ("", "")
        bar = Bar(job.kind, 0, job.start, min(job.end, end), hover, colour[run.product], *names)
        bars += wrapped(bar, length)
    labels = [f"From {number(row * length)}" for row in range(math.ceil(end / length - 1e-9))]
    return finish(
        go.Figure(bar_traces(bars, _LETTERS_ACROSS)),
        110 + _ROW_HEIGHT * len(labels),
        line.units.time.title("Time along the row"),
        yaxis=named_rows(labels),
        xaxis_range=[0, length * 1.005],
        **BAR_LAYOUT,
    )
