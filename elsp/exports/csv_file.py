"""Tables as CSV that a spreadsheet opens as it is."""

import csv
import datetime as dt
import io
import re
from collections.abc import Sequence

from elsp.reports.rows import Rows

# Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
_SEPARATORS = {".": ",", ",": ";"}


# Text that begins so is a formula to a spreadsheet, unless it is plain words after a sign.
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
# No formula can begin with a number and a word, as '-18C Peas (1 kg)' does. Words alone, as in
# '+Plus cola', call nothing, but '-B12' would be the cell of that name.
_PLAIN_WORDS = re.compile(
    r"[+-](\d+ ?(?![eE][-+\d])[^\W\d][^|\t\r\n]*|(?![A-Za-z]{1,3}\d+$)[\w .]+)"
)


def _cell(value: object, decimal: str) -> object:
    if isinstance(value, str) and value.startswith(_FORMULA_SIGNS):
        return value if _PLAIN_WORDS.fullmatch(value) else f"'{value}"
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds")
    return f"{value:.10g}".replace(".", decimal) if isinstance(value, float) else value


def to_csv(rows: Rows, decimal: str = ".", headers: Sequence[str] = ()) -> bytes:
    """Write rows as a CSV file. It has a byte-order mark, without which Excel garbles accents.

    `headers` are written even if there are no rows.
    """
    headers = list(dict.fromkeys([*headers, *(header for row in rows for header in row)]))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=_SEPARATORS[decimal])
    writer.writerow(_cell(header, decimal) for header in headers)
    writer.writerows([_cell(row.get(header), decimal) for header in headers] for row in rows)
    return text.getvalue().encode("utf-8-sig")
