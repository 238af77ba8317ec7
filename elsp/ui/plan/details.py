"""Below the first screen: the plan in words."""

import html

import streamlit as st

from elsp.model.plan import Plan
from elsp.reports.plan import slowing
from elsp.reports.plan.headline import facts
from elsp.reports.plan.prices import freer_lines, price_messages
from elsp.reports.plan.summary import is_plant
from elsp.ui import jobs, loading, state
from elsp.ui.compare import handover
from elsp.ui.plan import frames, search, views
from elsp.work.study import Result


def show() -> None:
    if (result := state.work().result) is None:
        return
    plan = views.shown(result)[-1]
    with st.container(horizontal=True, vertical_alignment="center", key="about"):
        stale = "" if search.is_fresh() else " (out of date)"
        st.subheader(f"About this plan{stale}", width="stretch")
        if is_plant(plan.line):
            handover.button("plan-handover")
    said = frames.memo("facts", result, (plan.rates,), lambda: _facts(result, plan))
    _list([*said, ("Table", loading.source_text().removeprefix("Source: "))])
    with st.container():
        _prices(result, plan)
    _paper_note(result)


def _facts(result: Result, plan: Plan) -> list[tuple[str, str]]:
    said = [("Plan", plan.title), *facts(plan, result.inputs.options)]
    said.append(("Check", "It passed the stock simulation, run by run."))
    if plan.rates == "fixed":
        saved = views.saving_of(result)
        words = (slowing.saving_message(plan, saved), slowing.running_message(plan, saved))
        said = [fact for fact in said if fact[0] != "Extra running"]
        said += [("Slowing", " ".join(words)), ("Warning", slowing.speed_warning(plan))]
    return [(label, text) for label, text in said if text]


def _list(said: list[tuple[str, str]]) -> None:
    items = "".join(f"<dt>{html.escape(a)}</dt><dd>{html.escape(b)}</dd>" for a, b in said)
    st.html(f'<dl class="elsp-facts">{items}</dl>')


def _prices(result: Result, plan: Plan) -> None:
    """What a load cap and pins cost takes a search of its own, which follows the plan's."""
    job = jobs.current("prices")
    if not (job and job.about is plan):
        jobs.forget("prices")
        if search.running() or not search.is_fresh() or not freer_lines(plan):
            return
        job = jobs.start("prices", plan, price_messages, plan, result.inputs.options)
    found = job.items

    def status() -> tuple[float, str]:
        return 0, "Working out what the load cap or the pins cost…"

    jobs.follow(job, "prices", status, lambda: _list(found[:]))


def _paper_note(result: Result) -> None:
    paper = state.opening_work().result
    assert paper is not None
    if (result.fixed.line, result.fixed.policy) == (paper.fixed.line, paper.fixed.policy):
        st.caption(
            "**Why 5.71%, and not the paper's 9.98%?** Its printed 64.154 uses an idle time that "
            "leaves out the multipliers, so period 1 would need 2.110 time units of its 1.684. The "
            "best plan that fits the paper's model costs 67.198. The genetic algorithm cannot "
            "prove that, but the exact search under **More settings** does."
        )
        st.page_link(
            "pages/Learn.py",
            label="See it worked through",
            icon=":material/school:",
            query_params={"step": "7"},
        )
