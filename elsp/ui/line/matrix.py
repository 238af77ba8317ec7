"""One changeover table at a time, as a heat map whose cells can be typed in."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.charts.line import heat_chart
from elsp.model.attributes import kinds
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.units import number, shorten
from elsp.reports.line import matrices
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable
from elsp.tables.labels import Labels
from elsp.tables.reading import changeovers
from elsp.tables.table import Table, cell_text, is_blank
from elsp.ui import choose, grid, parts, state
from elsp.work import changeover_edits

_MOST_ROWS = 12
_MOST_TYPED = 100  # labels along a side. A larger table is drawn, and edited a pair at a time.
_IN_FORCE: dict[ChangeoverKind, str] = {
    "time": "All tables together: times",
    "cost": "All tables together: costs",
}


def _table() -> Table:
    return state.work().inputs.table


def _line() -> Line | None:
    try:
        line = state.work().inputs.reading.line
    except InputError:
        return None
    return line if line.changeovers else None


def show() -> None:
    """Draw one changeover table as a heat map that can be typed in."""
    line = _line()
    titles: dict[Any, str] = {
        at: f"{shorten(each.name, 40)} ({each.kind}s)"
        for at, each in enumerate(_table().changeovers)
    }
    if line:
        titles |= {kind: t for kind, t in _IN_FORCE.items() if kind == "time" or line.units.money}
    if not titles:
        parts.say("Each product has its own changeover time, whatever ran before it.", "info")
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        shown = choose.dropdown(
            "Changeover table",
            titles,
            format_func=titles.__getitem__,
            label_visibility="collapsed",
            **state.view("matrix", next(iter(titles)), titles),
        )
        if isinstance(shown, int):
            _options(shown)
    if isinstance(shown, int):
        _edit(shown)
    elif line:
        square = state.memo("in force", (line, shown), lambda: matrices.in_force(line, shown))
        parts.chart(heat_chart(square), "line-in-force")


def _change(at: int, changed: ChangeoverTable | None, step: str = "changeover edit") -> None:
    state.update_inputs(step, table=_table().with_changeover(at, changed))


def _set(at: int, **options: Any) -> None:
    """On the table as it is now, since the same click may have closed a cell of it."""
    _change(at, replace(_table().changeovers[at], **options))


def _relabel(at: int, old: str, new: str) -> None:
    _change(at, changeover_edits.relabelled(_table().changeovers[at], old, new))


def _options(at: int) -> None:
    matrix = _table().changeovers[at]
    if matrix.kind == "time" and _table().has_units:
        units = kinds.DURATION.units
        choose.dropdown(
            "Unit of the changeover table",
            units,
            placeholder="Unit",
            label_visibility="collapsed",
            width=130,
            **state.bound(
                "matrix-unit",
                matrix.unit if matrix.unit in units else None,
                lambda unit: _set(at, unit=unit or ""),
            ),
        )
    st.checkbox(
        "Both ways",
        help="An empty cell takes the entry for the other direction.",
        **state.bound(
            "matrix-symmetric",
            bool(matrix.symmetric),
            lambda both: _set(at, symmetric=both),
        ),
    )
    st.button(
        "Remove", icon=":material/delete:", on_click=_change, args=(at, None, "table removal")
    )


def _type(at: int, typed: Iterable[tuple[int, int, str]]) -> None:
    if at < len(_table().changeovers):
        _change(at, changeover_edits.with_entries(_table().changeovers[at], typed))


def _edit(at: int) -> None:
    table, matrix = _table(), _table().changeovers[at]
    square = matrices.as_typed(table, matrix)
    if max(len(matrix.before), len(matrix.after)) > _MOST_TYPED:
        _pair(at)
        parts.chart(heat_chart(square), "line-matrix")
    else:
        _in_grid(at, square)
    st.caption("From the row to the column. Type in a cell to change it; an X forbids the pair.")
    _strays(at)


def _in_grid(at: int, square: matrices.ChangeoverGrid) -> None:
    """The grid's first column holds the labels, so its other columns are one further on."""
    matrix = _table().changeovers[at]
    decimal, largest = matrix.decimal or _table().decimal, square.largest
    looks, faults = {}, {}
    for row, values in enumerate(square.values):
        for column, value in enumerate(values):
            cell, place = matrix.cells[row][column], (row, column + 1)
            if value == math.inf:
                looks[place] = grid.Look(hint="X", forbidden=True)
            elif value is not None:
                looks[place] = grid.Look(round(value / largest, 2), number(value) * is_blank(cell))
            elif not is_blank(cell):
                faults[place] = f"'{shorten(cell_text(cell))}' cannot be read. Type a number, or X."
    labelled = zip(matrix.before, matrix.cells, strict=True)
    grid.show(
        f"changeovers-{at}",
        ["From \\ To", *matrix.after],
        [[label, *(cell_text(cell, decimal) for cell in cells)] for label, cells in labelled],
        lambda typed: _type(at, [(row, column - 1, text) for row, column, text in typed]),
        read_only=[0],
        faults=faults,
        looks=looks,
        most_rows=_MOST_ROWS,
    )


def _pair(at: int) -> None:
    matrix, places = _table().changeovers[at], []
    with st.container(horizontal=True):
        for word, labels in (("From", matrix.before), ("To", matrix.after)):
            among = range(len(labels))
            shown = state.view(f"pair-{word}", 0, among)
            places.append(choose.dropdown(word, among, format_func=labels.__getitem__, **shown))
        row, column = places
        text = cell_text(matrix.cells[row][column], matrix.decimal or _table().decimal)
        entry = state.bound(
            f"pair-{at}-{row}-{column}", text, lambda new: _type(at, [(row, column, new)])
        )
        st.text_input("Entry", width=120, **entry)


def _strays(at: int) -> None:
    """A label that matches nothing can be given the spelling of one that has no entries."""
    table, matrix = _table(), _table().changeovers[at]
    column = changeovers.label_column(table, matrix)
    if column is None:
        return
    known = Labels(changeovers.values_of(table, column))
    found = {label: known.find(label) for label in (*matrix.before, *matrix.after)}
    stray = next((label for label, match in found.items() if not match), None)
    lacking = [name for name in known.names if name and name not in found.values()]
    if stray is None or not lacking:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(f"'{shorten(stray)}' matches nothing. Is it one of these?")
        choose.action(
            "The label that is meant",
            lacking,
            "stray",
            lambda new: _relabel(at, stray, new),
            placeholder="Choose",
            label_visibility="collapsed",
            width=260,
        )
