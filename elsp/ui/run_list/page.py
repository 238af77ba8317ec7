"""The page: a bar of views and files, and under it the view that is chosen."""

import streamlit as st

from elsp.ui import parts, state
from elsp.ui.run_list import current, designed

_FROM_STOCK, _DESIGNED = "From today's stock", "The wheel as designed"


def show() -> None:
    if state.work().result is None:
        parts.say("There is no plan yet. Press Run on the Plan page.", "info")
        return
    basis = current.basis()
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    designed.show(basis, toolbar)
