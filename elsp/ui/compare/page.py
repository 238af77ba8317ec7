"""The Compare page's four questions."""

import streamlit as st

from elsp.model.errors import InputError
from elsp.reports.line.capacity import capacity_message, is_overloaded
from elsp.ui import choose, parts, state
from elsp.ui.compare import policies, scenarios, today, what_if

_VIEWS = {
    "Top speed against slowed": policies.show,
    "Against today's plan": today.show,
    "What if": what_if.show,
    "Scenarios": scenarios.show,
}


def show() -> None:
    name = choose.segment(
        "Question",
        _VIEWS,
        label_visibility="collapsed",
        **state.view("compare-view", next(iter(_VIEWS))),
    )
    if name != "Scenarios":  # pinned scenarios bring their own tables
        try:
            line = state.work().inputs.reading.line
        except InputError as error:
            parts.refuse(error, "The table or its settings need mending first:")
            return
        if is_overloaded(line) and name != "What if":
            parts.say(capacity_message(line), "error")
            return
    with st.container(key=f"view-{list(_VIEWS).index(name)}"):
        _VIEWS[name]()
