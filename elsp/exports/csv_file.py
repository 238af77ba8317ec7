"""Tables as CSV that a spreadsheet opens as it is."""

import csv
import datetime as dt
import io

from elsp.analysis.summary import Rows
from elsp.tables.numbers import marks_shown
from elsp.tables.table import Table

# Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
_SEPARATORS = {".": ",", ",": ";"}


def decimal_of(table: Table) -> str:
    """The decimal mark of the planner's own files, and so of their spreadsheet."""
    if table.decimal:
        return table.decimal
    fields = {column.field for column in table.columns if column.field} - {"product"}
    marks = marks_shown(cell for field in fields for cell in table.cells(field))
    return "," if marks == {","} else "."


def _cell(value: object, decimal: str) -> object:
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds")
    return f"{value:.10g}".replace(".", decimal) if isinstance(value, float) else value


def to_csv(rows: Rows, decimal: str = ".") -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    headers = list(dict.fromkeys(header for row in rows for header in row))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=_SEPARATORS[decimal])
    writer.writerow(_cell(header, decimal) for header in headers)
    writer.writerows([_cell(row.get(header), decimal) for header in headers] for row in rows)
    return text.getvalue().encode("utf-8-sig")
