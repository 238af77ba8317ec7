"""The button that downloads the manager's page, for any page to place."""

from typing import Any

import streamlit as st

from elsp.analysis.comparison.trade import leading_limit
from elsp.charts.manager_page import page_of_work
from elsp.model.errors import ElspError
from elsp.ui import downloads, jobs, state
from elsp.ui.compare import trade

_HELP = (
    "One A4 sheet: the wheel, what it saves and what gets worse. It compares with today's plan, "
    "once that is filled in on the Compare page. Open the file and print it."
)
_WANTED = "manager's page wanted"


def button(key: str, **more: Any) -> None:
    """The page may have to wait for its curve of cost against stock. Stop gives what there is."""
    work = state.work()
    usual: dict[str, Any] = {
        "help": _HELP,
        "disabled": work.result is None,
        "icon": ":material/print:",
    }
    wish = key, work.result
    st.button("Manager's page", key, on_click=state.remember, args=(_WANTED, wish), **usual | more)
    if work.result is None or state.recall(_WANTED) != wish:
        return
    curve = None
    if leading_limit(work.inputs, work.result):
        job = trade.job_for(work.result, trade.chosen_limit(work.result))
        if jobs.follow(job, key, lambda: trade.status(job), lambda: None):
            return
        curve = job.items[-1] if job.items and job.items[-1].results[1:] else None
    try:
        downloads.offer(page_of_work(work, curve), "manager-page.html")
    except ElspError as error:
        state.refuse(error, "The file was not made.")
    state.take(_WANTED)
    st.rerun()  # it is the frame that delivers
