"""The answer and the open questions first, and under them one section at a time."""

from pathlib import Path

import streamlit as st

from elsp.ui import choose, state
from elsp.ui.line import (
    answer,
    changeovers,
    columns,
    demand,
    files,
    limits,
    machines,
    products,
    questions,
    working_time,
)
from elsp.work.machines import can_assign

_STYLE = Path(__file__).with_name("page.css")
_SECTIONS = {
    "Time and costs": working_time.show,
    "Changeovers": changeovers.show,
    "Limits": limits.show,
    "Demand and stock": demand.show,
    "Products": products.show,
    "Columns and units": columns.show,
    "Files and sheets": files.show,
}


def show() -> None:
    """Draw the Line page."""
    st.html(_STYLE)
    answer.heading()
    with st.container(key="line-top"):
        with st.container():
            files.guessed_encoding()
        questions.show()
        answer.show()
    sections = ({"Machines": machines.show} if can_assign(state.work()) else {}) | _SECTIONS
    section = choose.segment(
        "Section",
        sections,
        label_visibility="collapsed",
        **state.view("line-section", next(iter(sections)), sections),
    )
    with st.container(key="split-line"):
        sections[section]()
