"""Excel workbooks: a plan that is ready to print, and a template to fill in."""

import datetime as dt
import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from elsp.analysis.run_list import RunList, calendar_notes, job_rows
from elsp.analysis.stock import OnHand, shortages, stock_rows
from elsp.analysis.study import Inputs
from elsp.analysis.summary import Rows, plan_row, product_rows
from elsp.examples import example_table
from elsp.exports.report import headline
from elsp.model.units import decimals_for
from elsp.tables import numbers
from elsp.tables.cells import CellReader
from elsp.tables.fields import LIMIT_FIELDS, SPECS
from elsp.tables.table import Cell, Table

_A4 = 9


class _Book:
    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.file, {"in_memory": True})

    def _style(self, **look: object) -> Any:
        return self.book.add_format(
            {"valign": "top", "bottom": 1, "bottom_color": "#D9DEE4", **look}
        )

    def sheet(
        self,
        name: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[object]],
        *,
        rounded: bool = True,
        widest: int = 45,
        left: bool = False,
    ) -> Any:
        """Text is always written as text, so that nothing a user typed becomes a formula."""
        sheet = self.book.add_worksheet(name)
        words = self._style(text_wrap=True, num_format="@", indent=1)
        date = self._style(num_format="ddd yyyy-mm-dd hh:mm", align="left")
        for at, header in enumerate(headers):
            values = [row[at] for row in rows]
            figures = [value for value in values if isinstance(value, int | float)]
            places = decimals_for(figures)
            pattern = "#,##0" + ("." + "0" * places if places else "")
            figure = self._style(num_format=pattern if rounded else "General")
            if left:
                figure = self._style(num_format="#,##0.0##", align="left", indent=1)
            lengths = [len(v) + 4 for v in values if isinstance(v, str)]
            lengths += [22 for v in values[:1] if isinstance(v, dt.datetime)]
            width = min(widest, max([14, *lengths]))
            sheet.set_column(at, at, width)
            side = {"align": "right"} if len(figures) > len(lengths) else {"indent": 1}
            title = self._style(bold=True, text_wrap=True, bg_color="#E3EBF3", **side)
            sheet.write_string(0, at, header, title)
            for row, value in enumerate(values, 1):
                if isinstance(value, dt.datetime):
                    sheet.write_datetime(row, at, value, date)
                elif isinstance(value, int | float):
                    sheet.write_number(row, at, value, figure)
                elif value:
                    # XlsxWriter would take "<r>…</r>" for markup of its own.
                    text = f"{value} " if str(value).endswith("</r>") else str(value)
                    sheet.write_string(row, at, text, words)
                else:
                    sheet.write_blank(row, at, None, words)
        sheet.set_row(0, 15 * min(3, max(math.ceil(len(header) / 12) for header in headers)) + 3)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def table(self, name: str, rows: Rows) -> None:
        headers = list(rows[0]) if rows else ["Nothing falls in these weeks"]
        self.sheet(name, headers, [list(row.values()) for row in rows])

    def close(self) -> bytes:
        self.book.close()
        return self.file.getvalue()


def _typed_rows(table: Table) -> list[list[Cell]]:
    """The table as typed, but with real numbers where a cell holds a plain one."""
    cells = CellReader(table)

    def value(row: int, at: int) -> Cell:
        cell, field = table.rows[row][at], table.columns[at].field
        typed = numbers.parse(cell)
        if not field or field == "product" or not typed or typed.suffix or table.index(field) != at:
            return cell
        read = cells.peek(row, field)
        return read if read is not None and math.isfinite(read) else cell

    return [[value(row, at) for at in range(len(table.columns))] for row in range(len(table.rows))]


def plan_workbook(listed: RunList, inputs: Inputs, on_hand: OnHand) -> bytes:
    book, plan = _Book(), listed.plan
    summary: list[Sequence[object]] = [*headline(plan, inputs.options), *plan_row(plan).items()]
    summary += [("Calendar", note) for note in calendar_notes(listed)]
    summary += [("Shortage", shortage) for shortage in shortages(listed, on_hand)]
    book.sheet("Summary", ["Item", "Value"], summary, widest=100, left=True)
    book.table("Run list", job_rows(listed))
    pairs = zip(product_rows(plan), stock_rows(listed, on_hand), strict=True)
    book.table("Products", [figures | stock for figures, stock in pairs])
    titles = [column.title for column in inputs.table.columns]
    book.sheet("Inputs", titles, _typed_rows(inputs.table), rounded=False)
    settings = {"Table": inputs.table.source} | inputs.described()
    book.sheet("Settings", ["Setting", "Value"], [item for item in settings.items() if item[1]])
    return book.close()


def template() -> bytes:
    """Three made-up rows to type over, and a sheet that explains the columns."""
    book, table = _Book(), example_table("plant")
    for field in LIMIT_FIELDS:
        table = table.with_field(field)
    headers = [column.title for column in table.columns]
    sheet = book.sheet("Products", headers, _typed_rows(table)[:3], rounded=False)
    sheet.set_column(0, 0, 26, book.book.add_format({"num_format": "@"}))  # codes keep their zeros
    notes = [("The rows", "are made up: type over them. The last five columns are optional.")]
    notes += [("The units", "stand in the headers. Change them to the ones that you use.")]
    notes += [(SPECS[c.field].label, SPECS[c.field].help) for c in table.columns if c.field]
    book.sheet("Notes", ["About", "Note"], notes, widest=100)
    return book.close()
