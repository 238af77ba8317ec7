"""A table of the plan's figures, with headers that wrap, and the picked product marked."""

import html

import streamlit as st

from elsp.model.units import decimals_for, shorten
from elsp.reports.rows import Rows

_MOST_ROWS = 400


def show(rows: Rows, picked: str | None, places: dict[str, int] | None = None) -> None:
    """Draw a table of the plan's figures.

    Of a long table, the picked product's rows come first, and the download has the rest.
    """
    headers = list(rows[0])
    digits = {}
    for header in headers:
        if figures := [v for row in rows if isinstance(v := row[header], int | float)]:
            digits[header] = min(decimals_for(figures), 0 if "%" in header else 12)
    digits |= places or {}

    def cell(tag: str, header: str, value: object) -> str:
        if isinstance(value, int | float):
            return f"<{tag}>{value:,.{digits[header]}f}</{tag}>"
        side = "" if header in digits else ' class="elsp-words"'
        return f"<{tag}{side}>{html.escape(shorten(str(value), 40))}</{tag}>"

    listed = rows
    if len(rows) > _MOST_ROWS:
        listed = sorted(rows, key=lambda row: row["Product"] != picked)[:_MOST_ROWS]
    lines = ["<tr>" + "".join(cell("th", header, header) for header in headers) + "</tr>"]
    for row in listed:
        mark = ' class="elsp-picked"' * (row["Product"] == picked)
        lines.append(f"<tr{mark}>{''.join(cell('td', h, row[h]) for h in headers)}</tr>")
    if rest := len(rows) - len(listed):
        more = f"And {rest:,} more rows, in the download."
        lines.append(f'<tr><td class="elsp-words" colspan="{len(headers)}">{more}</td></tr>')
    st.html(f'<div class="elsp-figures"><table class="elsp-grid">{"".join(lines)}</table></div>')
