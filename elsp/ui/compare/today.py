"""The best plan against the way that the line is run now."""

import streamlit as st

from elsp.analysis import compare
from elsp.analysis.today import CAVEAT, Today, read_today, today_messages, today_rows
from elsp.model.errors import InputError
from elsp.ui import grid, jobs, parts, state
from elsp.ui.compare import policies


def show() -> None:
    answer = st.container()
    with st.container(key="split-today"):
        left, right = st.columns([4, 6], gap="medium")
    with left:
        st.caption("For each product, give how often it is made now, or its usual lot.")
        grid.edit_side_columns("today", ["today_every", "today_lot"])
    try:
        today = read_today(state.work().inputs.reading)
    except InputError as error:
        with answer:
            parts.say([fault.message for fault in error.faults], "warning")
        return
    if today is None:
        with answer:
            parts.say(
                "Fill in the table, to see what today's plan costs and what the best plan would"
                " save.",
                "info",
            )
        return
    job = policies.comparison()
    with answer:
        if jobs.follow(job, "today", lambda: policies.status(job), lambda: _answer(today, job)):
            return
    if plans := compare.plans_of(job.items):
        with right:
            st.caption("By product, the largest saving first.")
            parts.table(today_rows(today, compare.cheapest(plans)), "today.csv", most_rows=9)


def _answer(today: Today, job: jobs.Job[compare.Entry]) -> None:
    if plans := compare.plans_of(job.items[:]):
        saving, fit = today_messages(today, compare.cheapest(plans))
        parts.say(saving, "good", "So far:" if job.running or job.stopped else "")
        parts.say(fit, "warning" if today.share > 1 else "plain")
        parts.say(CAVEAT, "quiet")
    elif job.items:
        parts.say(job.items[-1].reason, "error")
