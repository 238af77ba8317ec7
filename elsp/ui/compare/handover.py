"""The button that downloads the manager's page, for any page to place."""

from dataclasses import replace
from typing import Any, get_args

import streamlit as st

from elsp.analysis.comparison.case import Case
from elsp.charts.manager_page import page_of_work
from elsp.model.errors import ElspError
from elsp.model.stock_limits import StockSetting
from elsp.ui import downloads, jobs, state
from elsp.ui.compare import evidence, lived, trade
from elsp.work.study import Result

_HELP = (
    "One A4 sheet: the wheel, what it saves and what gets worse. It compares with today's plan, "
    "once that is filled in on the Compare page. Open the file and print it."
)
_WANTED = "manager's page wanted"


def button(key: str, **more: Any) -> None:
    """The page may have to wait for the searches that it rests on. Stop gives what there is."""
    work = state.work()
    usual: dict[str, Any] = {
        "help": _HELP,
        "disabled": work.result is None,
        "icon": ":material/print:",
    }
    wish = key, work.result
    st.button("Manager's page", key, on_click=_ask_for, args=(wish,), **usual | more)
    if work.result is None or state.recall(_WANTED) != wish:
        return
    if (case := _case(work.result, key)) is None:
        return
    try:
        downloads.offer(page_of_work(work, case), "manager-page.html")
    except ElspError as error:
        state.refuse(error, "The file was not made.")
    state.take(_WANTED)
    st.rerun()  # it is the frame that delivers


def _ask_for(wish: object) -> None:
    """What was stopped for an earlier page is searched again for this one."""
    for name in ("today", lived.JOB, *(f"trade-{limit}" for limit in get_args(StockSetting))):
        if (job := jobs.current(name)) and job.stopped:
            jobs.forget(name)
    state.remember(_WANTED, wish)


def _case(result: Result, key: str) -> Case | None:
    """None while a search is under way, for which this shows a bar."""
    case = evidence.bare_case(result)
    finding = evidence.today_job(case)
    if evidence.is_finding_today(finding, key):
        return None
    if (today := evidence.found_today(finding)) is None:
        return case
    case, stopped = replace(case, today=today), False
    if case.curve_limits:
        job = trade.job_for(result, case.curve_limits[0], today)
        if jobs.follow(job, key, lambda: trade.status(job), lambda: None):
            return None
        stopped = job.stopped
        found = job.items[-1] if job.items else None
        case = replace(case, trade=found if found and (found.finished or found.plans[1:]) else None)
    living = lived.job_of(case.proposed)
    if case.can_be_lived and not (living or stopped):
        living = lived.start(case.proposed, today.plan)
    if living and lived.is_living(living, key):
        return None
    both = lived.known(case.proposed)
    return replace(case, lived=both if both and both.today else None)
