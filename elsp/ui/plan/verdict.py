"""One line on how the plan is to be taken, and the way to a cheaper one."""

import streamlit as st

from elsp.analysis.plan.searching import Cheaper
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES
from elsp.model.units import listing
from elsp.reports.plan.run_order import changeover_warning
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.rounding import cost_difference
from elsp.ui import jobs, parts, state
from elsp.ui.plan import frames, search, views
from elsp.work.study import Result

Notice = tuple[str, parts.Tone, str]


def show() -> None:
    result, last = state.work().result, search.outcome()
    settled = result and search.is_fresh() and not search.running() and not search.failure()
    with st.container(key="standing", horizontal=True, wrap=False, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(*(_about(result, last) if result and settled else _unsettled(result)))
        if not (result and settled):
            return
        if last.cheaper and last.cheaper.trade_off:
            st.button("Use free order", icon=":material/shuffle:", on_click=search.take_trade_off)
        elif result.fixed.policy != "time-varying":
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


def _about(result: Result, last: search.Outcome) -> Notice:
    plans = views.shown(result)
    plan = plans[-1]
    if last.cheaper:
        return _cheaper(last.cheaper, last.stopped)
    if last.kept_better:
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
        return " ".join(text.partition(" The best")[0] for _, text in pricing.items), "info", ""
    subject = "Both plans" if len(plans) > 1 else "The plan"
    return f"{subject} passed the stock simulation: no overlap and no stock-out.", "quiet", ""


def _gain(before: Plan, after: Plan) -> str:
    units, cost = before.line.units, before.cost.total
    gain = cost_difference(units, cost, after.cost.total)
    return f"{units.cost_text(gain, cost)} ({1 - after.cost.total / cost:.1%})"


def _cheaper(found: Cheaper, stopped: bool) -> Notice:
    rates = found.before.inputs.settings.rates
    before, kept = found.before.plan(rates), found.kept.plan(rates)
    cheaper, lost = kept.cost.total < before.cost.total, listing(found.given_up)
    said = "No cheaper plan was found" + f" that keeps {lost}" * bool(lost) + "."
    if cheaper:
        said = f"This plan saves another {_gain(before, kept)} against “{before.title}”."
    if found.trade_off:
        free = found.trade_off.plan(rates)
        said += (
            f" Trade-off: {POLICY_NAMES[free.policy].partition(',')[0].lower()} would save "
            f"{_gain(kept, free)}{' more' * cheaper}, but gives up {lost}."
        )
    if warning := speed_warning(kept):
        said += f" {warning}"
    return said + " The search was stopped early." * stopped, "good" if cheaper else "info", ""
