"""The chosen plan against the way that the line is run now."""

import streamlit as st

from elsp.analysis.comparison.case import Case, make_case
from elsp.analysis.comparison.today import today_rows
from elsp.charts.comparison import case_chart
from elsp.reports.comparison import case as words
from elsp.ui import grid, jobs, parts, state
from elsp.ui.compare import handover
from elsp.ui.plan import search


def show() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        notice = st.container(width="stretch")
        handover.button("manager-today", type="primary")
    with st.container(key="split-today"):
        left, right = st.columns([4, 7], gap="medium")
    with left:
        st.caption("For each product, give how often it is made now, or its usual lot.")
        grid.edit_side_columns("today", ["today_every", "today_lot"])
    with notice:
        case = _case()
    if case:
        with right:
            _figures(case)
        if case.today:
            st.subheader("By product, the largest saving first")
            parts.table(today_rows(case.today, case.proposed), "today.csv")


def _case() -> Case | None:
    """It also gives the one notice: the answer, or what is needed for one."""
    work = state.work()
    if job := jobs.current("plan"):
        if not jobs.follow(job, "today", lambda: (0.0, "Searching for the plan"), lambda: None):
            st.rerun()
        return None
    if not (work.result and work.result.answers(work.inputs)):
        parts.say("There is no plan for the inputs as they stand, to set against today's.", "info")
        st.button("Run", type="primary", icon=":material/play_arrow:", on_click=search.start)
        return None
    inputs, result = work.inputs, work.result
    case = state.memo("case", (inputs, result), lambda: make_case(inputs, result))
    if case.today_faults:
        parts.say(case.today_faults, "warning")
    elif case.today is None:
        asked = "Fill in the table, to see what the chosen plan saves against today's."
        parts.say(f"{asked} Until then, top speed is set against slowed.", "info")
    else:
        tone: parts.Tone = "good" if case.figures[0].change < 0 else "info"
        parts.say(f"{words.headline(case)} It is “{case.proposed.title}”.", tone)
    return case


def _figures(case: Case) -> None:
    parts.chart(case_chart(case), "case")
    before, after = case.names
    parts.grid(
        [
            {
                "": f"of which {f.label}" if f.part else f"{f.label} ({f.unit})",
                before: f.text(f.before),
                after: f.text(f.after),
                "Change": f.change_text,
            }
            for f in case.figures
        ]
    )
    parts.say(words.worse(case) or "Nothing among these figures.", lead="What gets worse:")
    parts.say(words.cautions(case), "warning")
    parts.say(words.assumptions(case), "quiet", "Assumptions:")
