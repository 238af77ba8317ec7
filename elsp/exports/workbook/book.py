"""A workbook whose every sheet is ready to print, and whose text is never a formula."""

import datetime as dt
import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from elsp.model.units import decimals_for, for_use
from elsp.reports.rows import Rows

_A4 = 9
_MARGINS = {"left": 0.4, "right": 0.4, "top": 0.5, "bottom": 0.7}  # inches
# What A4 across leaves within the margins, in points. Printers measure type a little differently
# from screens, so a twentieth is kept spare.
PAGE_WIDTH = 0.95 * (842 - 72 * (_MARGINS["left"] + _MARGINS["right"]))
PAGE_HEIGHT = 0.95 * (595 - 72 * (_MARGINS["top"] + _MARGINS["bottom"]))
_LONGEST_NAME = 31  # of a sheet, in Excel
_LINE = 15  # the height of a line of text, in points
_MOST_LINES = 26  # as high as Excel lets a row be
_NARROWEST = 14  # letters, as are all widths
# Columns are measured in digits of this font. Every system has it, or one of just the same widths;
# in place of Calibri, LibreOffice may take a font that is a quarter wider.
_FONT = {"font_name": "Arial", "font_size": 10}
_LETTER_PIXELS = 7.5  # Excel rounds a digit to 7, and LibreOffice does not
HEADER_FILL = "#E3EBF3"


def _cut(text: str, length: int) -> str:
    """To a length as Excel counts it: in UTF-16 units, of which an emoji has two."""
    return text.encode("utf-16-le", "ignore")[: 2 * length].decode("utf-16-le", "ignore")


def number_format(figures: Sequence[float], places: int | None = None) -> str:
    """The Excel format in which a column of these figures reads well."""
    places = decimals_for(figures) if places is None else places
    return "#,##0" + ("." + "0" * places if places else "")


def points_across(widths: Sequence[float]) -> float:
    """The printed width of columns, in points.

    A column is 5 pixels wider than its letters, and a pixel is three quarters of a point.
    """
    return sum(0.75 * (_LETTER_PIXELS * width + 5) for width in widths)


def _rounded(value: object, places: int) -> object:
    """So that a cell holds what it shows. A figure too small to show is not turned into 0."""
    return round(value, places) or for_use(value) if isinstance(value, float) else value


def height_for(cells: Sequence[object], widths: Sequence[float]) -> float:
    """The height of a row whose text wraps.

    Spreadsheets do not all work that out for themselves.
    """
    pairs = zip(cells, widths, strict=True)
    wrapped = (
        textwrap.wrap(c, int(w) - 2) for c, w in pairs if isinstance(c, str) and len(c) > w - 2
    )
    return _LINE * min(_MOST_LINES, max(map(len, wrapped), default=1) or 1) + 3


class Book:
    """A workbook that is being written, with its sheets and styles."""

    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.book = xlsxwriter.Workbook(
            self.file, {"in_memory": True, "default_format_properties": _FONT}
        )
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(self, **look: object) -> Any:
        key = tuple(look.items())
        if key not in self._styles:
            ruled = {"valign": "vcenter", "align": "left", "bottom": 1, "bottom_color": "#D9DEE4"}
            self._styles[key] = self.book.add_format(ruled | look)
        return self._styles[key]

    def page(self, name: str) -> Any:
        """An empty sheet: A4 across, one page wide, its first row repeated on every page."""
        sheet = self.book.add_worksheet(self._free_name(name))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(**_MARGINS)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def _free_name(self, name: str) -> str:
        """A machine's name may be too long for a sheet's, or hold signs that Excel refuses."""
        name = _cut(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name), _LONGEST_NAME).strip()
        taken, free, copy = {sheet.name.lower() for sheet in self.book.worksheets()}, name, 1
        while free.lower() in taken:
            copy += 1
            free = f"{_cut(name, _LONGEST_NAME - len(str(copy)) - 1)} {copy}"
        return free

    @staticmethod
    def write(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
        if isinstance(value, dt.date):
            sheet.write_datetime(row, column, value, style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style)
        elif value:
            # XlsxWriter would take "<r>…</r>" for markup of its own.
            text = f"{value} " if str(value).endswith("</r>") else str(value)
            sheet.write_string(row, column, text, style)
        else:
            sheet.write_blank(row, column, None, style)

    def banner(self, sheet: Any, row: int, widths: Sequence[float], text: str, **look: Any) -> None:
        """Text across all columns."""
        style = self.style(text_wrap=True, num_format="@", indent=1, **look)
        sheet.merge_range(row, 0, row, max(1, len(widths) - 1), "", style)
        self.write(sheet, row, 0, text, style)
        sheet.set_row(row, height_for([text], [sum(widths)]))

    def sheet(
        self,
        name: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[object]],
        *,
        rounded: bool = True,
        widest: int = 45,
        decimals: Mapping[str, int] | None = None,
        footnote: str = "",
    ) -> Any:
        """If `rounded`, a column has the decimals that suit it, or those given for its header."""
        sheet, widths = self.page(name), []
        words = self.style(text_wrap=True, num_format="@", indent=1)
        date = self.style(num_format="ddd yyyy-mm-dd hh:mm", align="left", indent=1)
        for at, header in enumerate(headers):
            values = [row[at] for row in rows]
            figures = [value for value in values if isinstance(value, int | float)]
            pattern = "General"
            if rounded:
                places = (decimals or {}).get(header, decimals_for(figures))
                pattern = number_format(figures, places)
                values = [_rounded(value, places) for value in values]
            figure = self.style(num_format=pattern, align="right")
            lengths = [len(v) + 4 for v in values if isinstance(v, str)]
            lengths += [23 for v in values if isinstance(v, dt.date)]
            widths.append(min(widest, max([_NARROWEST, *lengths])))
            sheet.set_column(at, at, widths[-1])
            side = {"align": "right"} if len(figures) > len(lengths) else {"indent": 1}
            title = self.style(bold=True, text_wrap=True, bg_color=HEADER_FILL, **side)
            self.write(sheet, 0, at, header, title)
            for row, value in enumerate(values, 1):
                other = figure if isinstance(value, int | float) else words
                self.write(sheet, row, at, value, date if isinstance(value, dt.date) else other)
        for row, cells in enumerate([headers, *rows]):
            sheet.set_row(row, height_for(cells, widths))
        if footnote:
            self.banner(sheet, len(rows) + 2, widths, footnote, bottom=0, italic=True)
        return sheet

    def table(self, name: str, rows: Rows, empty: str = "Nothing", **more: Any) -> None:
        """`empty` stands in for a table that has no rows."""
        headers = list(dict.fromkeys(header for row in rows for header in row))
        cells = [[row.get(header) for header in headers] for row in rows]
        self.sheet(name, headers or ["Note"], cells or [[empty]], **more)

    def summary(self, items: Sequence[tuple[str, str]]) -> None:
        said = [item for item in items if item[1]]
        self.sheet("Summary", ["Item", "Value"], said, widest=100)

    def close(self) -> bytes:
        self.book.close()
        return self.file.getvalue()
