"""Waiting for a schedule's search, with progress and Stop once it turns out to be long."""

import time

import streamlit as st

from elsp.reports.waiting import COMPILING
from elsp.scheduling import needs_compiling
from elsp.scheduling.notes import STOPPED
from elsp.ui import jobs, parts, session, state
from elsp.ui.run_list import outlook
from elsp.work.plant_schedule import forget_stopped, scheduled

_JOB = "schedule"
_PATIENCE = 1.5  # seconds of searching, before a bar and Stop take the place of the page
_GLANCE = 0.02  # seconds between two looks at whether it is done


def is_done(every_machine: bool = False) -> bool:
    """Whether the schedule can be shown. Until then, this draws its progress."""
    work, job = state.work(), jobs.current(_JOB)
    if not (job and job.about[0] is work and job.about[1] == every_machine):
        job = jobs.start(_JOB, (work, every_machine), scheduled, work, every_machine, spreads=True)
        with st.spinner(COMPILING if needs_compiling() else "Scheduling…"):
            while job.running and not (job.latest and job.latest.step):  # nothing to stop yet
                job.wait(_GLANCE)
            until = time.process_time() + _PATIENCE
            while job.running and time.process_time() < until:
                job.wait(_GLANCE)
    if job.running:
        outlook.follow(job, _JOB, "Searching for the best runs…")
    return not job.running


def offer_to_go_on() -> None:
    """Offer to go on with a schedule whose search was stopped."""
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(STOPPED, "info")
        st.button("Search to the end", on_click=_search_again)


def _search_again() -> None:
    jobs.forget(_JOB)
    forget_stopped(state.work())
    for name in ("briefing", "plant"):
        session.take(f"memo:{name}")
