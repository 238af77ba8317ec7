"""The sheet that hangs by the line: a page for each week, and a row for each run.

Excel ignores page breaks on a sheet that is set to fit its pages. So this sheet has a fixed print
scale, which is worked out here from its widths and heights.
"""

import datetime as dt
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from elsp.analysis.week.days import Days
from elsp.analysis.week.floor_entries import FloorEntry
from elsp.exports.workbook.book import (
    HEADER_FILL,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    Book,
    height_for,
    number_format,
    points_across,
)
from elsp.model.calendar import Span
from elsp.model.moments import date_text
from elsp.reports.week.floor import FloorList, notice_text

_BY_HAND = "Made"  # left empty, for the crew
_DAY_AND_SHIFT = 2  # the columns that a grey row keeps
_NARROWEST, _TIME_WIDTH, _WIDEST, _WIDEST_NOTE = 7, 11, 28, 18  # letters
_RUN_HEIGHT, _NOTICE_HEIGHT, _TITLE_HEIGHT = 24, 16, 28  # points; a run's has room to write
_SMALLEST_SCALE = 0.6  # smaller type is not read from a wall, so a longer week takes two pages
_NAMED_BY_DAY = dt.timedelta(days=2)  # a time further from its row's day gets its date
_NOTICE_FILL, _WARNING_FILL = "#E4E7EB", "#FCEFCF"
_WITH_FRACTIONS = ("Tanks", "Multiples", "Pallets")
_NEW_DAY = {"top": 1, "top_color": "#55606C"}
Row = dict[str, Any]


class _FloorColumn(NamedTuple):
    header: str
    width: float
    look: dict[str, object]
    pattern: str


class _PrintedRow(NamedTuple):
    """A run's `cells`; a grey row, which has `text` after its cells; or a banner, with no cells."""

    height: float
    look: dict[str, object]
    cells: Row | None = None
    text: str = ""

    @property
    def is_run(self) -> bool:
        return bool(self.cells) and not self.text


def _column(header: str, rows: Sequence[Row], bold: bool) -> _FloorColumn:
    values = [row.get(header) for row in rows]
    figures = [value for value in values if isinstance(value, int | float)]
    width = max(_NARROWEST, *(len(word) + 2 for word in header.split()))
    look: dict[str, object] = {"bold": bold, "align": "right"}
    if figures:
        pattern = "General" if header in _WITH_FRACTIONS else number_format(figures)
        return _FloorColumn(header, max(width, len(f"{max(figures):,.0f}") + 3), look, pattern)
    if any(isinstance(value, dt.date) for value in values):
        look["align"] = "left" if header == "Day" else "right"
        return _FloorColumn(header, max(width, _TIME_WIDTH), look, "ddd d mmm")
    letters = max((len(value) + 3 for value in values if isinstance(value, str)), default=0)
    width = min(_WIDEST_NOTE if header == "Note" else _WIDEST, max(width, letters))
    return _FloorColumn(header, width, {"bold": bold, "indent": 1, "text_wrap": True}, "@")


def _pattern(column: _FloorColumn, row: Row) -> str:
    """A time names its day only if that is not the row's."""
    if not isinstance(moment := row.get(column.header), dt.datetime):
        return column.pattern
    if moment.date() == row["Day"]:
        return "hh:mm"
    return "ddd hh:mm" if moment.date() - row["Day"] <= _NAMED_BY_DAY else "d mmm hh:mm"


class _FloorLayout:
    """The rows of the sheet, week by week, before they are cut into pages."""

    def __init__(self, floor: FloorList, title: str, printed: dt.datetime) -> None:
        self.floor, self.title, self.printed = floor, title, printed
        runs = [floor.row(entry) for entry in floor.entries if entry.event == "run"]
        self.headers = [*runs[0], _BY_HAND]
        self.columns = [_column(h, runs, h in floor.key_headers) for h in self.headers]
        self.widths = [column.width for column in self.columns]

    def banner(self, text: str, fill: str) -> _PrintedRow:
        return _PrintedRow(height_for([text], [sum(self.widths)]), {"bg_color": fill}, text=text)

    def heading(self, first: dt.date, goes_on: bool = False) -> _PrintedRow:
        week = f"week from {date_text(first)}" + ", continued" * goes_on
        text = f"{self.title}: {week}. Printed {date_text(self.printed)} {self.printed:%H:%M}"
        return _PrintedRow(_TITLE_HEIGHT, {"bold": True, "font_size": 13}, text=text)

    def entry_rows(self, entries: Sequence[FloorEntry]) -> Iterator[_PrintedRow]:
        for _, in_day in groupby(entries, lambda entry: entry.day):
            for rank, entry in enumerate(in_day):
                cells, look = self.floor.row(entry), dict[str, object]({} if rank else _NEW_DAY)
                if entry.event == "run":
                    height = height_for([cells.get(h) for h in self.headers], self.widths)
                    yield _PrintedRow(max(_RUN_HEIGHT, height), look, cells)
                else:
                    text = notice_text(self.floor.dated, entry)
                    yield _PrintedRow(
                        _NOTICE_HEIGHT, look | {"bg_color": _NOTICE_FILL}, cells, text
                    )

    def weeks(self, warnings: Callable[[Span], list[str]]) -> dict[dt.date, list[_PrintedRow]]:
        """A week in which no run begins is one grey line, on the page of the week beside it."""
        days = Days(self.floor.dated)
        starts, weeks = days.week_starts(), dict[dt.date, list[_PrintedRow]]()
        waiting: list[_PrintedRow] = []  # the lines of such weeks before the first run
        by_week = {first: list[FloorEntry]() for first in starts}
        for entry in self.floor.entries:
            by_week[starts[bisect_right(starts, entry.day) - 1]].append(entry)
        rows = waiting
        for first, entries in by_week.items():
            warned = [self.banner(text, _WARNING_FILL) for text in warnings(days.week_span(first))]
            if any(entry.event == "run" for entry in entries):
                rows = weeks[first] = [*waiting, *warned, *self.entry_rows(entries)]
                waiting = []
            else:
                notes = dict.fromkeys(notice_text(self.floor.dated, entry) for entry in entries)
                text = ". ".join([f"Week from {date_text(first)}: no run begins", *notes])
                rows += [self.banner(f"{text}.", _NOTICE_FILL), *warned]
        return weeks


def _pages(rows: list[_PrintedRow], room: float) -> Iterator[list[_PrintedRow]]:
    """Cut only where a run begins, so that every page has one."""
    starts = [0, *[place for place, row in enumerate(rows) if row.is_run][1:], len(rows)]
    page: list[_PrintedRow] = []
    for start, end in pairwise(starts):
        if page and sum(row.height for row in (*page, *rows[start:end])) > room:
            yield page
            page = []
        page += rows[start:end]
    yield page


def _write(book: Book, sheet: Any, place: int, row: _PrintedRow, layout: _FloorLayout) -> None:
    if row.cells is None:
        book.banner(sheet, place, layout.widths, row.text, **row.look)
    else:
        if row.text:
            style = book.style(bold=True, indent=1, **row.look)
            sheet.merge_range(place, _DAY_AND_SHIFT, place, len(layout.columns) - 1, "", style)
            book.write(sheet, place, _DAY_AND_SHIFT, row.text, style)
        for at, column in enumerate(layout.columns[: _DAY_AND_SHIFT if row.text else None]):
            style = book.style(num_format=_pattern(column, row.cells), **column.look | row.look)
            book.write(sheet, place, at, row.cells.get(column.header), style)
    sheet.set_row(place, row.height)


def add_floor_sheet(
    book: Book, name: str, floor: FloorList, warnings: Callable[[Span], list[str]]
) -> None:
    """Add a machine's sheet for the floor to the workbook.

    `warnings` gives what heads a week's page, since this sheet is printed without the others.
    """
    if not floor.dated.runs:
        days = Days(floor.dated)
        said = warnings(Span(days.begins(days.first), days.begins(days.after_last)))
        book.table(name, [], "No run falls in these weeks.", footnote=" ".join(said))
        return
    title = floor.machine or floor.inputs.table.source or "The line"
    layout, sheet = _FloorLayout(floor, title, dt.datetime.now()), book.page(name)
    for at, column in enumerate(layout.columns):
        sheet.set_column(at, at, column.width)
        look = column.look | {"bold": True, "text_wrap": True, "bg_color": HEADER_FILL}
        book.write(sheet, 0, at, column.header, book.style(**look))
    header_height = height_for(layout.headers, layout.widths)
    sheet.set_row(0, header_height)

    weeks, on_every_page = layout.weeks(warnings), header_height + _TITLE_HEIGHT
    tallest = on_every_page + max(sum(row.height for row in rows) for rows in weeks.values())
    scale = min(1.0, PAGE_WIDTH / points_across(layout.widths))
    scale = min(scale, max(_SMALLEST_SCALE, PAGE_HEIGHT / tallest))
    place, breaks = 1, []
    for first, rows in weeks.items():
        # Rounding must not push the last row of the tallest week over the edge.
        for number, page in enumerate(_pages(rows, PAGE_HEIGHT / scale - on_every_page + 1e-6)):
            breaks.append(place)
            for row in (layout.heading(first, goes_on=number > 0), *page):
                _write(book, sheet, place, row, layout)
                place += 1
    sheet.set_print_scale(math.floor(100 * scale))
    sheet.set_h_pagebreaks(breaks[1:])
