"""The wheel as designed: its cycle repeated, whatever the stock."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.charts.calendar import timeline_chart, timeline_end
from elsp.exports.csv_file import to_csv, with_warnings
from elsp.exports.plan_file import plan_record, to_json
from elsp.exports.workbook import plan_workbook
from elsp.model.plan import Plan
from elsp.reports.week.moments import count_text
from elsp.reports.week.run_list import RunList, calendar_notes, job_rows, run_list, time_places
from elsp.reports.week.stock import (
    OnHand,
    best_first_run,
    shortages,
    stock_rows,
    stock_verdict,
    warnings,
)
from elsp.ui import parts, state
from elsp.ui.run_list import calendar, counting, settings
from elsp.ui.run_list.current import change_week
from elsp.work.basis import Basis


def show(basis: Basis, toolbar: DeltaGenerator) -> None:
    plan, week = basis.plan, state.work().week
    top = st.container()
    _settings(plan)
    listed = state.memo("run list", (plan, week), lambda: run_list(plan, week))
    rows = state.memo("job rows", (plan, week), lambda: job_rows(listed))
    with toolbar:
        _downloads(listed, replace(basis, slips=settings.typing_faults()))
    with top:
        _answer(listed, basis)
    parts.say(calendar_notes(listed), "quiet")
    if listed.calendar:
        calendar.chart(listed, calendar.week_box(listed))
    elif listed.jobs:
        parts.chart(timeline_chart(listed), "timeline")
        if (end := timeline_end(listed)) < listed.jobs[-1].end:
            parts.say(f"The chart stops at {listed.when(end)}. The table has the rest.", "quiet")
    if listed.jobs:
        st.subheader("Every changeover and run")
        parts.table(rows, most_rows=12, places=time_places(listed))
    st.subheader("Stock")
    sources = plan, listed.origin, basis.on_hand
    stock = state.memo("stock rows", sources, lambda: stock_rows(listed, basis.on_hand))
    parts.table(stock, "stock.csv")
    counting.by_hand(basis)


def _settings(plan: Plan) -> None:
    units = plan.line.units
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if units.hours_per_week:
            settings.start_box(lambda day: change_week("start date", start=day))
            settings.length_box(units)
            settings.closed_box()
        else:
            settings.length_box(units)
            st.caption(
                "This table has no units, so the list is in its own time unit. For dates, and a"
                " schedule from today's stock, give the columns units on the Line page."
            )
    if units.hours_per_week:
        settings.say_typing_faults()
        settings.working_week(units)


def _downloads(listed: RunList, basis: Basis) -> None:
    def csv() -> bytes:
        rows = with_warnings(job_rows(listed), warnings(listed, basis))
        return to_csv(rows, basis.inputs.table.download_decimal)

    parts.download(
        "Excel workbook", lambda: plan_workbook(listed, basis), "elsp-plan.xlsx", type="primary"
    )
    parts.download("Run list (CSV)", csv, "run-list.csv")
    parts.download("Plan file", lambda: to_json(plan_record(listed.plan)), "elsp-plan.json")


def _place(plan: Plan, run: int) -> str:
    product = plan.line.products[plan.line.index[plan.runs[run].product]]
    return f"run {run + 1} of the cycle ({product.title if product.description else product.label})"


def _answer(listed: RunList, basis: Basis) -> None:
    plan, units = listed.plan, listed.line.units
    parts.say(basis.cautions(), "warning")
    runs = sum(job.kind != "Changeover" for job in listed.jobs)
    parts.say(
        f"“{plan.title}” at {units.cost_text(plan.cost.total)}. It repeats every"
        f" {units.span(plan.cycle_length)}.",
        lead=f"{count_text(runs, 'run')} from {listed.when(0)}.",
    )
    if listed.origin:
        with st.container(horizontal=True, vertical_alignment="center"):
            parts.say(f"The list begins at {_place(plan, listed.week.first_run)}.", "quiet")
            st.button("Begin at run 1", on_click=_begin_at, args=(0,))
    parts.say(stock_verdict(listed, basis.on_hand), "good")
    if short := shortages(listed, basis.on_hand):
        parts.grid([{"What falls short, the soonest first": text} for text in short])
        _better_start(plan, basis.on_hand, len(short))


def _begin_at(run: int) -> None:
    change_week("starting point", first_run=run)


def _better_start(plan: Plan, on_hand: OnHand, short: int) -> None:
    best, left = state.memo("first run", (plan, on_hand), lambda: best_first_run(plan, on_hand))
    if left >= short:
        parts.say("No other starting point in the cycle leaves fewer products short.", "quiet")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        outcome = f"only {left} would fall short" if left else "nothing would fall short"
        parts.say(f"Starting from {_place(plan, best)}, {outcome}.")
        st.button("Start from there", on_click=_begin_at, args=(best,))
