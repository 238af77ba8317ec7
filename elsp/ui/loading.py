"""Bringing in a table or a scenario. Whatever fails leaves the work as it was."""

from dataclasses import replace

import streamlit as st

from elsp.analysis.study import Inputs
from elsp.examples import EXAMPLES, example_table
from elsp.exports import scenario
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.tables import load_table
from elsp.tables.layout import WhichSheetError
from elsp.tables.table import Plant, Table
from elsp.ui import choose, state


def example_in_use() -> str | None:
    source = state.work().inputs.table.source
    return next((key for key, example in EXAMPLES.items() if example.title == source), None)


def load_example(key: str, load: int) -> None:
    _load(example_table(key, load), EXAMPLES[key].plant)


def _load(table: Table, plant: Plant) -> None:
    work = state.work()
    state.take("which sheet")
    state.take("columns-open")
    state.load(replace(work, inputs=Inputs(table, plant, work.inputs.settings), result=None))


def open_data(data: bytes | str, name: str, sheet: str = "") -> None:
    state.remember("uploads", state.recall("uploads", 0) + 1)  # empties and closes the pickers
    state.take("which sheet")
    try:
        if isinstance(data, bytes) and scenario.looks_like_scenario(data, name):
            state.load(scenario.load(data, name))
        else:
            # A planner's own working time carries over to their next file; an example's does not.
            plant = Plant() if example_in_use() else state.work().inputs.plant
            _load(load_table(data, name, sheet=sheet), plant)
            state.take("pasted")
    except WhichSheetError as question:
        state.remember("which sheet", (data, name, question.names))
    except InputError as error:
        state.remember("refusal", error)


def uploader(label: str, kind: str) -> None:
    key = f"upload-{kind}-{state.recall('uploads', 0)}"

    def chosen() -> None:
        if file := state.widget_value(key):
            open_data(file.getvalue(), file.name)

    most = ceilings.SCENARIO_BYTES if kind == "scenario" else ceilings.FILE_BYTES
    st.file_uploader(label, key=key, on_change=chosen, max_upload_size=most // 10**6)


def sheet_question() -> None:
    if waiting := state.recall("which sheet"):
        data, name, sheets = waiting
        choose.dropdown(
            "Several sheets in that workbook hold a table. Which one is for this line?",
            sheets,
            **state.bound("sheet", None, lambda sheet: open_data(data, name, sheet)),
        )
