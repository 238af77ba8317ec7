"""Beyond the schedule: is the wheel still the right one, and will it hold?"""

from dataclasses import replace

import streamlit as st

from elsp.analysis.week.drift import Redesign, redesign, with_new_demand
from elsp.analysis.week.trial import will_it_hold
from elsp.charts.service import service_chart
from elsp.model.errors import ElspError
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.outlook import Outlook
from elsp.ui import jobs, parts, state
from elsp.ui.plan import search

_JOB = "redesign"
_USUAL_SPREAD = 25  # % of a week's demand: only the box's first value


def _redesign_job(briefing: Briefing) -> jobs.Job[Redesign] | None:
    """The one that answers today's drift."""
    job = jobs.current(_JOB)
    return job if job and job.about == briefing.drift else None


def known(briefing: Briefing) -> Outlook:
    """With whatever has been worked out for this wheel and this demand."""
    outlook, job = Outlook(briefing.schedule.line, briefing.drift), _redesign_job(briefing)
    if job and job.items and not job.stopped:
        outlook = replace(outlook, redesign=job.items[-1])
    plan, spread, trial = state.recall("trial", (None, None, None))
    return replace(outlook, trial=trial, spread=spread) if plan == briefing.basis.plan else outlook


def show(briefing: Briefing) -> None:
    _drift(briefing)
    _trial(briefing)


def _start_redesign(briefing: Briefing) -> None:
    basis = briefing.basis
    options = (basis.inputs if basis.today else basis.earlier or basis.inputs).options
    jobs.start(_JOB, briefing.drift, redesign, briefing.drift, options)


def _drift(briefing: Briefing) -> None:
    st.subheader("Is the wheel still right?")
    if briefing.drift.worth_a_look and not _redesign_job(briefing):
        _start_redesign(briefing)
    job = _redesign_job(briefing)
    running, outlook = bool(job and job.running), known(briefing)
    parts.say(outlook.drift_text)
    if not (rows := outlook.drift_rows()):
        return
    if job and running:
        if not jobs.follow(job, _JOB, lambda: _status(job), lambda: None):
            st.rerun()  # it has ended since its result was looked for
    elif outlook.redesign is None:
        if job and job.error:
            parts.refuse(job.error, "No new wheel was found.")
        st.button("What would a redesign save?", on_click=_start_redesign, args=(briefing,))
    elif line := briefing.basis.today:
        about = "On the Plan page. A long forecast's mean goes into the table as the demand."
        if st.button("Design the wheel afresh", help=about):
            table = with_new_demand(briefing.basis.inputs.table, line, briefing.drift)
            state.update_inputs("new demand", table=table)
            search.start()
            st.switch_page("app.py")
    parts.table(rows, "drift.csv", most_rows=6)


def _status(job: jobs.Job[Redesign]) -> tuple[float, str]:
    share = job.latest.step / max(1, job.latest.steps) if job.latest else 0.0
    return share, "Designing a wheel for today's demand…"


def _trial(briefing: Briefing) -> None:
    plan, spread = briefing.basis.plan, None
    st.subheader("Will it hold?")
    parts.say("Demand is never even. This runs the wheel through many random years.", "quiet")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if any(product.demand_sd is None for product in plan.line.products):
            percent = st.number_input(
                "Weekly demand varies by (%)",
                1,
                200,
                step=5,
                width=210,
                help="The standard deviation, for products whose own is not in the table.",
                **state.view("spread", _USUAL_SPREAD),
            )
            spread = percent / 100
        asked = st.button("Will it hold?", icon=":material/casino:")
    if asked:
        with st.spinner("Replaying…"):
            try:
                state.remember("trial", (plan, spread, will_it_hold(plan, spread=spread)))
            except ElspError as error:
                parts.refuse(error)
    if (outlook := known(briefing)).trial:
        parts.say(outlook.trial_text)
        parts.chart(service_chart(plan.line, outlook.trial), "service")
        with st.expander("The service as a table"):
            parts.table(outlook.trial_rows(), "service.csv", most_rows=20)
