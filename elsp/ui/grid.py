"""The editable table.

Every cell is a text cell. A number cell would turn a pasted 23,4 into 234 before we saw it; as
text it reaches the same reader as a file does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.fields import SPECS, Field
from elsp.tables.table import Table, cell_text
from elsp.ui import state
from elsp.ui.parts import ROW_HEIGHT


@dataclass
class _Editor:
    """Streamlit reports all edits since `base` was shown. They have given `edited`."""

    key: str
    base: Table
    edited: Table
    columns: list[int]
    rows: list[int]


def apply_edits(base: Table, rows: Sequence[int], edits: dict[str, Any]) -> Table:
    """`rows` are the table's rows on show. The grid's columns are named by their index."""
    cells, numbers = [list(row) for row in base.rows], list(base.row_numbers)
    changes = [(rows[int(at)], typed) for at, typed in edits["edited_rows"].items()]
    for typed in edits["added_rows"]:
        changes.append((len(cells), typed))
        cells.append([""] * len(base.columns))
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


def edit(
    name: str,
    table: Table,
    columns: list[int],
    only_rows: Sequence[int] | None = None,
    most_rows: int = 20,
) -> None:
    """The grid grows with the table up to `most_rows`, and then scrolls.

    With `only_rows`, rows cannot be added or deleted, nor products renamed.
    """
    editors = state.recall("editors")
    editor = editors.get(name)
    if (
        not editor
        or (editor.edited, editor.columns) != (table, columns)
        or state.widget_value(editor.key) is None
    ):
        state.remember("grids", state.recall("grids", 0) + 1)
        rows = list(range(len(table.rows)) if only_rows is None else only_rows)
        editor = _Editor(f"grid-{name}-{state.recall('grids')}", table, table, columns, rows)
        editors[name] = editor

    def changed() -> None:
        try:
            editor.edited = apply_edits(editor.base, editor.rows, state.widget_value(editor.key))
            state.update_inputs(table=editor.edited)
        except InputError as error:
            del editors[name]
            state.remember("refusal", error)

    base, shown, config = editor.base, {}, {}
    if only_rows is None and any(column.letter for column in base.columns):
        shown["row"] = [str(number) for number in base.row_numbers]
        config["row"] = st.column_config.TextColumn(
            "Row", disabled=True, width=45, help="In your file."
        )
    for at in columns:
        column = base.columns[at]
        shown[str(at)] = [cell_text(base.rows[row][at], base.decimal) for row in editor.rows]
        config[str(at)] = st.column_config.TextColumn(
            shorten(column.title),
            help=SPECS[column.field].help if column.field else None,
            disabled=only_rows is not None and column.field == "product",
            alignment="left" if column.field in ("product", None) else "right",
            width=260 if max(map(len, shown[str(at)]), default=0) > 36 else None,
        )
    lines = len(table.rows) + 1 if only_rows is None else len(only_rows)  # one more to add a row
    st.data_editor(
        pd.DataFrame(shown, dtype="string"),
        key=editor.key,
        on_change=changed,
        column_config=config,
        num_rows="dynamic" if only_rows is None else "fixed",
        hide_index=True,
        height=ROW_HEIGHT * (1 + min(lines, most_rows + 1)) + 5,
        row_height=ROW_HEIGHT,
        placeholder="",
    )


def edit_side_columns(name: str, fields: Sequence[Field]) -> None:
    """Columns that no plan depends on. They join the table once something is typed."""
    inputs = state.work().inputs
    table = inputs.table
    for field in fields:
        table = table.with_field(field)
    columns = [at for field in ("product", *fields) if (at := table.index(field)) is not None]
    edit(name, table, columns, inputs.reading.rows)
