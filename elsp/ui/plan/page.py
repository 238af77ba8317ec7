"""Where each part of the Plan page goes. All but the details fit one laptop screen."""

from pathlib import Path

import streamlit as st

from elsp.ui.plan import controls, details, figures, products, progress, search, verdict, views

_STYLE = Path(__file__).with_name("page.css")


def show() -> None:
    """Draw the Plan page."""
    st.html(_STYLE)
    products.follow_upload()
    search.start_unasked()
    with st.container(key="split-plan"):
        left, right = st.columns([12, 13], gap="medium")
    with left, st.container(key="asking"):
        products.show()
        controls.show()
    with right, st.container(key="answer"):
        figures.show()
        views.show()
        verdict.show()
    with left:
        progress.show()
    details.show()
