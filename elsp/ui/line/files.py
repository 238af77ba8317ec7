"""Which sheet gave what, what was left out, and reading the files in another way."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from elsp.model.errors import InputError
from elsp.reports.taken_table import entry_rows
from elsp.tables import ENCODINGS
from elsp.tables.account import AccountLine
from elsp.tables.reading import understood
from elsp.tables.reading.line import Reading
from elsp.ui import choose, file_parts, loading, parts, pickers, state
from elsp.ui.line import opening

_NAMED_IN_THE_ACCOUNT = 3


def show() -> None:
    """Draw the Files and sheets section."""
    inputs = state.work().inputs
    table, readings = inputs.table, list[Reading]()
    with suppress(InputError):
        readings.append(inputs.reading)
    left_out = readings[0].left_out_rows if readings else table.left_out
    account, choices = st.columns([9, 4], gap="medium")
    with account:
        if sources := understood.source_rows(table):
            filled = [title for title in sources[0] if any(row[title] for row in sources)]
            parts.grid([{title: row[title] for title in filled} for row in sources])
        lines = understood.account_lines(table, readings)
        lines = [line for line in lines if line.topic != "Columns"]  # they have a section
        file_parts.account([AccountLine("Source", loading.source_text()), *lines])
        taken = state.recall("taken table")
        if taken and taken.own_entries and taken.work.inputs.table == table:
            parts.table(list(map(dict, entry_rows(taken))), most_rows=6)
        if len(left_out) > _NAMED_IN_THE_ACCOUNT:
            parts.table(
                [{"Row": x.row, "Left out": x.title, "Because": x.reason} for x in left_out],
                most_rows=6,
            )
    with choices:
        if held := opening.in_use():
            _choices(held)
        elif not loading.example_in_use():
            st.caption(
                "To join another file, upload it. To read this one another way, upload it again."
            )


def guessed_encoding() -> None:
    """A name as it was read, beside the way to read it otherwise."""
    note, upload = understood.encoding_note(state.work().inputs.table), opening.in_use()
    if not (note and upload):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(note, "info")
        _encoding_box(upload, label_visibility="collapsed", width=300)


def _encoding_box(upload: loading.Upload, **more: Any) -> None:
    def chosen(code: str) -> None:
        opening.read_again(upload, upload.choosing(encoding=code))

    names = {"": "Tell the encoding from the file"}
    names |= {code: label for label, code in ENCODINGS.items()}
    choose.dropdown(
        "Encoding, if letters look wrong",
        names,
        format_func=names.__getitem__,
        **more,
        **state.bound("encoding", upload.choices.get("encoding", ""), chosen),
    )


def _choices(upload: loading.Upload) -> None:
    def again(**choices: object) -> None:
        opening.read_again(upload, upload.choosing(**choices))

    pickers.show("Join another file, by product", "join", partial(opening.join, upload), many=True)
    text = any(isinstance(data, bytes) and not _is_workbook(name) for data, name in upload.files)
    if text and not state.work().inputs.table.encoding:  # a guess has its box at the top
        _encoding_box(upload)
    skipped = list(upload.choices.get("skip_sheets", ()))
    joined = [source.name for source in state.work().inputs.table.sources[1:]]
    if sheets := sorted({*joined, *skipped}):
        choose.several(
            "Sheets to leave out",
            sheets,
            placeholder="None",
            **state.bound("skip-sheets", skipped, lambda names: again(skip_sheets=names)),
        )
    if state.work().inputs.table.answers:
        st.button("Answer the file's questions again", on_click=lambda: again(answers={}, saved={}))


def _is_workbook(name: str) -> bool:
    return name.lower().endswith((".xlsx", ".xlsm", ".xls"))
