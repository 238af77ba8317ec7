"""The chosen plan against the way that the line is run now."""

from dataclasses import replace

import streamlit as st

from elsp.analysis.comparison.case import Case
from elsp.model.plan import Plan
from elsp.reports.comparison import case as words
from elsp.reports.comparison import verdict
from elsp.reports.comparison.figures import case_rows
from elsp.reports.comparison.today import today_faults, today_rows
from elsp.ui import grid, parts
from elsp.ui.compare import current, evidence, handover, lived, trade


def show() -> None:
    """Draw the chosen plan against today's."""
    with st.container(horizontal=True, vertical_alignment="center"):
        notice = st.container(width="stretch")
        handover.button("manager-today", type="primary")
    picture = st.container()
    with st.container(key="split-today"):
        left, right = st.columns([7, 5], gap="medium")
    with right:
        st.caption("Today's plan: how often each product is made now, or its usual lot.")
        grid.edit_side_columns("today", ["today_every", "today_lot"])
    with notice:
        case = _case()
    if case is None:
        return
    if case.today and case.curve_limits:
        with picture:
            case = replace(case, trade=trade.curve(case.result, case.today))
    if case.today:
        with notice:
            _verdict(case)
    with left:
        _figures(case)
    if case.today:
        with st.expander("By product, the largest saving first"):
            parts.table(today_rows(case.today, case.proposed), "today.csv")
        # The verdict is an estimate until both plans are simulated, so that is not left to a click.
        if case.can_be_lived and case.curve_is_whole and not lived.job_of(case.proposed):
            lived.start(case.proposed, case.today.plan)
        if case.proposed.line.units.hours_per_week:
            lived.show(case.proposed)


def _case() -> Case | None:
    """With today's plan once that is found. Without it, this says what is still needed."""
    if (result := current.fresh_result("today")) is None:
        return None
    case = evidence.bare_case(result)
    job = evidence.today_job(case)
    if evidence.is_finding_today(job, "today-plan"):
        return None
    if today := evidence.found_today(job):
        both = lived.known(case.proposed)
        return replace(case, today=today, lived=both if both and both.today else None)
    if job and job.error and not job.stopped:
        parts.refuse(job.error, "Today's plan could not be worked out.")
    elif job:
        parts.say("Today's plan is not worked out.", lead="Stopped.")
        if parts.pressed("Work it out", "today-again"):
            evidence.today_job(case, again=True)
            st.rerun()
        return None
    elif case.typed.begun:
        parts.say(today_faults(case.typed), "warning")
    else:
        parts.say("Fill in the table, to see what the chosen plan saves against today's.", "info")
    return case


def _verdict(case: Case) -> None:
    assert case.today
    lean, cheapest = case.choices
    worth_it = _worth_it(case.today.plan, cheapest)
    holds = not (verdict.undone(case) or verdict.falls_short(case))
    parts.say(verdict.headline(case), "good" if worth_it and holds else "info")
    parts.say(words.altered(case), "warning")
    if not (case.trade and case.curve_is_whole):
        return
    found = [each for each in (*case.trade.results, case.trade.like_today) if each]
    offers: dict[str, Plan | None] = {"Take the cheapest wheel": cheapest}
    if not worth_it:
        offers["Take the wheel with less stock"] = case.leanest_for_the_money
    elif _worth_it(case.today.plan, lean):
        offers["Take the cheapest with no more stock than today"] = lean
    with st.container(horizontal=True):
        for plan, label in {plan: label for label, plan in reversed(offers.items())}.items():
            if plan is None or plan == case.proposed:
                continue
            result = next(each for each in found if each.plan(case.trade.rates) is plan)
            st.button(label, on_click=trade.take, args=(result,))


def _worth_it(today: Plan, plan: Plan | None) -> bool:
    return plan is not None and verdict.gain(today, plan) >= verdict.WORTH_CHANGING


def _figures(case: Case) -> None:
    parts.say(verdict.proposed_text(case))
    parts.grid(case_rows(case))
    parts.say(verdict.why_plan_differs(case), "quiet")
    parts.say(words.worse(case), lead="What gets worse:")
    parts.say(words.other_cautions(case), "warning")
    with st.expander("Assumptions"):
        parts.say([f"The plan is “{case.proposed.title}”.", *words.assumptions(case)], "quiet")
