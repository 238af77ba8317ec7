"""Changeovers that depend on the product before: the quick way, and whole tables."""

from dataclasses import replace
from typing import Any

import streamlit as st

from elsp import tables
from elsp.model.attributes import SETTINGS
from elsp.model.errors import InputError
from elsp.tables import layout
from elsp.tables.reading import changeovers
from elsp.tables.table import Table
from elsp.tables.vocabulary import SWITCH_WORDS
from elsp.ui import choose, parts, pickers, state
from elsp.ui.line import boxes, matrix, opening
from elsp.work import changeover_edits

_NONE, _NEW = -1, -2
_KINDS = {"changeovers": "Changeover times", "changeover_costs": "Changeover costs"}


def _table() -> Table:
    return state.work().inputs.table


def _label_columns() -> list[int]:
    labels = ("product", "family", None)
    return [at for at, column in enumerate(_table().columns) if column.field in labels]


def _column_titles() -> dict[int, str]:
    titles = {at: c.header or f"Column {c.letter}" for at, c in enumerate(_table().columns)}
    return titles | {_NONE: "(none)", _NEW: "A new column, to fill in"}


def show() -> None:
    """Draw the Changeovers section."""
    ways, picture = st.columns([2, 3], gap="medium")
    with ways:
        st.markdown("**The quick way:** a family column and two times")
        _family()
        boxes.row("within_family", "between_families")
        st.markdown("**The full way:** tables by product, or by family, size or allergen")
        with st.container(horizontal=True):
            key = pickers.key("line-matrix")
            with (
                parts.menu("Add a table", icon=":material/grid_on:", key=key),
                st.container(width=440),
            ):
                _add()
            _adding_up()
        boxes.row("changeover_hour_cost")
    with picture:
        matrix.show()


def _family() -> None:
    def chosen(at: int) -> None:
        table = _table() if at >= 0 else layout.without(_table(), "family")
        if at == _NEW:
            table = table.with_field("family")
            state.remember("line-section", "Products")
            state.update_inputs("new column", table=table)
            state.notify("Type each product's family in the last column.")
        else:
            state.update_inputs(table=layout.assign(table, at, "family") if at >= 0 else table)

    now = _table().index("family")
    among = [at for at in _label_columns() if at != _table().index("product")]
    choose.dropdown(
        "Family column",
        [_NONE, *among, *[_NEW] * (now is None)],
        format_func=_column_titles().__getitem__,
        **state.bound("family", _NONE if now is None else now, chosen),
    )


def _adding_up() -> None:
    adding = SWITCH_WORDS.get(state.work().inputs.plant.changeovers_add.strip().lower())
    names = {False: "The largest counts", True: "Entries add up"}
    choose.dropdown(
        SETTINGS["changeovers_add"].label,
        names,
        format_func=lambda add: f"Where several apply: {names[add].lower()}",
        label_visibility="collapsed",
        **state.bound(
            "changeovers_add",
            adding,
            lambda add: state.update_plant(changeovers_add="yes" * bool(add)),
        ),
    )


def _take(table: Table) -> None:
    before = _table().changeovers
    state.update_inputs("changeover table", table=table)
    new = (at for at, each in enumerate(table.changeovers) if each not in before)
    state.remember("matrix", next(new, 0))


def _read(files: list[pickers.File]) -> None:
    given: dict[str, Any] = {state.recall("matrix-kind", "changeovers"): files}
    _take(tables.amend(_table(), **given))


def _read_pasted() -> None:
    name = changeover_edits.unused_name(_table(), "Pasted changeovers")
    _read([(state.bound_value("pasted-matrix") or "", name)])
    state.take("pasted-matrix")


def _start_blank(at: int) -> None:
    blank = changeovers.blank_matrix(_table(), at)
    if len(blank.before) < 2:
        raise InputError("That column has fewer than two labels. Fill it in under Products.")
    blank = replace(blank, name=changeover_edits.unused_name(_table(), blank.name))
    if state.recall("matrix-kind") == "changeover_costs":
        blank = replace(blank, kind="cost", unit="")
    _take(replace(_table(), changeovers=(*_table().changeovers, blank)))


def _add() -> None:
    choose.radio(
        "What the new table gives",
        _KINDS,
        format_func=_KINDS.__getitem__,
        horizontal=True,
        **state.view("matrix-kind", "changeovers"),
    )
    st.text_area(
        "Paste a matrix with its labels, or a list headed From, To, Time",
        placeholder="An X forbids a pair.",
        **state.view("pasted-matrix", ""),
    )
    st.button("Read pasted changeovers", on_click=opening.attempt, args=(_read_pasted,))
    label = "Or take it from a file"
    pickers.show(label, "matrix", lambda files: opening.attempt(lambda: _read(files)), many=True)
    choose.action(
        "Or start an empty table, with a row and a column for each",
        _label_columns(),
        "blank-matrix",
        lambda at: opening.attempt(lambda: _start_blank(at)),
        format_func=_column_titles().__getitem__,
        placeholder="Choose: product, family…",
    )
