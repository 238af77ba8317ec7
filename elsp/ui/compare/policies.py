"""All four policies at both rates."""

import streamlit as st

from elsp.analysis import compare
from elsp.analysis.compare import Entry
from elsp.analysis.study import Result
from elsp.charts.comparison import policy_chart
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, RATES
from elsp.ui import choose, jobs, parts, state
from elsp.ui.compare import pair

_ENTRIES = len(POLICIES) * len(RATES)


def _start() -> jobs.Job[Entry]:
    inputs = state.work().inputs
    line, options = inputs.reading.line, inputs.options
    job = jobs.start("policies", inputs, lambda watcher: compare.compare(line, options, watcher))
    job.wait(0.05)
    return job


def comparison() -> jobs.Job[Entry]:
    """The comparison for the current inputs. It is started only if there is none."""
    job = jobs.current("policies")
    return job if job and job.about.same_problem(state.work().inputs) else _start()


def status(job: jobs.Job[Entry]) -> tuple[float, str]:
    return len(job.items) / _ENTRIES, f"{len(job.items)} of {_ENTRIES} plans done"


def show() -> None:
    job = comparison()

    def draw() -> None:
        if not (entries := job.items[:]):
            return
        whole = not job.stopped and len(entries) == _ENTRIES
        parts.say(
            compare.recommendation(entries), "good" if whole else "info", "" if whole else "So far:"
        )
        rows = state.memo("policy rows", (entries,), lambda: compare.policy_rows(entries))
        parts.grid(rows)
        parts.download_rows(rows, "policies.csv")

    with st.container():
        if jobs.follow(job, "policies", lambda: status(job), draw):
            return
    if job.error:
        parts.refuse(job.error)
    if job.stopped and st.button("Start again"):
        _start()
        st.rerun()
    if plans := compare.plans_of(job.items):
        parts.chart(policy_chart(plans), "policies")
        _side_by_side(plans)


def _side_by_side(plans: list[Plan]) -> None:
    st.subheader("Two plans side by side")
    titled = {plan.title: plan for plan in plans}
    work, chosen = state.work(), []
    current = (
        work.result
        and work.result.answers(work.inputs)
        and work.result.plan(work.inputs.settings.rates)
    )
    usual = (
        next((plan for plan in plans if plan.policy == "basic-period"), plans[0]),
        compare.cheapest(plans),
    )
    for side, place, default in zip("AB", st.columns(2), usual, strict=True):
        with place.container(horizontal=True, vertical_alignment="bottom"):
            plan = titled[
                choose.dropdown(
                    f"Plan {side}", titled, **state.view(f"plan-{side}", default.title, titled)
                )
            ]
            both = [other for other in plans if other.policy == plan.policy]
            st.button(
                "The current plan" if plan == current else "Make it the current plan",
                key=f"adopt-{side}",
                disabled=plan == current or len(both) < 2,
                on_click=_adopt,
                args=(plan, both),
            )
        chosen.append(plan)
    pair.show(chosen[0], chosen[1], "policies")


def _adopt(plan: Plan, both: list[Plan]) -> None:
    state.update_settings(policy=plan.policy, rates=plan.rates)
    state.set_result(Result(state.work().inputs, both[0], both[1]))
