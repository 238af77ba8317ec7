"""The page: a bar of views and files, and under it the view that is chosen."""

import streamlit as st

from elsp.ui import choose, parts, state
from elsp.ui.compare import handover
from elsp.ui.run_list import current, designed, from_stock

_VIEWS = {"From today's stock": from_stock.show, "The wheel as designed": designed.show}


def show() -> None:
    if state.work().result is None:
        parts.say("There is no plan yet. Press Run on the Plan page.", "info")
        return
    basis, view = current.basis(), designed.show
    toolbar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with toolbar:
        if basis.plan.line.units.hours_per_week:  # with no units there are no dates
            shown = state.view("run-list-view", next(iter(_VIEWS)), _VIEWS)
            view = _VIEWS[choose.segment("View", _VIEWS, label_visibility="collapsed", **shown)]
        st.space("stretch")
        own = st.container(horizontal=True, width="content", gap="xsmall")
        handover.button("run-list-handover")
    view(basis, own)
