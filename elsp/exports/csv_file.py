"""Tables as CSV that a spreadsheet opens as it is."""

import csv
import datetime as dt
import io

from elsp.analysis.summary import Rows


def _cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds")
    return f"{value:.10g}" if isinstance(value, float) else value


def to_csv(rows: Rows) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    headers = list(dict.fromkeys(header for row in rows for header in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, headers))
    writer.writerows([_cell(row.get(header)) for header in headers] for row in rows)
    return text.getvalue().encode("utf-8-sig")
