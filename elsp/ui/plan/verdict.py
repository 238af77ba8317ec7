"""One line on how the plan is to be taken, and the way to a cheaper one."""

import streamlit as st

from elsp.reports.plan.prices import price_sentence
from elsp.reports.plan.run_order import changeover_warning
from elsp.reports.plan.search import cheaper_text
from elsp.reports.plan.slowing import speed_warning
from elsp.ui import jobs, parts, state
from elsp.ui.plan import frames, search, views
from elsp.work.study import Result

Notice = tuple[str, parts.Tone, str]


def show() -> None:
    """Draw the line on how good the plan is, and the way to a cheaper one."""
    result, last = state.work().result, search.outcome()
    settled = result and search.is_fresh() and not search.running() and not search.failure()
    with st.container(key="standing", horizontal=True, wrap=False, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(*(_about(result, last) if result and settled else _unsettled(result)))
        if not (result and settled):
            return
        if two_speeds := last.cheaper and last.cheaper.two_speeds:
            st.button("Use two speeds", on_click=lambda: state.update_settings(rates="flexible"))
        if last.cheaper and last.cheaper.trade_off:
            st.button("Use free order", icon=":material/shuffle:", on_click=search.take_trade_off)
        elif result.fixed.policy != "time-varying" and not two_speeds:
            st.button(
                "Look for a cheaper plan",
                icon=":material/savings:",
                on_click=search.look_for_cheaper,
            )


def _unsettled(result: Result | None) -> Notice:
    old = "The faded figures are from the last run." if result and not search.is_fresh() else ""
    if search.running():
        return old or "The plan stays until the search ends." * bool(result), "quiet", "Searching."
    if search.failure():
        return f"The last search gave no plan for these inputs. {old}", "quiet", ""
    step = "Press Run." if search.ready() else "Put the table right first."
    if result is None:
        return step, "info", "No plan yet."
    return f"The inputs have changed since this result. {step}", "warning", "Out of date."


def _about(result: Result, last: search.LastSearch) -> Notice:
    plans = views.shown(result)
    plan = plans[-1]
    if last.cheaper:
        tone: parts.Tone = "good" if last.cheaper.improved else "info"
        return cheaper_text(last.cheaper, last.stopped), tone, ""
    if last.cut_short:
        return "It had found nothing better, so the plan from before is kept.", "info", "Stopped."
    if plan.ended != "finished":
        return (
            "This is the best found so far. It passed the stock simulation.",
            "warning",
            "Stopped.",
        )
    if warning := frames.memo("warning", result, (plan.rates,), lambda: speed_warning(plan)):
        return warning, "warning", ""
    if warning := frames.memo("free", result, (plan.rates,), lambda: changeover_warning(plan)):
        return warning, "warning", ""
    pricing = jobs.current("prices")
    if pricing and pricing.about is plan and pricing.items:
        dearest = max(pricing.items, key=lambda price: price.amount)  # the rest are listed below
        return price_sentence(dearest), "info", ""
    subject = "Both plans" if len(plans) > 1 else "The plan"
    return f"{subject} passed the stock simulation: no overlap and no stock-out.", "quiet", ""
