"""Where each part of the Plan page goes."""

import streamlit as st

from elsp.ui import loading, state
from elsp.ui.plan import answer, columns, details, limits, products, search


def show() -> None:
    with st.container():
        answer.show()
    table, mapping = state.work().inputs.table, columns.in_doubt()
    roomy = (
        table.has_units or len(products.shown_columns(table)) > 6 or not loading.example_in_use()
    )
    above = st.container()
    with st.container(key="split-plan"):
        left, right = st.columns([11, 10], gap="medium")
    with above if roomy and not mapping else left:
        products.show()
    with left.container():
        ready = products.status()
    with right if mapping else left:  # a question about the columns comes before the search
        columns.show()
    with left:
        limits.show()
        answer.paper_note()
    with right:
        search.controls(ready)
        search.progress()
    details.show()
