"""Below the first screen: the plan in words."""

import html
import math

import streamlit as st

from elsp.analysis.plan.figures import is_plant
from elsp.analysis.plan.prices import limit_prices, priced_limits
from elsp.model.plan import Plan
from elsp.model.policies import ONE_SPEED_RATES
from elsp.reports.plan import slowing
from elsp.reports.plan.headline import facts
from elsp.reports.plan.prices import price_detail, price_label
from elsp.ui import jobs, loading, state
from elsp.ui.compare import handover
from elsp.ui.line import today
from elsp.ui.plan import frames, search, views
from elsp.work.study import Result


def show() -> None:
    """Draw About this plan."""
    if (result := state.work().result) is None:
        return
    plan = views.shown(result)[-1]
    with st.container(horizontal=True, vertical_alignment="center", key="about"):
        stale = "" if search.is_fresh() else " (out of date)"
        st.subheader(f"About this plan{stale}", width="stretch", anchor=False)
        with st.container(width="content"):
            if (plan.mean_stock_value or 0) > (today.stock_value() or math.inf):
                today.offer("plan-like-today", run=True)
        if is_plant(plan.line):
            handover.button("plan-handover")
    said = frames.memo("facts", result, (plan.rates,), lambda: _facts(result, plan))
    _list([*said, ("Table", loading.source_text())])
    with st.container():
        _prices(result, plan)
    _paper_note(result)


def _facts(result: Result, plan: Plan) -> list[tuple[str, str]]:
    said = [("Plan", plan.title), *facts(plan, result.inputs.options)]
    said.append(("Check", "It passed the stock simulation, run by run."))
    if plan.rates != "full":
        said += [("Slowing", _slowing(result)), ("Warning", slowing.speed_warning(plan))]
    return [(label, text) for label, text in said if text]


def _slowing(result: Result) -> str:
    """What the line beside the choice of slowing leaves unsaid."""
    saved = views.saving_of(result)
    if not saved.by_product:
        return ""
    say = slowing.saving_message if is_plant(saved.slowed.line) else slowing.running_message
    return say(saved.slowed, saved)


def _list(said: list[tuple[str, str]]) -> None:
    items = "".join(f"<dt>{html.escape(a)}</dt><dd>{html.escape(b)}</dd>" for a, b in said)
    st.html(f'<dl class="elsp-facts">{items}</dl>')


def _prices(result: Result, plan: Plan) -> None:
    """What a limit costs takes a search without it, which follows the plan's own."""
    job = jobs.current("prices")
    if not (job and job.about is plan):
        jobs.forget("prices")
        if search.running() or not search.is_fresh() or not priced_limits(plan):
            return
        job = jobs.start("prices", plan, limit_prices, plan, result.inputs.options)

    def draw() -> None:
        _list([(price_label(price), price_detail(price)) for price in job.items[:]])

    def status() -> tuple[float, str]:
        return 0, "Working out what each limit costs…"

    jobs.follow(job, "prices", status, draw)


def _paper_note(result: Result) -> None:
    """It quotes the figures of the opening view, so it stands only under those."""
    paper = state.opening_work().result
    assert paper is not None
    same_question = (result.fixed.line, result.fixed.policy) == (paper.fixed.line, "basic-period")
    in_one_speed = state.work().inputs.settings.rates != "flexible"
    if (
        same_question
        and in_one_speed
        and all(
            math.isclose(result.plan(rates).cost.total, paper.plan(rates).cost.total)
            for rates in ONE_SPEED_RATES
        )
    ):
        st.caption(
            "**Why 5.71%, and not the paper's 9.98%?** Its printed 64.154 uses an idle time that "
            "leaves out the multipliers, so period 1 would need 2.110 time units of its 1.684. "
            "Under the paper's rule, which picks the period for top speed and only then slows, "
            "the best plan costs 67.198: the exact search under **More settings** proves it. A "
            "longer period can cost less."
        )
        st.page_link(
            "pages/Learn.py",
            label="See it worked through",
            icon=":material/school:",
            query_params={"step": "7"},
        )
