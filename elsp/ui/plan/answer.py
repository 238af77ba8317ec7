"""The answer, which comes first."""

import streamlit as st

from elsp.analysis.slowing import Saving, saving
from elsp.analysis.study import Result
from elsp.model.units import number
from elsp.ui import jobs, parts, state
from elsp.ui.plan import search


def saving_of(result: Result) -> Saving:
    return state.memo("saving", (result,), lambda: saving(result.traditional, result.fixed))


def show() -> None:
    work, searching = state.work(), jobs.current("plan") is not None
    if work.result is None:
        waiting = "Searching…" if searching else "Check the table below, then press Run."
        parts.say(waiting, "info", "No plan yet.")
        return
    result, fresh = work.result, work.result.answers(work.inputs)
    _cards(result, fresh)
    with st.container(horizontal=True, vertical_alignment="center", key="standing"):
        with st.container(width="stretch"):
            _standing(result, fresh, searching)
        if fresh and not searching and result.fixed.policy != "time-varying":
            st.button(
                "Look for a cheaper plan",
                icon=":material/savings:",
                on_click=search.look_for_cheaper,
            )


def _cards(result: Result, fresh: bool) -> None:
    traditional, fixed, saved = result.traditional, result.fixed, saving_of(result)
    plan = result.plan(state.work().inputs.settings.rates)
    units, like = fixed.line.units, traditional.cost.total
    length = plan.basic_period or plan.cycle_length
    which = "fixed-rate plan" if plan is fixed else "traditional plan"
    _, _, longer = units.span(length).partition(" (")
    parts.cards(
        [
            (
                f"Traditional {units.cost_name}",
                units.cost_figure(like),
                f"{units.cost.unit}, at top speed",
            ),
            (
                f"Fixed-rate {units.cost_name}",
                units.cost_figure(fixed.cost.total, like),
                f"{units.cost.unit}, with slowing",
            ),
            (
                "Saving",
                units.cost_figure(saved.total, like),
                f"{units.cost.unit}, or {saved.share:.2%}",
            ),
            (
                "Period length" if plan.basic_period else "Cycle length",
                number(length),
                f"{units.time.unit}, {longer.rstrip(')') or which}",
            ),
            (
                "Gap to the bound",
                f"≤ {plan.gap_percent}%",
                f"{which}; bound {units.cost_figure(plan.lower_bound, like)}",
            ),
        ],
        faded=not fresh,
    )


def _standing(result: Result, fresh: bool, searching: bool) -> None:
    """One line on how the figures above are to be taken."""
    units, beaten = result.fixed.line.units, state.recall("beaten")
    if searching:
        parts.say("The figures above are from the last run.", "quiet", "Searching.")
    elif not fresh:
        parts.say(
            "The inputs have changed since this result. Press Run.", "warning", "Out of date."
        )
    elif beaten and beaten[0] is result:
        before, stopped = beaten[1].fixed, beaten[2]
        gain = before.cost.total - result.fixed.cost.total
        message = "No cheaper plan was found" + (
            " before the search was stopped." if stopped else "."
        )
        if gain:
            message = (
                f"This plan saves another {units.cost_text(gain, before.cost.total)} "
                f"({gain / before.cost.total:.1%}) against “{before.title}” at "
                f"{units.cost_figure(before.cost.total)}."
                + " The search was stopped early."
                * stopped
            )
        parts.say(message, "good" if gain else "info")
    elif result.fixed.ended != "finished":
        parts.say(
            "These are the best plans found so far. Both passed the stock simulation.",
            "warning",
            "Stopped.",
        )
    else:
        parts.say(
            "Both plans passed the stock simulation: no overlap and no stock-out. The schedule is"
            " further down.",
            "quiet",
        )


def paper_note() -> None:
    result, paper = state.work().result, state.opening_work().result
    assert paper is not None
    if result and (result.fixed.line, result.fixed.policy) == (
        paper.fixed.line,
        paper.fixed.policy,
    ):
        st.caption(
            "**Why 5.71%, and not the paper's 9.98%?** Its printed 64.154 uses an idle time that "
            "leaves out the multipliers, so period 1 would need 2.110 time units of its 1.684. The "
            "best plan that fits the paper's model costs 67.198."
        )
        st.page_link(
            "pages/Learn.py",
            label="See it worked through",
            icon=":material/school:",
            query_params={"step": "7"},
        )
