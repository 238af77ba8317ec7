"""The mapping step: which column holds what, and in which unit."""

from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.model.attributes import ATTRIBUTES, Field
from elsp.tables import layout
from elsp.tables.fields import ALTERNATIVES, REPEATABLE
from elsp.tables.reading import column_questions, understood
from elsp.tables.table import Table
from elsp.ui import choose, parts, state
from elsp.ui.line import boxes

_ALWAYS: tuple[Field, ...] = (
    "product",
    "demand",
    "production_rate",
    "setup_cost",
    "setup_time",
    "holding_cost",
)
_NONE = -1


def _table() -> Table:
    return state.work().inputs.table


def show() -> None:
    """Draw the Columns and units section."""
    table = _table()
    unclear = any(column_questions.mapping_faults(table, state.work().inputs.plant))
    choices, account = st.columns(2, gap="medium")
    with choices:
        st.markdown("**Which column holds what**")
        for field in ATTRIBUTES:
            if field == "machine_speed":  # a column for each machine, which the account lists
                continue
            alternative = ALTERNATIVES.get(field)
            replaced = alternative is not None and table.column(alternative) is not None
            if field == "production_rate" and table.column("machine_speed"):
                replaced = True
            usual = (field in _ALWAYS or (alternative and unclear)) and not replaced
            if table.column(field) or usual or field == state.recall("other-field"):
                _field_row(table, field, unclear)
        st.caption(
            "Give every column a unit, or none of them. With no units, all share one time unit."
        )
        choose.action(
            "Read a column as something else",
            [field for field in ATTRIBUTES if not table.column(field) and field != "machine_speed"],
            "other-field-box",
            lambda field: state.remember("other-field", field),
            format_func=lambda field: ATTRIBUTES[field].label,
            placeholder="Choose what it holds",
        )
    with account:
        boxes.row("conversions")
        st.markdown("**What was understood**")
        parts.grid(list(map(dict, understood.column_rows(table))))
        _decimal_mark()


def _field_row(table: Table, field: Field, unclear: bool) -> None:
    holders = [at for at, column in enumerate(table.columns) if column.field == field]
    rival = field in ALTERNATIVES and table.column(ALTERNATIVES[field]) is not None
    index = holders[0] if len(holders) == 1 or (holders and field in REPEATABLE) else None
    if not holders and (field in table.absent or not unclear):
        index = _NONE
    name, source, unit, quantity = st.columns(
        [4, 5, 4, 3], vertical_alignment="center", gap="xsmall"
    )
    name.markdown(ATTRIBUTES[field].label, help=ATTRIBUTES[field].help)
    with source:
        choose.dropdown(
            f"Column for {ATTRIBUTES[field].label}",
            [*range(len(table.columns)), _NONE],
            format_func=lambda at: (
                "(none)"
                if at == _NONE
                else f"{table.columns[at].letter} {table.columns[at].header}".strip()
            ),
            placeholder="Two fit: choose one" if holders or rival else "Choose a column",
            label_visibility="collapsed",
            **state.bound(f"column-{field}", index, lambda at: _map(field, at)),
        )
    if index is None or index == _NONE or field == "product":
        return
    column, units = table.columns[index], ("", *ATTRIBUTES[field].units)
    if ATTRIBUTES[field].units or column.unit:
        with unit:
            choose.dropdown(
                f"Unit of {ATTRIBUTES[field].label}",
                units,
                format_func=lambda text: text or "no unit",
                placeholder="Choose a unit",
                label_visibility="collapsed",
                **state.bound(
                    f"unit-{field}",
                    column.unit if column.unit in units else None,
                    lambda text: _change(index, unit=text or ""),
                ),
            )
    if field == "demand" or column.quantity:
        quantity.text_input(
            f"What {ATTRIBUTES[field].label} counts",
            placeholder="cases, kg…",
            label_visibility="collapsed",
            **state.bound(
                f"quantity-{field}",
                column.quantity,
                lambda text: _change(index, quantity=text.strip()),
            ),
        )


def _map(field: Field, index: int | None) -> None:
    if index is not None:
        table = (
            layout.without(_table(), field)
            if index == _NONE
            else layout.assign(_table(), index, field)
        )
        state.update_inputs(table=table)


def _change(index: int, **changes: Any) -> None:
    table = _table()
    state.update_inputs(table=table.with_column(index, replace(table.columns[index], **changes)))


def _decimal_mark() -> None:
    names = {"": "Tell from the cells", ".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
    chosen = state.bound(
        "decimal",
        _table().decimal,
        lambda mark: state.update_inputs(table=replace(_table(), decimal=mark)),
    )
    choose.radio("Decimal mark", names, format_func=names.__getitem__, horizontal=True, **chosen)
