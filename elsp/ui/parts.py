"""Small pieces that every page uses.

Streamlit reads Markdown, emoji codes and mathematics in its labels and alerts. So any text that may
hold a user's words goes through here, and is escaped.
"""

import datetime as dt
import html
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from elsp.exports.csv_file import to_csv
from elsp.model import ceilings
from elsp.model.calendar import FIRST_YEAR, LAST_YEAR
from elsp.model.errors import ElspError
from elsp.model.units import decimals_for
from elsp.reports.rows import Rows
from elsp.ui import downloads, session, state

Tone = Literal["plain", "quiet", "info", "good", "warning", "error"]
_MOST_LINES = 300
ROW_HEIGHT = 33
CHART_TOOLS = {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]]}
DATE_BOX: dict[str, Any] = {
    "format": "YYYY-MM-DD",
    "min_value": dt.date(FIRST_YEAR, 1, 1),
    "max_value": dt.date(LAST_YEAR, 12, 31),
}
QUANTITY_BOX: dict[str, Any] = {
    "min_value": 0.0,
    "max_value": float(ceilings.LARGEST_NUMBER),
    "step": 1.0,
    "format": "%.10g",
}
_NO_MARKDOWN = re.compile(r"'?[^\W_]+(?:(?:[ /'-]|' |[,:] |[,.](?=\d))[^\W_]+)*'?")


def say(text: str | Sequence[str], tone: Tone = "plain", lead: str = "") -> None:
    """A sentence, or a list of them, under an optional bold lead."""
    lines = [line for line in ([text] if isinstance(text, str) else text) if line]
    if not lines:
        return
    if len(lines) > _MOST_LINES + 1:
        lines = [*lines[:_MOST_LINES], f"And {len(lines) - _MOST_LINES:,} more."]
    body = html.escape(lines[0])
    if len(lines) > 1:
        body = "<ul>" + "".join(f"<li>{html.escape(line)}</li>" for line in lines) + "</ul>"
    heading = f"<b>{html.escape(lead)}</b> " if lead else ""
    role = ' role="alert"' if tone in ("warning", "error") else ""
    st.html(f'<div class="elsp-say elsp-{tone}"{role}>{heading}{body}</div>')


def literal(text: str) -> str:
    """Escape Markdown.

    For a label that must hold a user's words: Markdown leaves an escaped mark as it is.
    """
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def fits_a_button(text: str) -> bool:
    """A button reads Markdown and a dropdown does not, so only plain words may go on a button."""
    return bool(_NO_MARKDOWN.fullmatch(text))


def refuse(error: ElspError, lead: str = "") -> None:
    """Show an error's faults."""
    say([fault.message for fault in error.faults], "error", lead)


def cards(figures: Sequence[tuple[str, str, str]], faded: bool = False) -> None:
    """Each is a label, a figure, and a line under it."""
    parts = "".join(
        "<div><span>{}</span><strong>{}</strong><small>{}</small></div>".format(
            *map(html.escape, card)
        )
        for card in figures
    )
    st.html(f'<div class="elsp-cards{" elsp-faded" * faded}">{parts}</div>')


def chart(figure: go.Figure, key: str) -> None:
    """Draw a Plotly figure, with the tools that every chart has."""
    st.plotly_chart(figure, key=key, config=CHART_TOOLS, height=figure.layout.height)


@contextmanager
def menu(label: str, **more: Any) -> Iterator[None]:
    """A popover that may hold widgets of `state.bound`: see `session.in_a_menu`."""
    with st.popover(label, **more), session.in_a_menu():
        yield


def pressed(label: str, key: str, **more: Any) -> bool:
    """Draw a button as `st.button` does, whose click counts even if a second cuts its run off.

    It is seen after every edit that came with it, such as that of a cell left open.
    """
    st.button(label, key, on_click=state.remember, args=("pressed", key), **more)
    return state.recall("pressed") == key and bool(state.take("pressed"))


def download_rows(rows: Rows, name: str) -> None:
    """Draw a button that downloads these rows as CSV."""
    decimal = state.work().inputs.table.download_decimal
    downloads.button(
        "Download as CSV", lambda: to_csv(rows, decimal), name, key=name, type="tertiary"
    )


def _places(rows: Rows, header: str, given: int | dict[str, int] | None) -> int:
    places = given.get(header) if isinstance(given, dict) else given
    if places is not None:
        return places
    figures = [value for row in rows if isinstance(value := row.get(header), int | float)]
    return min(decimals_for(figures), (2 if "Saving" in header else 1) if "%" in header else 12)


def table(
    rows: Rows, file_name: str = "", most_rows: int = 10, places: dict[str, int] | None = None
) -> None:
    """A long table that scrolls, sorts and searches. With a `file_name` it downloads, unrounded."""
    frame = pd.DataFrame(rows)
    config: dict[str, Any] = {}
    for header in map(str, frame):
        if pd.api.types.is_datetime64_any_dtype(frame[header]):
            config[header] = st.column_config.DatetimeColumn(format="ddd D MMM YYYY, HH:mm")
        elif pd.api.types.is_numeric_dtype(frame[header]):
            digits = _places(rows, header, places)
            config[header] = st.column_config.NumberColumn(format=f"%,.{digits}f")
    height = ROW_HEIGHT * (min(len(rows), most_rows) + 1) + 5
    st.dataframe(
        frame,
        hide_index=True,
        column_config=config,
        height=height,
        row_height=ROW_HEIGHT,
        placeholder="",
    )
    if file_name:
        download_rows(rows, file_name)


class Markup(str):
    """HTML of our own making, which `grid` does not escape."""


def grid(rows: Rows, places: int | dict[str, int] | None = None) -> None:
    """A short table that is read whole. Its headers wrap, so that many columns fit."""
    headers = list(dict.fromkeys(header for row in rows for header in row))
    digits = {header: _places(rows, header, places) for header in headers}
    words = {h for h in headers if any(isinstance(row.get(h), str) for row in rows)}

    def cell(tag: str, header: str, value: object) -> str:
        text = (
            f"{value:,.{digits[header]}f}" if isinstance(value, int | float) else str(value or "")
        )
        kind = "elsp-long" if len(text) > 30 and not isinstance(value, Markup) else "elsp-words"
        side = f' class="{kind}"' if header in words else ""
        return f"<{tag}{side}>{value if isinstance(value, Markup) else html.escape(text)}</{tag}>"

    lines = ["".join(cell("th", header, header) for header in headers)]
    lines += ["".join(cell("td", header, row.get(header)) for header in headers) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    st.html(f'<div class="elsp-scroll"><table class="elsp-grid">{body}</table></div>')
