"""Beyond the schedule: is the wheel still the right one, and will it hold?"""

from typing import Any

import streamlit as st

from elsp.analysis.week.drift import Drift, Redesign, redesign
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.outlook import Outlook
from elsp.ui import jobs, parts, state
from elsp.ui.compare import lived
from elsp.ui.plan import search
from elsp.work.tables import with_demand_of

_REDESIGN = "redesign"


def _redesign_job(briefing: Briefing) -> jobs.Job[Redesign] | None:
    """The one that answers today's drift."""
    job = jobs.current(_REDESIGN)
    return job if job and job.about == briefing.drift else None


def known(briefing: Briefing) -> Outlook:
    """The outlook, with whatever has been worked out for this wheel and this demand."""
    designing = _redesign_job(briefing)
    return Outlook(
        briefing.schedule.line,
        briefing.drift,
        designing.items[-1] if designing and designing.items and not designing.stopped else None,
        lived.known(briefing.schedule.plan),
    )


def show(briefing: Briefing) -> None:
    """Draw whether the wheel is still right, and whether it will hold."""
    if briefing.schedule.plan and briefing.drift:
        _drift(briefing, briefing.drift)
        lived.show(briefing.schedule.plan)


def follow(job: jobs.Job[Any], key: str, text: str) -> None:
    """A bar with Stop. The page is drawn again when the job ends."""

    def status() -> tuple[float, str]:
        return job.latest.step / max(1, job.latest.steps) if job.latest else 0.0, text

    if not jobs.follow(job, key, status, lambda: None):
        st.rerun()  # it has ended since its result was looked for


def _start_redesign(briefing: Briefing) -> None:
    options = briefing.basis.inputs_of_line.options
    jobs.start(_REDESIGN, briefing.drift, redesign, briefing.drift, options)


def _drift(briefing: Briefing, drift: Drift) -> None:
    st.subheader("Is the wheel still right?", anchor=False)
    if drift.worth_a_look and not _redesign_job(briefing):
        _start_redesign(briefing)
    job = _redesign_job(briefing)
    running, outlook = bool(job and job.running), known(briefing)
    parts.say(outlook.drift_text)
    if not (rows := outlook.drift_rows()):
        return
    if job and running:
        follow(job, _REDESIGN, "Designing a wheel for today's demand…")
    elif outlook.redesign is None:
        if job and job.error:
            parts.refuse(job.error, "No new wheel was found.")
        st.button("What would a redesign save?", on_click=_start_redesign, args=(briefing,))
    elif briefing.basis.today:
        about = "This opens the Plan page. A long forecast's mean becomes the table's demand."
        if st.button("Design the wheel afresh", help=about):
            state.take_step("new demand", with_demand_of(state.work(), drift.line))
            search.start()
            st.switch_page("app.py")
    parts.table(rows, "drift.csv", most_rows=6)
