"""The plan itself: products, schedule, what slowing saves, and stock."""

import streamlit as st

from elsp.analysis import slowing
from elsp.analysis.limits import binding_limits
from elsp.analysis.study import Result
from elsp.analysis.summary import product_rows, verdict
from elsp.charts.stock import saving_chart
from elsp.model.policies import POLICY_NAMES, RATE_NAMES, RATES
from elsp.ui import choose, parts, schedule, state
from elsp.ui.plan.answer import saving_of


def show() -> None:
    work = state.work()
    if (result := work.result) is None:
        return
    rates = work.inputs.settings.rates
    plan = result.plan(rates)
    with st.container(horizontal=True, vertical_alignment="center"):
        stale = "" if result.answers(work.inputs) else " (out of date)"
        st.subheader(f"The plan: {POLICY_NAMES[plan.policy].lower()}{stale}", width="content")
        choose.segment(
            "Speeds",
            RATES,
            format_func=lambda each: RATE_NAMES[each].capitalize(),
            label_visibility="collapsed",
            **state.bound("rates", rates, lambda each: state.update_settings(rates=each)),
        )
    rows, warning, limits = state.memo(
        "details",
        (plan,),
        lambda: (
            product_rows(plan, by_cost=len(plan.line.products) > 10),
            slowing.speed_warning(plan),
            binding_limits(plan, result.inputs.options),
        ),
    )
    with st.container():
        parts.say(verdict(plan), "quiet")
        parts.say(limits, "info", "Limits:")
        parts.say(warning, "warning")
    parts.table(rows, "products.csv")
    st.subheader("Schedule")
    with st.container():
        focus = schedule.product_filter(plan, "plan")
        schedule.gantt(plan, "gantt", focus)
    with st.container():
        _slowing(result)
    st.subheader("Stock")
    schedule.stock(plan, "stock", focus)


def _slowing(result: Result) -> None:
    fixed, saved = result.fixed, saving_of(result)
    st.subheader("What slowing saves")
    parts.say(slowing.saving_message(fixed, saved), "good" if saved.by_product else "info")
    if not saved.by_product:
        return
    names, units = list(saved.by_product), fixed.line.units
    name = names[0]
    if len(names) > 1:
        name = choose.dropdown(
            "Slowed product",
            names,
            format_func=lambda each: (
                f"{each}: saves {units.cost_text(saved.by_product[each], fixed.cost.total)}"
            ),
            width=420,
            **state.view("slowed-product", name, names),
        )
    parts.chart(
        state.memo("saving chart", (result, name), lambda: saving_chart(fixed, saved, name)),
        "saving",
    )
    parts.say(slowing.running_message(fixed, saved))
