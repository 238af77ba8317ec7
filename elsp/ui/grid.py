"""The editable table.

Every cell is a text cell. A number cell would turn a pasted 23,4 into 234 before we saw it; as
text it reaches the same reader as a file does.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from elsp.model.attributes import ATTRIBUTES, Field
from elsp.model.errors import InputError
from elsp.model.units import number, shorten
from elsp.tables.table import Cell, Column, Table, cell_text
from elsp.ui import state

ROW_HEIGHT, _HEADER = 28, 36  # pixels
_TYPE_AHEAD = Path(__file__).with_name("grid.js").read_text(encoding="utf-8")
_DIGITS, _PRICE_DIGITS = 4, 7
# As a program writes a figure, and nobody types one.
_UNROUNDED = re.compile(r"\d+\.\d{7,}|\d(\.\d+)?[eE]-\d+")
_AVERAGES = ("demand", "demand_sd")
_COLUMNS_IN_VIEW = 6  # with more the grid scrolls sideways, so the products are held in place
_WORDS = ("product", "description", "family", "machine", "alt_machine", None)
_COSTS = ("setup_cost", "unit_cost")
_SHORT_LABELS = {
    "production_rate": "Speed",
    "setup_time": "Setup",
    "setup_cost": "Setup",
    "unit_cost": "Unit",
}
_SHORT_UNITS = {
    "per hour": "/h",
    "per minute": "/min",
    "per day": "/day",
    "per week": "/wk",
    "per month": "/mo",
    "per year": "/year",
    "minutes": " min",
}


@dataclass
class _Editor:
    """Streamlit reports all edits since `base` was shown. They have given `edited`."""

    key: str
    base: Table
    edited: Table
    columns: list[int]
    rows: list[int]


def _machine(table: Table, rows: Sequence[int]) -> Cell:
    """The one that these rows share, if they do."""
    at = table.index("machine")
    names = set() if at is None else {table.rows[row][at] for row in rows}
    return names.pop() if len(names) == 1 else ""


def _new_row(table: Table, rows: Sequence[int]) -> list[Cell]:
    """Blank, but for the machine, so that the row stays among those on show."""
    return [_machine(table, rows) if column.field == "machine" else "" for column in table.columns]


def apply_edits(base: Table, rows: Sequence[int], edits: dict[str, Any]) -> Table:
    """`rows` are the table's rows on show. The grid's columns are named by their index."""
    cells, numbers = [list(row) for row in base.rows], list(base.row_numbers)
    changes = [(rows[int(at)], typed) for at, typed in edits["edited_rows"].items()]
    for typed in edits["added_rows"]:
        changes.append((len(cells), typed))
        cells.append(_new_row(base, rows))
        numbers.append(max(numbers, default=0) + 1)
    for row, typed in changes:
        for column, text in typed.items():
            if column.isdigit():
                cells[row][int(column)] = "" if text is None else str(text)
    deleted = {rows[at] for at in edits["deleted_rows"]}
    kept = [row for row in range(len(cells)) if row not in deleted]
    from_file = any(column.letter for column in base.columns)
    return replace(
        base,
        rows=tuple(tuple(cells[row]) for row in kept),
        row_numbers=tuple(numbers[row] if from_file else at for at, row in enumerate(kept, 1)),
    )


def height(lines: int, most_rows: int) -> int:
    return ROW_HEIGHT * min(lines, most_rows + 1) + _HEADER


def short_title(column: Column) -> str:
    """'Speed/h' for 'Top speed (cases/hour)'. The grid cannot wrap a header."""
    unit = column.unit_text and (column.currency if column.field in _COSTS else column.unit)
    if not (column.field and unit) or column.field in ("holding_cost", "machine_speed"):
        return column.title
    label = _SHORT_LABELS.get(column.field, ATTRIBUTES[column.field].label)
    return label + _SHORT_UNITS.get(unit, f" {unit}")


def _text(cell: Cell, decimal: str, field: Field | None) -> str:
    """A worked-out figure is shown rounded. Until it is edited, the table keeps all its digits."""
    if isinstance(cell, str) and field not in _WORDS and _UNROUNDED.fullmatch(cell):
        cell = float(cell)
    if isinstance(cell, str) or field in _WORDS or cell.is_integer():
        return cell_text(cell, decimal)
    digits = _PRICE_DIGITS if field in _COSTS else _DIGITS
    shown = number(cell, 3 if field in _AVERAGES and cell >= 100 else digits).replace(",", "")
    return shown.replace(".", decimal or ".")


def _width(title: str, cells: Sequence[str]) -> int:
    """In pixels. The grid's own measure is so generous that the paper's table would scroll."""
    letters = min(24, max(map(len, cells), default=0))
    broad = sum(letter in "mw" for letter in title)
    header = max(48 + 4.7 * (len(title) + broad), 34 + 5.9 * len(title) + 4 * broad)
    return round(max(header, 16 + 6.2 * letters))


def _columns(editor: _Editor, numbered: bool, named: bool, narrow: bool) -> tuple[Any, Any]:
    """The cells and the look of each column. `named` lets products be renamed."""
    base, shown, config = editor.base, {}, {}
    if numbered:
        shown["row"] = [str(base.row_numbers[row]) for row in editor.rows]
        config["row"] = st.column_config.TextColumn(
            "Row", disabled=True, width=42, pinned=True, help="In your file."
        )
    for at in editor.columns:
        column = base.columns[at]
        words = column.field in _WORDS
        title = shorten(short_title(column) if narrow else column.title)
        shown[str(at)] = [
            _text(base.rows[row][at], base.decimal, column.field) for row in editor.rows
        ]
        about = ATTRIBUTES[column.field].help if column.field else None
        if about and title != column.title:
            about += (
                f" In `{column.unit_text.replace('`', '')}`."  # as code, so not read as Markdown
            )
        config[str(at)] = st.column_config.TextColumn(
            title,
            help=about,
            disabled=not named and column.field == "product",
            alignment="left" if words else "right",
            width=_width(title, shown[str(at)]),
            pinned=column.field == "product" and len(editor.columns) > _COLUMNS_IN_VIEW,
        )
    return pd.DataFrame(shown, dtype="string"), config


def guard_typing() -> None:
    """Once on each page, for all its grids: see grid.js."""
    st.components.v2.component("elsp_type_ahead", js=_TYPE_AHEAD)(key="type-ahead")


def edit(
    name: str,
    table: Table,
    columns: list[int],
    only_rows: Sequence[int] | None = None,
    most_rows: int = 20,
    among: Sequence[int] | None = None,
    narrow: bool = False,
) -> None:
    """The grid grows with the table up to `most_rows`, and then scrolls.

    With `only_rows`, rows cannot be added or deleted, nor products renamed. With `among`, only
    those rows show, such as one machine's, and all can be done to them. `narrow` shortens headers.
    """
    editors = state.recall("editors")
    editor = editors.get(name)
    rows = list(
        next(each for each in (only_rows, among, range(len(table.rows))) if each is not None)
    )
    if (
        not editor
        or (editor.edited, editor.columns) != (table, columns)
        or (among is not None and _machine(table, rows) != _machine(editor.base, editor.rows))
        or state.widget_value(editor.key) is None
    ):
        state.remember("grids", state.recall("grids", 0) + 1)
        editor = _Editor(f"grid-{name}-{state.recall('grids')}", table, table, columns, rows)
        editors[name] = editor

    def changed() -> None:
        try:
            edited = apply_edits(editor.base, editor.rows, state.widget_value(editor.key))
            step = "row deletion" if len(edited.rows) < len(editor.edited.rows) else "edit"
            editor.edited = edited
            state.update_inputs(step, table=edited)
        except InputError as error:
            del editors[name]
            state.refuse(error)

    numbered = only_rows is None and any(column.letter for column in table.columns)
    cells, config = _columns(editor, numbered, only_rows is None, narrow)
    lines = len(rows) + (only_rows is None)  # one more, in which to add a row
    # A new height would make it a new editor, which forgets the cell in hand. Its frame may change.
    with st.container(key=f"around-{name}", height=height(lines, most_rows), border=False):
        st.data_editor(
            cells,
            key=editor.key,
            on_change=changed,
            column_config=config,
            num_rows="dynamic" if only_rows is None else "fixed",
            hide_index=True,
            height="stretch",
            row_height=ROW_HEIGHT,
            placeholder="",
        )


def edit_side_columns(name: str, fields: Sequence[Field]) -> None:
    """Columns that no plan depends on. They join the table once something is typed."""
    inputs = state.work().inputs
    table = inputs.table
    for field in fields:
        table = table.with_field(field)
    named: list[Field] = ["product", "description", *fields]
    columns = [at for field in named if (at := table.index(field)) is not None]
    edit(name, table, columns, inputs.reading.rows)
