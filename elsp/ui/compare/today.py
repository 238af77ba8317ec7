"""The chosen plan against the way that the line is run now."""

import streamlit as st

from elsp.analysis.comparison.case import Case, make_case
from elsp.analysis.comparison.trade import tradable
from elsp.reports.comparison import case as words
from elsp.reports.comparison.figures import case_figures, case_rows
from elsp.reports.comparison.today import today_faults, today_rows
from elsp.ui import grid, parts, state
from elsp.ui.compare import current, handover, trade


def show() -> None:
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
    with left:
        _figures(case)
    if case.today:
        if tradable(case.proposed.line):
            with picture:
                trade.curve(case.result, case.today)
        with st.expander("By product, the largest saving first"):
            parts.table(today_rows(case.today, case.proposed), "today.csv")


def _case() -> Case | None:
    """It also gives the one notice: the answer, or what is needed for one."""
    inputs, result = state.work().inputs, current.fresh_result("today")
    if result is None:
        return None
    case = state.memo("case", (inputs, result), lambda: make_case(inputs, result))
    if case.today:
        parts.say(words.headline(case), "good" if case_figures(case)[0].change < 0 else "info")
    elif case.typed.begun:
        parts.say(today_faults(case.typed), "warning")
    else:
        parts.say("Fill in the table, to see what the chosen plan saves against today's.", "info")
    return case


def _figures(case: Case) -> None:
    parts.grid(case_rows(case))
    parts.say(words.worse(case), lead="What gets worse:")
    parts.say(words.cautions(case), "warning")
    with st.expander("Assumptions"):
        parts.say([f"The plan is “{case.proposed.title}”.", *words.assumptions(case)], "quiet")
