"""The sheet that hangs by the line: a page for each week, and a row for each run."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from elsp.analysis.days import ONE_WEEK, Dated
from elsp.analysis.floor import floor_rows
from elsp.analysis.moments import date_text
from elsp.analysis.summary import Rows
from elsp.exports.workbook.book import HEADER_FILL, Book, number_format

_BY_HAND = "Made"  # left empty, for the crew
_STRONG = ("Product", "Description", "Quantity")
_NARROWEST, _WIDEST = 12, 30  # letters
_NOTICE_FILL, _WARNING_FILL = "#ECEEF1", "#FCEFCF"
_FEWEST_ON_A_PAGE = 6  # rows; weeks with fewer share their paper


def _columns(rows: Rows) -> dict[str, tuple[float, dict[str, object]]]:
    """Each column's width and look."""
    found = {}
    for header in [*rows[0], _BY_HAND]:
        values = [row.get(header) for row in rows]
        figures = [value for value in values if isinstance(value, int | float)]
        letters = max((len(v) + 3 for v in values if isinstance(v, str)), default=0)
        look: dict[str, object] = {"num_format": "@", "text_wrap": True, "indent": 1}
        if figures:
            look = {"num_format": number_format(figures), "align": "right"}
        elif any(isinstance(value, dt.datetime) for value in values):
            look = {"align": "right"}
        look["bold"] = header.startswith(_STRONG)
        found[header] = min(_WIDEST, max(_NARROWEST, letters, len(header.split()[0]) + 3)), look
    return found


def _when(value: object, day: dt.date) -> dict[str, object]:
    """A time names its day only if that is not the row's."""
    if isinstance(value, dt.datetime):
        near = abs(value.date() - day) < ONE_WEEK
        pattern = "hh:mm" if value.date() == day else "ddd hh:mm" if near else "d mmm hh:mm"
        return {"num_format": pattern}
    return {"num_format": "ddd d mmm", "align": "left"} if isinstance(value, dt.date) else {}


def add_floor_sheet(book: Book, dated: Dated, warnings: Sequence[str] = ()) -> None:
    """`warnings` head the first page, since this sheet is printed without the others."""
    rows: list[dict[str, Any]] = floor_rows(dated)
    if not rows:
        book.table("Floor", [], "No run falls in these weeks.", footnote=" ".join(warnings))
        return
    sheet, columns, first = book.page("Floor"), _columns(rows), dated.week.first_day
    widths = [width for width, _ in columns.values()]
    for at, (header, (width, look)) in enumerate(columns.items()):
        sheet.set_column(at, at, width)
        side = {key: look[key] for key in ("align", "indent") if key in look}
        title = book.style(bold=True, text_wrap=True, bg_color=HEADER_FILL, **side)
        book.write(sheet, 0, at, header, title)
    sheet.set_row(0, 33)
    place, breaks = 1, [1]
    for warning in warnings:
        book.banner(sheet, place, widths, warning, bg_color=_WARNING_FILL)
        place += 1
    for week, in_week in groupby(rows, lambda row: (row["Day"] - first) // ONE_WEEK):
        if week and place - breaks[-1] >= _FEWEST_ON_A_PAGE:
            breaks.append(place)
        heading = f"Week from {date_text(first + week * ONE_WEEK)}"
        book.banner(sheet, place, widths, heading, bold=True, font_size=13)
        sheet.set_row(place, 24)
        place += 1
        for day, in_day in groupby(in_week, lambda row: row["Day"]):
            for rank, row in enumerate(in_day):
                whole_row: dict[str, object] = {} if rank else {"top": 1, "top_color": "#55606C"}
                if not row.get("Product"):
                    whole_row["bg_color"] = _NOTICE_FILL
                for at, (header, (_, look)) in enumerate(columns.items()):
                    value = row.get(header)
                    style = book.style(**look | whole_row | _when(value, day))
                    book.write(sheet, place, at, value, style)
                place += 1
    sheet.set_h_pagebreaks(breaks[1:])
