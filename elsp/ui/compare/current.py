"""The current plan, for the views that have nothing to show without one."""

import streamlit as st

from elsp.ui import jobs, parts, state
from elsp.ui.plan import search
from elsp.work.study import Result


def fresh_result(key: str) -> Result | None:
    """The result for the inputs as they stand.

    With none, it shows the search that is under way, or offers to start one.
    """
    work = state.work()
    if job := jobs.current("plan"):
        if not jobs.follow(job, key, lambda: (0.0, "Searching for the plan"), lambda: None):
            st.rerun()
        return None
    if result := work.fresh_result:
        return result
    if failure := search.failure():
        parts.refuse(failure, "No plan.")
    else:
        parts.say("There is no plan yet for the inputs as they stand.", "info")
    st.button("Run", type="primary", icon=":material/play_arrow:", on_click=search.start)
    return None
