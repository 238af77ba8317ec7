"""Will it hold? The wheel lived week by week, beside today's plan if that is given."""

import streamlit as st

from elsp.analysis.comparison.lived import SideBySide, live_both, own_sales
from elsp.charts.service import service_chart
from elsp.model.plan import Plan
from elsp.reports.comparison import lived as words
from elsp.ui import jobs, parts, state
from elsp.ui.compare import evidence

JOB, _WANTED = "will it hold", "will it hold wanted"
_USUAL_SPREAD = 25  # % of a week's demand: only the box's first value


def _about(plan: Plan) -> tuple[object, ...]:
    work = state.work()
    question = evidence.bare_case(work.result).today_question if work.result else None
    return plan, question, work.week.frozen_days


def job_of(plan: Plan) -> jobs.Job[SideBySide] | None:
    """The job that lives this wheel, today's plan and the frozen days, if there is one."""
    job = jobs.current(JOB)
    return job if job and job.about == _about(plan) else None


def known(plan: Plan | None) -> SideBySide | None:
    """What has been found so far by living this plan, if anything."""
    job = plan and job_of(plan)
    return job.items[-1] if job and job.items else None


def start(plan: Plan, today: Plan | None, spread: float | None = None) -> jobs.Job[SideBySide]:
    """Start living the plan, beside today's if that is given."""
    work = state.work()
    reading = (work.result.inputs if work.result else work.inputs).reading
    sales = own_sales(reading) if reading.line.names == plan.line.names else None
    arguments = plan, today, work.week, sales, spread
    return jobs.start(JOB, _about(plan), live_both, *arguments, spreads=True)


def is_living(job: jobs.Job[SideBySide], key: str) -> bool:
    """Whether the plan is being lived. While it is, this shows a bar with Stop."""

    def status() -> tuple[float, str]:
        done = job.latest.step / max(1, job.latest.steps) if job.latest else 0.0
        return done, "Simulating the weeks…"

    return jobs.follow(job, key, status, lambda: None)


def show(plan: Plan) -> None:
    """Draw Will it hold? for this plan."""
    st.subheader("Will it hold?", anchor=False)
    result, job = state.work().result, job_of(plan)
    case = evidence.bare_case(result) if result else None
    also = " Today's plan meets the same demand." * bool(case and case.today_question)
    about = "This schedules every Monday for half a year against random demand, several times over."
    parts.say(about + also, "quiet")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        spread = _spread(plan)
        wanted = {"on_click": state.remember, "args": (_WANTED, _about(plan))}
        busy = bool(job and job.running)
        st.button("Will it hold?", icon=":material/casino:", disabled=busy, **wanted)  # type: ignore[arg-type]
    if state.recall(_WANTED) == _about(plan):
        finding = evidence.today_job(case) if case else None
        if evidence.is_finding_today(finding, "today-to-live"):
            return
        state.take(_WANTED)
        today = evidence.found_today(finding)
        job = start(plan, today.plan if today else None, spread)
    if job and not is_living(job, "live"):
        _outcome(plan, job)


def _spread(plan: Plan) -> float | None:
    if all(product.demand_sd is not None for product in plan.line.products):
        return None
    percent = st.number_input(
        "Weekly demand varies by (%)",
        1,
        200,
        step=5,
        width=210,
        help="The standard deviation, for products whose own is not in the table.",
        **state.view("spread", _USUAL_SPREAD),
    )
    return percent / 100


def _outcome(plan: Plan, job: jobs.Job[SideBySide]) -> None:
    if not job.items:
        faults = job.error.faults if job.error else ()
        parts.say([fault.message for fault in faults], "quiet" if job.stopped else "error")
        return
    line, both = plan.line, job.items[-1]
    parts.say(words.lived_text(line, both))
    parts.grid(words.lived_rows(line, both))
    if rows := words.history_rows(line, both):
        parts.grid(rows)
        parts.say(words.SAME_WEEKS, "quiet")
    if both.wheel.products:
        with st.expander("Service, product by product"):
            parts.chart(service_chart(line, both.wheel), "service")
            parts.download_rows(words.service_rows(line, both.wheel), "service.csv")
