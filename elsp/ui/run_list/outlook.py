"""Beyond the schedule: is the wheel still the right one, and will it hold?"""

from typing import Any

import streamlit as st

from elsp.analysis.week.drift import Drift, Redesign, redesign
from elsp.analysis.week.weekly_roll import LivedWeeks, live_weeks
from elsp.charts.service import service_chart
from elsp.model.plan import Plan
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.outlook import Outlook
from elsp.ui import jobs, parts, state
from elsp.ui.plan import search
from elsp.work.tables import with_demand_of

_REDESIGN, _LIVE = "redesign", "will it hold"
_USUAL_SPREAD = 25  # % of a week's demand: only the box's first value
_TRIES, _SEED = 8, 0  # enough tries for a range, within a quarter of a minute


def _redesign_job(briefing: Briefing) -> jobs.Job[Redesign] | None:
    """The one that answers today's drift."""
    job = jobs.current(_REDESIGN)
    return job if job and job.about == briefing.drift else None


def _live_job(briefing: Briefing) -> jobs.Job[LivedWeeks] | None:
    """The one for this wheel and these frozen days. It is also about the spread that it assumed."""
    job, schedule = jobs.current(_LIVE), briefing.schedule
    return job if job and job.about[0] == (schedule.plan, schedule.week.frozen_days) else None


def known(briefing: Briefing) -> Outlook:
    """With whatever has been worked out for this wheel and this demand."""
    designing, living = _redesign_job(briefing), _live_job(briefing)
    return Outlook(
        briefing.schedule.line,
        briefing.drift,
        designing.items[-1] if designing and designing.items and not designing.stopped else None,
        living.items[-1] if living and living.items else None,
        living.about[1] if living else None,
    )


def show(briefing: Briefing) -> None:
    if briefing.schedule.plan and briefing.drift:
        _drift(briefing, briefing.drift)
        _will_it_hold(briefing, briefing.schedule.plan)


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
    st.subheader("Is the wheel still right?")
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
        about = "On the Plan page. A long forecast's mean goes into the table as the demand."
        if st.button("Design the wheel afresh", help=about):
            state.take_step("new demand", with_demand_of(state.work(), drift.line))
            search.start()
            st.switch_page("app.py")
    parts.table(rows, "drift.csv", most_rows=6)


def _will_it_hold(briefing: Briefing, plan: Plan) -> None:
    st.subheader("Will it hold?")
    job, spread = _live_job(briefing), None
    running, outlook = bool(job and job.running), known(briefing)
    about = "This schedules every Monday for half a year against random demand, several times over."
    parts.say(about, "quiet")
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
        icon = ":material/casino:"
        st.button("Will it hold?", icon=icon, disabled=running, on_click=_live, args=(plan, spread))
    if job and running:
        follow(job, "live", "Living through the weeks…")
    elif outlook.lived:
        parts.say(outlook.lived_text)
        parts.grid(outlook.lived_rows())
        if outlook.lived.products:
            with st.expander("Service, product by product"):
                parts.chart(service_chart(plan.line, outlook.lived), "service")
                parts.download_rows(outlook.service_rows(), "service.csv")
    elif job and job.error:
        parts.say([f.message for f in job.error.faults], "quiet" if job.stopped else "error")


def _live(plan: Plan, spread: float | None) -> None:
    week = state.work().week
    about = (plan, week.frozen_days), spread
    jobs.start(_LIVE, about, live_weeks, plan, week, _TRIES, _SEED, spread, spreads=True)
