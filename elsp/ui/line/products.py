"""The whole table, and the small grids of it that other sections show."""

from collections.abc import Sequence

import streamlit as st

from elsp.model.attributes import ATTRIBUTES, Field
from elsp.model.errors import InputError
from elsp.tables import layout
from elsp.tables.reading.machines import rows_on_line
from elsp.ui import choose, grid, state
from elsp.work import meanings

_MOST_ROWS = 9
# Today's plan is typed on the Compare page, and speeds by machine come as a whole matrix.
_NOT_ADDED = ("today_every", "today_lot", "machine_speed")


def show() -> None:
    """Draw the Products section, with the whole table."""
    inputs = state.work().inputs
    table, rows = inputs.table, rows_on_line(inputs.table, inputs.plant)
    grid.edit("line", table, range(len(table.columns)), rows, _MOST_ROWS)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        add_column("add-column", [field for field in ATTRIBUTES if field not in _NOT_ADDED])
        _one_value()


def edit_fields(name: str, present: Sequence[Field], offered: Sequence[Field]) -> None:
    """Draw a small grid of some of the table's fields.

    The `offered` columns join the table once something is typed. Bad cells stay in reach.
    """
    inputs = state.work().inputs
    table = inputs.table
    if not table.column("product"):
        return
    for field in offered:
        table = table.with_field(field)
    found = map(table.index, ("product", "description", *present, *offered))
    columns = [at for at in found if at is not None]
    rows = rows_on_line(table, inputs.plant)
    grid.edit(name, table, columns, rows, _MOST_ROWS, fixed_rows=True)


def add_column(key: str, fields: Sequence[Field]) -> None:
    """Offer to add a column for one of these fields."""

    def add(field: Field) -> None:
        state.update_inputs("new column", table=state.work().inputs.table.with_field(field))

    choose.action(
        "Add a column to the table",
        [field for field in fields if not state.work().inputs.table.column(field)],
        key,
        add,
        format_func=lambda field: ATTRIBUTES[field].label,
        placeholder="Choose a column to add",
        width=260,
    )


def _one_value() -> None:
    def fill() -> None:
        field, text = state.recall("fill-field"), state.recall("fill-text", "")
        try:
            if not field:
                raise InputError("Choose the column to fill.")
            table = state.work().inputs.table
            table = meanings.settled(table, layout.with_value(table, field, text))
            table = layout.with_value(table, field, text)
        except InputError as error:
            state.refuse(error)
            return
        if table == state.work().inputs.table:
            state.notify(f"{ATTRIBUTES[field].label} has no empty cells, so nothing was changed.")
            return
        state.update_inputs("filled cells", table=table)
        state.take("fill-text")

    st.space("medium")
    choose.dropdown(
        "One value for all products",
        [field for field in ATTRIBUTES if field not in ("product", "machine_speed")],
        format_func=lambda field: ATTRIBUTES[field].label,
        placeholder="Choose a column",
        width=240,
        **state.view("fill-field", None),
    )
    st.text_input("Value", placeholder="e.g. 45 min", width=150, **state.view("fill-text", ""))
    st.button("Fill the empty cells", on_click=fill)
