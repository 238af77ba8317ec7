"""Which sheet gave what, what was left out, and reading the files in another way."""

import streamlit as st

from elsp.model.errors import InputError
from elsp.tables import ENCODINGS
from elsp.tables.attachments import LeftOut
from elsp.tables.reading import understood
from elsp.ui import choose, loading, parts, state
from elsp.ui.line import opening


def show() -> None:
    inputs = state.work().inputs
    table, notes, left_out = inputs.table, tuple[str, ...](), tuple[LeftOut, ...]()
    try:
        notes, left_out = inputs.reading.notes, inputs.reading.left_out_rows
    except InputError:
        left_out = table.left_out
    account, choices = st.columns([9, 4], gap="medium")
    with account:
        if sources := understood.source_rows(table):
            filled = [title for title in sources[0] if any(row[title] for row in sources)]
            parts.grid([{title: row[title] for title in filled} for row in sources])
        parts.grid([{"How it was read": n} for n in (loading.source_text(), *table.notes, *notes)])
        if left_out:
            parts.table(
                [{"Row": x.row, "Left out": x.product, "Because": x.reason} for x in left_out],
                most_rows=6,
            )
    with choices:
        if held := opening.in_use():
            _choices(held)
        elif not loading.example_in_use():
            st.caption("To join another file or change the encoding, load the files again.")


def _choices(upload: opening.Upload) -> None:
    def again(**choices: object) -> None:
        opening.read_again(upload, upload.choosing(**choices))

    def join(more: list[opening.File]) -> None:
        names = {name for _, name in more}
        files = [file for file in upload.files if file[1] not in names] + more
        joined = opening.Upload(*files[0], upload.choices).choosing(more=files[1:])
        opening.read_again(upload, joined)

    opening.uploader("Join another file, by product", "join", join)
    if any(isinstance(data, bytes) and not _is_workbook(name) for data, name in upload.files):
        names = {"": "Tell from the file"} | {code: label for label, code in ENCODINGS.items()}
        now = upload.choices.get("encoding", "")
        choose.dropdown(
            "Encoding, if letters look wrong",
            names,
            format_func=names.__getitem__,
            **state.bound("encoding", now, lambda code: again(encoding=code)),
        )
    skipped = list(upload.choices.get("skip_sheets", ()))
    joined = [source.name for source in state.work().inputs.table.sources[1:]]
    if sheets := sorted({*joined, *skipped}):
        choose.several(
            "Sheets to leave out",
            sheets,
            placeholder="None",
            **state.bound("skip-sheets", skipped, lambda names: again(skip_sheets=names)),
        )
    if upload.choices.get("sheet"):
        st.button("Choose another sheet", on_click=lambda: again(sheet=""))


def _is_workbook(name: str) -> bool:
    return name.lower().endswith((".xlsx", ".xlsm", ".xls"))
