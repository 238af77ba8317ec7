"""Cost against stock: a curve of real plans, of which a click makes one current."""

from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.analysis.comparison.trade import PLANS, Trade, tradable, trade_curve, with_limit
from elsp.charts.trade import trade_chart
from elsp.model.stock_limits import StockSetting
from elsp.planning.today import Today
from elsp.reports.comparison.trade import (
    LIMIT_NAMES,
    limit_question,
    trade_message,
    trade_rows,
)
from elsp.ui import choose, jobs, parts, state
from elsp.ui.compare import current
from elsp.work import results
from elsp.work.study import Result


def show() -> None:
    """Draw cost against stock as a view of its own, for a line with no plan for today."""
    if result := current.fresh_result("trade-plan"):
        curve(result, None)


def job_for(
    result: Result, limit: StockSetting, today: Today | None, again: bool = False
) -> jobs.Job[Trade]:
    """The search for the current inputs, which is started if need be.

    A plan from the curve has the same curve, so making it current starts nothing.
    """
    inputs, job = state.work().inputs, jobs.current(f"trade-{limit}")
    free = with_limit(inputs, limit, None)
    lifted: dict[str, Any] = {limit: None}
    line = replace(inputs.reading.line, **lifted)
    question = line, free.plant, free.settings, today and today.intervals
    if job and job.about[0] == question and not again:
        known = [job.about[1], *(job.items[-1].results if job.items else ())]
        if any(result.fixed == each.fixed for each in known):
            return job
    about = question, result
    return jobs.start(
        f"trade-{limit}", about, trade_curve, inputs, result, limit, today, spreads=True
    )


def status(job: jobs.Job[Trade]) -> tuple[float, str]:
    """How far the curve's search has got, as a share and in words."""
    tried = job.items[-1].tried if job.items else 0
    return tried / PLANS, f"Cost against stock: {tried} of {PLANS} plans done"


def curve(result: Result, today: Today | None) -> Trade | None:
    """Draw the curve that is chosen.

    Once its search has ended, this gives the first of the curves, on which a verdict rests
    whichever is drawn.
    """
    plan = result.plan(state.work().inputs.settings.rates)
    limits = tradable(plan.line, bool(today))
    with st.container(horizontal=True, vertical_alignment="center"):
        above, limit = st.container(width="stretch"), limits[0]
        if limits[1:]:
            limit = choose.segment(
                "Measure stock by",
                limits,
                format_func=lambda limit: f"Cut {LIMIT_NAMES[limit].lower()}",
                label_visibility="collapsed",
                **state.view("trade-limit", limits[0], limits),
            )
    job = job_for(result, limit, today)

    def draw() -> None:
        if not job.items:
            return
        trade = job.items[-1]
        chart = state.memo("trade", (trade, plan, today), lambda: trade_chart(trade, plan, today))
        if job.running:
            parts.chart(chart, "trade")
            return
        # A new key after each click, or that point would stay selected, and deaf to the next.
        key = f"trade-{limit}-{state.recall('trade clicks', 0)}"
        st.plotly_chart(
            chart,
            key=key,
            on_select=lambda: _adopt(trade, key),
            selection_mode="points",
            config={"displayModeBar": False},
            height=chart.layout.height,
        )

    if jobs.follow(job, "trade", lambda: status(job), draw):
        return None
    with above:
        _outcome(job, today)
    with st.container(horizontal=True):
        if (job.stopped or job.error) and parts.pressed("Search the curve again", "trade-again"):
            job_for(result, limit, today, again=True)
            st.rerun()
        if job.items and not today:
            parts.download_rows(trade_rows(job.items[-1]), "cost-against-stock.csv")
    if today and limit != limits[0]:
        job = job_for(result, limits[0], today)
        if jobs.follow(job, "verdict", lambda: status(job), lambda: None):
            return None
    return job.items[-1] if job.items else None


def _outcome(job: jobs.Job[Trade], today: Today | None) -> None:
    if job.error:
        parts.refuse(job.error)
    elif job.items and job.items[-1].finished:
        parts.say("" if today else trade_message(job.items[-1]), "info")
    else:
        parts.say("The curve has only the plans that were found by then.", lead="Stopped.")


def _adopt(trade: Trade, key: str) -> None:
    state.remember("trade clicks", state.recall("trade clicks", 0) + 1)
    state.remember("trade-limit", trade.limit)  # the curve stays, whichever limits the plan has
    for point in state.widget_value(key)["selection"]["points"]:
        if place := point.get("customdata"):
            take(trade.results[place[0]])
            return


def take(result: Result) -> None:
    """Make a plan of the curve current. One that comes with another limit is asked about."""

    def adopt() -> None:
        state.take_step("choice of plan", results.adopt(state.work(), result))

    inputs = state.work().inputs
    if question := limit_question(inputs.reading.line, result.plan(inputs.settings.rates)):
        state.ask(question, {"Take it, and set the limit": adopt})
    else:
        adopt()
