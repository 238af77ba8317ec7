"""All four policies, at top speed, slowed and at two speeds."""

import streamlit as st

from elsp.analysis.comparison import policies as compare
from elsp.analysis.comparison.policies import PolicyEntry
from elsp.charts.comparison import policy_chart
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, RATES
from elsp.reports.comparison import policies as words
from elsp.reports.comparison.plan_table import cost_headers, places_of
from elsp.ui import choose, jobs, parts, state
from elsp.ui.compare import pair
from elsp.work import results
from elsp.work.study import Result

_ENTRIES = len(POLICIES) * len(RATES)


def _start() -> jobs.Job[PolicyEntry]:
    inputs = state.work().inputs
    job = jobs.start("policies", inputs, compare.compare, inputs.reading.line, inputs.options)
    job.wait(0.05)
    return job


def show() -> None:
    """Draw the comparison of the kinds of plan, and start its search if need be."""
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
    if (job.stopped or job.error) and parts.pressed("Start again", "policies-again"):
        _start()
        st.rerun()
    if compare.plans_of(job.items):
        _side_by_side(job.items)


def _answer(entries: list[PolicyEntry], stopped: bool) -> None:
    plans, whole = compare.plans_of(entries), not stopped and len(entries) == _ENTRIES
    if not plans:
        parts.say(
            words.reasons(entries),
            "error" if whole else "info",
            "No plan." if whole else "So far:",
        )
        return
    said = state.memo("recommendation", (entries,), lambda: words.recommendation(entries))
    parts.say(said, "good" if whole else "info", "" if whole else "So far:")
    trade_offs = {entry.policy for entry in entries if entry.gives_up}
    shown = compare.plans_of(compare.worth_showing(entries))
    chart = state.memo("policy chart", (entries,), lambda: policy_chart(shown, trade_offs))
    parts.chart(chart, "policies")
    places = dict.fromkeys([*cost_headers(plans), words.SAVING], places_of(plans))
    parts.grid(state.memo("policy rows", (entries,), lambda: words.brief_rows(entries)), places)
    parts.say(words.left_out(entries), "quiet")
    if not (whole or stopped):
        return
    if reasons := words.reasons(entries):
        with st.expander("Why there is no plan"):
            parts.say(reasons)
    with st.expander("All figures, and what is proven"):
        rows = state.memo("all policy rows", (entries,), lambda: words.policy_rows(entries))
        parts.grid(rows, places)
        parts.say(words.proofs(entries), "quiet")
        parts.download_rows(words.policy_rows(entries, rounded=False), "policies.csv")


def _side_by_side(entries: list[PolicyEntry]) -> None:
    st.subheader("Two plans side by side", anchor=False)
    plans, work, chosen = compare.plans_of(entries), state.work(), []
    titled = {plan.title: plan for plan in compare.plans_of(compare.worth_showing(entries))}
    result = work.fresh_result
    current = result.plan(work.inputs.settings.rates) if result else None
    best = compare.cheapest(compare.contenders(entries))
    first = next((p for p in titled.values() if p.policy == work.inputs.settings.policy), best)
    for side, place, usual in zip("AB", st.columns(2), (first, best), strict=True):
        with place.container(horizontal=True, vertical_alignment="bottom"):
            picked = state.view(f"plan-{side}", usual.title, titled)
            plan = titled[choose.dropdown(f"Plan {side}", titled, **picked)]
            own = [other for other in plans if other.policy == plan.policy]
            in_use = bool(current and (plan.title, plan.runs) == (current.title, current.runs))
            st.button(
                "The chosen plan" if in_use else "Choose this plan",
                key=f"adopt-{side}",
                disabled=in_use or len(own) < len(RATES),
                on_click=_adopt,
                args=(plan, own),
            )
        chosen.append(plan)
    pair.show(chosen[0], chosen[1], "policies")


def _adopt(plan: Plan, own: list[Plan]) -> None:
    traditional, fixed, flexible = own
    inputs = state.work().inputs.with_settings(policy=plan.policy, rates=plan.rates)
    result = Result(inputs, traditional, fixed, flexible=flexible)
    state.take_step("choice of plan", results.adopt(state.work(), result))
