"""Runs as a calendar with a row for each day; with no dates, as a timeline."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from elsp.analysis.plan.spans import readable_stretch
from elsp.analysis.week.days import Dated, Days, dates
from elsp.analysis.week.floor_entries import clean_before, shut_times
from elsp.charts.bars import BAR_LAYOUT, Bar, bar_traces, wrapped
from elsp.charts.marks import colours, tags
from elsp.charts.style import GREY, RED, faded, finish, named_rows, plain
from elsp.model.calendar import Span
from elsp.model.dated import Shortage
from elsp.model.line import Product
from elsp.model.moments import day_text, time_text
from elsp.model.units import listing, number, shorten
from elsp.reports.week.floor import run_note, shows_as_slowed
from elsp.scheduling.designed import DesignedList

_HOUR = dt.timedelta(hours=1)
_TIMELINE_ROWS = 10
_LETTERS_ACROSS = 180  # of a chart as wide as a laptop's screen
_ROW_HEIGHT, _ROOM_FOR_NAMES = 36, 10  # pixels
_FROZEN = "#2E86D1"
_NAME_LETTERS, _MOST_NAMES = 26, 3  # in the label of a red triangle


class _WeekGrid:
    """A row for each day, and the hours across, counted from the beginning of the working day."""

    def __init__(self, dated: Dated, first: dt.date) -> None:
        self.days = days = Days(dated)
        self.span = days.week_span(first)
        self.open = list(days.worked(self.span.start, self.span.end))
        week, cleans = dates(first, days.week_end(first)), dated.timeline.cleans(self.span.end)
        self.cleans = [each for span in cleans for each in days.by_day(span) if each[0] in week]
        worked = {day for day, _ in (*self.open, *self.cleans)}
        self.rows = [day for day in week if day in worked or day.weekday() in days.weekdays]
        places = [self.place(day, span) for day, span in (*self.open, *self.cleans)]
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


def _bars(week: _WeekGrid, dated: Dated) -> Iterator[Bar]:
    line, colour, tag = dated.line, colours(dated.line), tags(dated.line)
    letters_an_hour = _LETTERS_ACROSS / week.latest
    for day, span in week.open:
        yield Bar("Idle", *week.place(day, span), "Idle")
    for day, span in week.cleans:
        yield Bar("Clean", *week.place(day, span), "Weekly clean", label="Weekly clean")
    for run in dated.runs:
        if run.end <= week.span.start or run.setup_start >= week.span.end:
            continue
        product = line.products[line.index[run.product]]
        name, minutes = plain(product.title), round(60 * run.changeover_time)
        clean = clean_before(dated, run)
        for piece in week.pieces(clean.start, clean.end) if clean else ():
            yield Bar("Clean", *piece, f"<b>Clean, and set up for {name}</b>", label="Clean")
        for piece in week.pieces(clean.end if clean else run.setup_start, run.start):
            yield Bar("Changeover", *piece, f"<b>Changeover to {name}</b><br>{minutes} min")
        details = (
            line.units.quantity_text(run.quantity),
            f"{time_text(run.start)} to {time_text(run.end)}",
            run_note(run, product),
        )
        hover = "<br>".join([f"<b>{name}</b>", *(plain(d, 90) for d in details if d)])
        kind = "Slowed run" if shows_as_slowed(run, product) else "Run"
        for row, start, end in week.pieces(run.start, run.end):
            label = _label(product, tag[product.name], (end - start) * letters_an_hour)
            yield Bar(kind, row, start, end, hover, colour[product.name], label)


def _frozen(week: _WeekGrid, dated: Dated) -> Iterator[go.Scatter]:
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


def _run_outs(week: _WeekGrid, shortages: Sequence[Shortage]) -> list[tuple[int, float, Product]]:
    """The row and the hour at which each product runs out, from the top left."""
    line, found = week.days.dated.line, []
    for shortage in sorted(shortages, key=lambda shortage: shortage.start):
        if (day := week.days.of(shortage.start)) in week.rows:
            row, hour, _ = week.place(day, Span(shortage.start, shortage.start))
            found.append((row, min(hour, week.latest), line.products[line.index[shortage.product]]))
    return found


def _triangles(run_outs: list[tuple[int, float, Product]]) -> Iterator[go.Scatter]:
    if run_outs:
        yield go.Scatter(
            x=[hour for _, hour, _ in run_outs],
            y=[row - 0.36 for row, _, _ in run_outs],
            mode="markers",
            name="Stock runs out",
            marker={"symbol": "triangle-down", "size": 14, "color": RED},
            hovertext=[f"<b>{plain(product.title)}</b> runs out" for _, _, product in run_outs],
            hoverinfo="text",
            cliponaxis=False,
        )


def _triangle_names(
    week: _WeekGrid, run_outs: list[tuple[int, float, Product]]
) -> Iterator[dict[str, Any]]:
    """A name beside each triangle. Triangles too close for a name each share one label."""

    def text(names: list[str]) -> str:
        return listing(names, _MOST_NAMES)

    def reach(hour: float, names: list[str]) -> float:
        return hour + (len(text(names)) + 3) * week.latest / _LETTERS_ACROSS

    labels: list[tuple[int, float, list[str]]] = []
    for row, hour, product in run_outs:
        name = shorten(product.description or product.name, _NAME_LETTERS)
        if labels and labels[-1][0] == row and hour < reach(*labels[-1][1:]):
            labels[-1][2].append(name)
        else:
            labels.append((row, hour, [name]))
    for row, hour, names in labels:
        fits = reach(hour, names) <= week.latest
        yield {
            "x": hour,
            "y": row - 0.42,
            "text": plain(text(names), _LETTERS_ACROSS),
            "xanchor": "left" if fits else "right",
            "xshift": 8 if fits else -8,
            "showarrow": False,
            "font": {"color": "#FFFFFF", "size": 11},
            "bgcolor": RED,
            "borderpad": 0,
        }


def _shut(week: _WeekGrid) -> Iterator[dict[str, Any]]:
    """A grey box for each stop and closure."""
    boxes = [
        ("Stop" if event == "stop" else "Closed", *week.place(day, piece))
        for event, span in shut_times(week.days, week.span.end)
        for day, piece in week.days.by_day(span)
        if day in week.rows
    ]
    for word, row, start, end in boxes:
        if start >= week.latest:
            continue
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
    """Draw the week from `first` as a calendar, with a row for each day."""
    week = _WeekGrid(dated, first)
    extra = {week.days.of(span.start) for span in dated.timeline.extra_shifts}
    labels = [day_text(day) + " (extra shift)" * (day in extra) for day in week.rows]
    step = 1 if week.latest <= 12 else 2
    ticks = list(range(0, math.floor(week.latest) + 1, step))
    bars = list(_bars(week, dated))
    traces = sorted(bar_traces(bars), key=lambda trace: trace.name != "Idle")  # idle lies beneath
    run_outs = _run_outs(week, shortages)
    return finish(
        go.Figure([*traces, *_frozen(week, dated), *_triangles(run_outs)]),
        70 + (_ROW_HEIGHT + _ROOM_FOR_NAMES * bool(run_outs)) * len(labels),
        annotations=list(_triangle_names(week, run_outs)),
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


def timeline_end(listed: DesignedList) -> float:
    """The time up to which the timeline shows the list."""
    return min(listed.repeated[-1][1].end, _TIMELINE_ROWS * readable_stretch(listed.plan))


def timeline_chart(listed: DesignedList) -> go.Figure:
    """Draw the start of a run list that has no dates, wrapped over rows."""
    line, colour, tag = listed.line, colours(listed.line), tags(listed.line)
    length, end, bars = readable_stretch(listed.plan), timeline_end(listed), list[Bar]()
    for _, run in listed.repeated:
        product = line.products[line.index[run.product]]
        made = f"{line.units.amount(run.quantity)} at {line.units.speed(run.rate)}"
        names = plain(product.title, 22), plain(tag[run.product])
        running = "Slowed run" if shows_as_slowed(run, product) else "Run"
        for kind, start, stop, detail, labels in (
            ("Changeover", run.setup_start, run.start, "Changeover", ("", "")),
            (running, run.start, run.end, made, names),
        ):
            if start < min(stop, end):
                details = plain(detail, 90), f"From time {number(start)} to {number(stop)}"
                hover = "<br>".join([f"<b>{plain(product.title)}</b>", *details])
                bar = Bar(kind, 0, start, min(stop, end), hover, colour[run.product], *labels)
                bars += wrapped(bar, length)
    rows = [f"From {number(row * length)}" for row in range(math.ceil(end / length - 1e-9))]
    return finish(
        go.Figure(bar_traces(bars, _LETTERS_ACROSS)),
        110 + _ROW_HEIGHT * len(rows),
        line.units.time.title("Time along the row"),
        yaxis=named_rows(rows),
        xaxis_range=[0, length * 1.005],
        **BAR_LAYOUT,
    )
