"""The product table, where it comes from, and what is made of it."""

import streamlit as st

from elsp.analysis.capacity import capacity_message, is_overloaded
from elsp.examples import BOMBERGER_LOAD, EXAMPLES
from elsp.exports.workbook import template
from elsp.model.errors import InputError
from elsp.tables.cells import DECIMAL_FLAG
from elsp.tables.table import Table
from elsp.ui import choose, grid, loading, parts, state
from elsp.ui.plan import columns, line, search


def shown_columns(table: Table) -> list[int]:
    """Unused columns are kept, but shown only while the others are in doubt."""
    in_doubt = columns.in_doubt()
    return [
        at
        for at, column in enumerate(table.columns)
        if in_doubt or column.field not in (None, "today_every", "today_lot")
    ]


def show() -> None:
    table = state.work().inputs.table
    _sources()
    with st.container():
        loading.sheet_question()
    grid.edit("products", table, shown_columns(table))
    if table.has_units:
        line.working_time()


def _load_example(key: str | None, load: int = BOMBERGER_LOAD) -> None:
    if key:
        loading.load_example(key, load)
        search.start()


def _sources() -> None:
    example, inputs = loading.example_in_use(), state.work().inputs
    with st.container(horizontal=True, vertical_alignment="center"):
        choose.dropdown(
            "Example",
            EXAMPLES,
            format_func=lambda key: EXAMPLES[key].title,
            placeholder="Choose an example",
            label_visibility="collapsed",
            width=290,
            **state.bound("example", example, _load_example),
        )
        with st.popover(
            "Use your own table",
            icon=":material/upload_file:",
            key=f"own-{state.recall('uploads', 0)}",
        ):
            loading.uploader("A workbook, CSV or TSV file", "table")
            pasted = st.text_area(
                "Or paste cells from a spreadsheet, with the header row", **state.view("pasted", "")
            )
            with st.container(horizontal=True):
                st.button(
                    "Read pasted cells",
                    on_click=lambda: loading.open_data(
                        state.widget_value("pasted") or pasted, "Pasted cells"
                    ),
                )
                parts.download("Template", template, "elsp-template.xlsx")
        if example == "bomberger":
            try:
                load = min(99, max(10, round(100 * inputs.reading.line.load)))
            except InputError:
                load = BOMBERGER_LOAD
            chosen = state.bound("load", load, lambda load: _load_example("bomberger", load))
            st.slider("Line load", 10, 99, format="%d%%", width=170, **chosen)
    parts.say(f"Source: {EXAMPLES[example].source if example else inputs.table.source}", "quiet")


def status() -> bool:
    """Say what was understood, or what must be mended. True if a search can start."""
    inputs = state.work().inputs
    try:
        reading = inputs.reading
    except InputError as error:
        parts.refuse(error, "To put right first:")
        if any(fault.flag == DECIMAL_FLAG for fault in error.faults):
            columns.decimal_mark("decimal-question")
        return False
    overloaded = is_overloaded(reading.line)
    parts.say(capacity_message(reading.line), "error" if overloaded else "info")
    notes = [*reading.left_out, *reading.notes]
    if not loading.example_in_use():
        notes = [inputs.table.understood, *inputs.table.notes, *notes]
    parts.say(notes, "plain", "What was understood:")
    return not overloaded
