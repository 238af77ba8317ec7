"""All four policies, at top speed and slowed."""

import streamlit as st

from elsp.analysis.comparison import policies as compare
from elsp.analysis.comparison.policies import Entry
from elsp.charts.comparison import policy_chart
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, RATES
from elsp.reports.comparison.plan_table import cost_headers, places_of
from elsp.ui import choose, jobs, parts, state
from elsp.ui.compare import pair
from elsp.work.study import Result

_ENTRIES = len(POLICIES) * len(RATES)


def _start() -> jobs.Job[Entry]:
    inputs = state.work().inputs
    job = jobs.start("policies", inputs, compare.compare, inputs.reading.line, inputs.options)
    job.wait(0.05)
    return job


def show() -> None:
    job = jobs.current("policies")
    if not (job and job.about.same_problem(state.work().inputs)):
        job = _start()

    def status() -> tuple[float, str]:
        return len(job.items) / _ENTRIES, f"{len(job.items)} of {_ENTRIES} plans done"

    with st.container():
        if jobs.follow(job, "policies", status, lambda: _answer(job.items[:], job.stopped)):
            return
    if job.error:
        parts.refuse(job.error)
    if (job.stopped or job.error) and st.button("Start again"):
        _start()
        st.rerun()
    if compare.plans_of(job.items):
        _side_by_side(job.items)


def _answer(entries: list[Entry], stopped: bool) -> None:
    plans, whole = compare.plans_of(entries), not stopped and len(entries) == _ENTRIES
    if not plans:
        parts.say(
            compare.reasons(entries),
            "error" if whole else "info",
            "No plan." if whole else "So far:",
        )
        return
    said = state.memo("recommendation", (entries,), lambda: compare.recommendation(entries))
    parts.say(said, "good" if whole else "info", "" if whole else "So far:")
    trade_offs = {entry.policy for entry in entries if entry.gives_up}
    chart = state.memo("policy chart", (entries,), lambda: policy_chart(plans, trade_offs))
    parts.chart(chart, "policies")
    rows = state.memo("policy rows", (entries,), lambda: compare.policy_rows(entries))
    parts.grid(rows, dict.fromkeys([*cost_headers(plans), "Saving by slowing"], places_of(plans)))
    parts.say(compare.reasons(entries), "warning", "No plan.")
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(compare.proofs(entries), "quiet")
        if whole or stopped:
            parts.download_rows(compare.policy_rows(entries, rounded=False), "policies.csv")


def _side_by_side(entries: list[Entry]) -> None:
    st.subheader("Two plans side by side")
    plans, work, chosen = compare.plans_of(entries), state.work(), []
    titled = {plan.title: plan for plan in plans}
    current = None
    if work.result and work.result.answers(work.inputs):
        current = work.result.plan(work.inputs.settings.rates)
    best = compare.cheapest(compare.contenders(entries))
    first = next((p for p in plans if p.policy == work.inputs.settings.policy), plans[0])
    for side, place, usual in zip("AB", st.columns(2), (first, best), strict=True):
        with place.container(horizontal=True, vertical_alignment="bottom"):
            picked = state.view(f"plan-{side}", usual.title, titled)
            plan = titled[choose.dropdown(f"Plan {side}", titled, **picked)]
            both = [other for other in plans if other.policy == plan.policy]
            in_use = bool(current and (plan.title, plan.runs) == (current.title, current.runs))
            st.button(
                "The current plan" if in_use else "Make it the current plan",
                key=f"adopt-{side}",
                disabled=in_use or len(both) < len(RATES),
                on_click=_adopt,
                args=(plan, both),
            )
        chosen.append(plan)
    pair.show(chosen[0], chosen[1], "policies")


def _adopt(plan: Plan, both: list[Plan]) -> None:
    inputs = state.work().inputs.with_settings(policy=plan.policy, rates=plan.rates)
    state.adopt(Result(inputs, both[0], both[1]), step="choice of plan")
