"""The sheet that hangs by the line: a page for each week, and a row for each run."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from elsp.analysis.week.days import ONE_WEEK, Dated
from elsp.exports.workbook.book import HEADER_FILL, Book, height_for, number_format
from elsp.reports.week.floor import floor_rows
from elsp.reports.week.moments import date_text

_BY_HAND = "Made"  # left empty, for the crew
_LEFT_OUT = ("After",)  # on paper the row above says it, and the type can be larger without
_STRONG = ("Product", "Description", "Quantity")
_NARROWEST, _TIME_WIDTH, _WIDEST, _WIDEST_NOTE = 7, 11, 28, 18  # letters
_ROOM_TO_WRITE = 24  # the least height of a row, in points
_NAMED_BY_DAY = dt.timedelta(days=2)  # a time further from its row's day gets its date
_NOTICE_FILL, _WARNING_FILL = "#E4E7EB", "#FCEFCF"
_NEW_DAY = {"top": 1, "top_color": "#55606C"}
Row = dict[str, Any]


class _Column(NamedTuple):
    header: str
    width: float
    side: dict[str, object]
    pattern: str


def _column(header: str, rows: Sequence[Row]) -> _Column:
    values = [row.get(header) for row in rows if header != "Note" or row.get("Product")]
    figures = [value for value in values if isinstance(value, int | float)]
    width = max(_NARROWEST, *(len(word) + 2 for word in header.split()))
    if figures:
        pattern = "General" if header in ("Tanks", "Pallets") else number_format(figures)
        return _Column(
            header, max(width, len(f"{max(figures):,.0f}") + 3), {"align": "right"}, pattern
        )
    if any(isinstance(value, dt.date) for value in values):
        side: dict[str, object] = {"align": "left" if header == "Day" else "right"}
        return _Column(header, max(width, _TIME_WIDTH), side, "ddd d mmm")
    letters = max((len(value) + 3 for value in values if isinstance(value, str)), default=0)
    widest = _WIDEST_NOTE if header == "Note" else _WIDEST
    return _Column(header, min(widest, max(width, letters)), {"indent": 1}, "@")


def _pattern(column: _Column, row: Row) -> str:
    """A time names its day only if that is not the row's."""
    if not isinstance(moment := row.get(column.header), dt.datetime):
        return column.pattern
    if moment.date() == row["Day"]:
        return "hh:mm"
    return "ddd hh:mm" if moment.date() - row["Day"] <= _NAMED_BY_DAY else "d mmm hh:mm"


class _Floor:
    def __init__(self, book: Book, rows: Sequence[Row]) -> None:
        headers = [header for header in (*rows[0], _BY_HAND) if header not in _LEFT_OUT]
        self.book, self.sheet, self.place = book, book.page("Floor"), 1
        self.columns = [_column(header, rows) for header in headers]
        self.widths = [column.width for column in self.columns]
        for at, column in enumerate(self.columns):
            self.sheet.set_column(at, at, column.width)
            title = book.style(bold=True, text_wrap=True, bg_color=HEADER_FILL, **column.side)
            book.write(self.sheet, 0, at, column.header, title)
        self.sheet.set_row(0, height_for(headers, self.widths))

    def banner(self, text: str, **look: object) -> None:
        self.book.banner(self.sheet, self.place, self.widths, text, **look)
        self.place += 1

    def add(self, row: Row, look: dict[str, object]) -> None:
        """A stop or a closed date is grey, and its words take the place of a run's columns."""
        columns = self.columns
        if not row.get("Product"):
            look, columns = look | {"bg_color": _NOTICE_FILL}, columns[:2]
            style = self.book.style(bold=True, indent=1, **look)
            self.sheet.merge_range(self.place, 2, self.place, len(self.columns) - 1, "", style)
            self.book.write(self.sheet, self.place, 2, row["Note"], style)
        cells = [row.get(column.header) for column in columns]
        for at, (column, cell) in enumerate(zip(columns, cells, strict=True)):
            own = {"bold": column.header.startswith(_STRONG), "text_wrap": column.pattern == "@"}
            style = self.book.style(num_format=_pattern(column, row), **own | column.side | look)
            self.book.write(self.sheet, self.place, at, cell, style)
        height = height_for(cells, self.widths[: len(cells)])
        self.sheet.set_row(self.place, max(_ROOM_TO_WRITE, height))
        self.place += 1


def add_floor_sheet(book: Book, dated: Dated, warnings: Sequence[str] = ()) -> None:
    """`warnings` head the first page, since this sheet is printed without the others."""
    rows: Sequence[Row] = floor_rows(dated)
    if not rows:
        book.table("Floor", [], "No run falls in these weeks.", footnote=" ".join(warnings))
        return
    floor, first, starts = _Floor(book, rows), dated.week.first_day, []
    for warning in warnings:
        floor.banner(warning, bg_color=_WARNING_FILL)
    for week, in_week in groupby(rows, lambda row: (row["Day"] - first) // ONE_WEEK):
        starts.append(floor.place)
        floor.banner(f"Week from {date_text(first + week * ONE_WEEK)}", bold=True, font_size=13)
        floor.sheet.set_row(starts[-1], _ROOM_TO_WRITE + 4)
        for _, in_day in groupby(in_week, lambda row: row["Day"]):
            for rank, row in enumerate(in_day):
                floor.add(row, {} if rank else _NEW_DAY)
    floor.sheet.set_h_pagebreaks(starts[1:])
