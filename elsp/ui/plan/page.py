"""Where each part of the Plan page goes."""

import streamlit as st

from elsp.ui import state
from elsp.ui.plan import answer, columns, details, limits, products, search


def show() -> None:
    with st.container():
        answer.show()
    table = state.work().inputs.table
    wide = table.has_units or len(products.shown_columns(table)) > 6
    above = st.container()
    with st.container(key="split-plan"):
        left, right = st.columns([11, 10], gap="medium")
    with above if wide else left:
        products.show()
    with left:
        with st.container():
            ready = products.status()
        columns.show()
        limits.show()
        answer.paper_note()
    with right:
        search.controls(ready)
        search.progress()
    details.show()
