"""The wheel as designed: its cycle repeated, whatever the stock."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.analysis.week.opening_stock import best_first_run
from elsp.charts.calendar import timeline_chart, timeline_end
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import plan_record, to_json
from elsp.exports.workbook import plan_workbook
from elsp.model.units import Units
from elsp.reports.week.designed import DesignedReport, place_text, when_text
from elsp.reports.week.wheel import turn_rows
from elsp.ui import downloads, parts, state
from elsp.ui.run_list import answer, calendar, current, files, settings
from elsp.work.moving import set_start


def show(toolbar: DeltaGenerator) -> None:
    """Draw the wheel as designed."""
    basis, now, top = current.basis(), state.work().week, st.container()
    _settings(basis.wheel_line.units)
    report = state.memo("designed", (basis, now), lambda: DesignedReport.of(basis, now))
    listed = report.listed
    with toolbar:
        _downloads(report)
    with top:
        _answer(report)
    if listed.calendar:
        calendar.chart(listed, calendar.week_box(listed))
    elif listed.repeated:
        parts.chart(timeline_chart(listed), "timeline")
        if (end := timeline_end(listed)) < listed.repeated[-1][1].end:
            stops = when_text(listed, end)
            parts.say(f"The chart stops at {stops}. The table has the rest.", "quiet")
    if places := turn_rows(listed.plan):
        st.subheader("One turn of the wheel", anchor=False)
        parts.table(places, "wheel.csv", most_rows=12)
    if listed.repeated:
        st.subheader("Every run", anchor=False)
        rows = state.memo("designed rows", (basis, now), report.run_rows)
        parts.table(rows, most_rows=12, places=report.decimals)
    st.subheader("Stock", anchor=False)
    parts.table(state.memo("designed stock", (basis, now), report.stock_rows), "stock.csv")
    settings.stock_by_hand(basis)


def _settings(units: Units) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if units.hours_per_week:
            settings.start_box(lambda day: current.take_step("start date", set_start, day))
            settings.length_box(units)
            settings.closed_boxes()
            with parts.menu("Usual week", icon=":material/schedule:"):
                settings.working_week(units)
        else:
            settings.length_box(units)
            st.caption(
                "This table has no units, so the list is in its own time unit. For dates, and a"
                " schedule from today's stock, give the columns units on the Line page."
            )
    settings.say_typing_faults()


def _downloads(report: DesignedReport) -> None:
    def workbook() -> bytes:
        return plan_workbook(report, settings.typing_faults())

    def csv() -> bytes:
        files.require_no_slip()
        return to_csv(report.rows(), report.basis.inputs.table.download_decimal)

    downloads.button("Excel workbook", workbook, "elsp-plan.xlsx", type="primary")
    downloads.button("CSV", csv, "run-list.csv")
    downloads.button(
        "Plan file", lambda: to_json(plan_record(report.listed.plan)), "elsp-plan.json"
    )


def _answer(report: DesignedReport) -> None:
    listed = report.listed
    answer.notice(report.cautions)
    parts.say(report.headline)
    if listed.origin:
        with st.container(horizontal=True, vertical_alignment="center"):
            begins = place_text(listed.plan, listed.week.first_run)
            parts.say(f"The list begins at {begins}.", "quiet")
            st.button("Begin at run 1", on_click=_begin_at, args=(0,))
    parts.say(report.stock_verdict, "good")
    if report.shortfalls:
        answer.risk_table(report.risk_rows())
        _better_start(report)
    answer.notes(report.notes)


def _begin_at(run: int) -> None:
    current.change_week("starting point", first_run=run)


def _better_start(report: DesignedReport) -> None:
    plan, on_hand = report.listed.plan, report.basis.on_hand
    best, left = state.memo("first run", (plan, on_hand), lambda: best_first_run(plan, on_hand))
    if left >= len(report.shortfalls):
        parts.say("No other starting point in the cycle leaves fewer products short.", "quiet")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        outcome = f"only {left} would fall short" if left else "nothing would fall short"
        parts.say(f"Starting from {place_text(plan, best)}, {outcome}.")
        st.button("Start from there", on_click=_begin_at, args=(best,))
