"""Bringing in a line's files, and reading them again with other choices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from elsp import tables
from elsp.exports.workbook import template
from elsp.model.errors import InputError
from elsp.tables.errors import LoadQuestion
from elsp.tables.table import Table
from elsp.ui import downloads, loading, pickers, state
from elsp.ui.pickers import File
from elsp.ui.run_list import uploads

_READINGS_KEPT = 8  # so that after Undo the choices on show are those that gave the table


class Upload(NamedTuple):
    """`choices` are keywords of `tables.load_table`."""

    data: bytes | str
    name: str
    choices: dict[str, Any]

    @property
    def files(self) -> list[File]:
        return [(self.data, self.name), *self.choices.get("more", ())]

    def choosing(self, **choices: object) -> "Upload":
        return self._replace(choices=self.choices | choices)

    def read(self) -> Table:
        return tables.load_table(self.data, self.name, **self.choices)


def attempt(action: Callable[[], object], upload: Upload | None = None) -> None:
    """Whatever fails leaves the work as it was. A question about the `upload` is then asked."""
    pickers.reset()
    try:
        action()
    except InputError as error:
        if upload and isinstance(error, LoadQuestion):
            state.remember("which sheet", (*upload, error))
        else:
            state.refuse(error)


def in_use() -> Upload | None:
    """The files that the table came from. They are kept only for this visit."""
    table, last = state.work().inputs.table, state.recall("last upload")
    exact = next((upload for gave, upload in state.recall("readings", []) if gave == table), None)
    return exact or (Upload(*last) if last and last[1] == table.source else None)


def open_files(files: Sequence[File]) -> None:
    (data, name), *more = files
    loading.open_data(data, name, more=more)


def lay_over(files: Sequence[File]) -> None:
    """Take only the stock and the demand, even from a file that holds a whole table."""

    def receive() -> None:
        if not uploads.receive(*files[0]):
            loading.offer_demand(*files[0])

    attempt(receive, Upload(*files[0], {}))


def read_again(old: Upload, new: Upload) -> None:
    """The settings stay, and so do the changeover tables that were added since."""

    def read() -> None:
        now, was, table = state.work().inputs.table, old.read(), new.read()
        own = {matrix.name for matrix in (*was.changeovers, *table.changeovers)}
        added = tuple(matrix for matrix in now.changeovers if matrix.name not in own)
        table = replace(table, changeovers=table.changeovers + added)

        def take() -> None:
            readings = [(table, new), (now, old), *state.recall("readings", [])]
            state.remember("readings", readings[:_READINGS_KEPT])
            state.remember("last upload", new)
            state.update_inputs("reading", table=table)

        if now == replace(was, changeovers=was.changeovers + added):
            take()
        else:
            question = "Reading the files again replaces your changes to their cells and columns."
            state.ask(f"{question} The settings stay.", {"Read again": take})

    attempt(read, new)


def chooser() -> None:
    """For a popover."""
    label = "A workbook, CSV or TSV file. Pick several at once to join them."
    pickers.show(label, "table", open_files, many=True)
    st.text_area(
        "Or paste cells from a spreadsheet, with the header row", **state.view("pasted", "")
    )
    with st.container(horizontal=True):
        st.button(
            "Read pasted cells",
            on_click=lambda: open_files([(state.widget_value("pasted") or "", "Pasted cells")]),
        )
        downloads.button("Template", template, "elsp-template.xlsx")
