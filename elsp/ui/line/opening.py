"""Bringing in a line's files, and reading them again with other choices."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from elsp.exports.workbook import template
from elsp.model.errors import InputError
from elsp.ui import downloads, loading, pickers, state
from elsp.ui.loading import Upload
from elsp.ui.pickers import File
from elsp.work.tables import later_export, with_other_reading

_READINGS_KEPT = 8  # so that after Undo the choices on show are those that gave the table


def attempt(action: Callable[[], object]) -> None:
    """Try a way of reading the files. Whatever fails leaves the work as it was."""
    pickers.reset()
    try:
        action()
    except InputError as error:
        state.refuse(error)


def in_use() -> Upload | None:
    """The files that the table came from. They are kept only for this visit."""
    table, last = state.work().inputs.table, state.recall("last upload")
    exact = next((upload for gave, upload in state.recall("readings", []) if gave == table), None)
    return exact or (last if last and last.name == table.source else None)


def open_files(files: Sequence[File]) -> None:
    """Read uploaded files as one table."""
    (data, name), *more = files
    loading.open_data(data, name, more=more)


def join(upload: Upload, more: Sequence[File]) -> None:
    """The files are read again with these, and all the planner's own entries stay."""
    names = {name for _, name in more}
    first, *others = [file for file in upload.files if file[1] not in names] + list(more)

    def read(joined: Upload) -> None:
        taken = later_export(state.work(), joined.read())
        loading.offer(replace(taken, later="part"), more[0][1], joined)

    loading.attempt(Upload(*first, upload.choices).choosing(more=others), read)


def read_again(old: Upload, new: Upload) -> None:
    """The settings stay, and so do the changeover tables that were added since."""

    def read(new: Upload) -> None:
        now, was, table = state.work().inputs.table, old.read(), new.read()
        own = {matrix.name for matrix in (*was.changeovers, *table.changeovers)}
        added = tuple(matrix for matrix in now.changeovers if matrix.name not in own)
        fresh, table = table, replace(table, changeovers=table.changeovers + added)

        def take() -> None:
            readings = [(table, new), (now, old), *state.recall("readings", [])]
            state.remember("readings", readings[:_READINGS_KEPT])
            state.remember("last upload", new)
            state.take_step(
                "new reading", with_other_reading(state.work(), fresh).with_table(table)
            )

        if now == replace(was, changeovers=was.changeovers + added):
            take()
        else:
            question = "Reading the files again replaces your changes to their cells and columns."
            state.ask(f"{question} The settings stay.", {"Read again": take})

    loading.attempt(new, read)


def chooser() -> None:
    """Draw the ways to bring in a table, for a popover."""
    label = "A workbook, CSV or TSV file. Pick several at once to join them."
    pickers.show(label, "table", open_files, many=True)
    st.text_area(
        "Or paste cells from a spreadsheet, with the header row", **state.view("pasted", "")
    )
    with st.container(horizontal=True):
        st.button(
            "Read pasted cells",
            on_click=lambda: open_files([(state.bound_value("pasted") or "", "Pasted cells")]),
        )
        downloads.button("Template", template, "elsp-template.xlsx")
