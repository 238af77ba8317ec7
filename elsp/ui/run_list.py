"""The Run list page: the current plan on the calendar, and the files to hand on."""

from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.analysis.calendar import WEEKDAYS, read_dates
from elsp.analysis.run_list import RunList, calendar_notes, job_rows, run_list, time_places
from elsp.analysis.stock import OnHand, best_first_run, shortages, stock_rows
from elsp.analysis.study import Inputs
from elsp.charts.calendar import calendar_chart, page_starts, timeline_chart, timeline_end
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import plan_record, to_json
from elsp.exports.scenario import Scenario
from elsp.exports.workbook import plan_workbook
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.model.units import Units, number
from elsp.ui import choose, grid, parts, state


def _planned(work: Scenario) -> tuple[Plan, Inputs, bool]:
    """The current plan, the inputs that gave it, and whether those are still the current ones."""
    assert work.result is not None
    rates, fresh = work.inputs.settings.rates, work.result.answers(work.inputs)
    inputs = work.inputs if fresh else work.result.inputs.with_settings(rates=rates)
    return work.result.plan(rates), inputs, fresh


def _on_hand(inputs: Inputs) -> tuple[OnHand, InputError | None]:
    try:
        return inputs.reading.side_column("on_hand"), None
    except InputError as error:
        return [None] * len(inputs.reading.rows), error


def _workbook(work: Scenario) -> bytes:
    plan, inputs, _ = _planned(work)
    return plan_workbook(run_list(plan, work.week), inputs, _on_hand(inputs)[0])


def _csv(work: Scenario) -> bytes:
    return to_csv(job_rows(run_list(_planned(work)[0], work.week)))


def show() -> None:
    work = state.work()
    if work.result is None:
        parts.say("There is no plan yet. Press Run on the Plan page.", "info")
        return
    plan, inputs, fresh = _planned(work)
    if not fresh:
        parts.say(
            "The inputs have changed since this plan was made. Press Run on the Plan page.",
            "warning",
            "Out of date.",
        )
    top = st.container()
    _calendar_settings(plan.line.units)
    listed = state.memo("run list", (plan, work.week), lambda: run_list(plan, work.week))
    rows = state.memo("job rows", (plan, work.week), lambda: job_rows(listed))
    on_hand, bad_cells = _on_hand(inputs)
    with top:
        _headline(listed)
        _shortages(listed, on_hand)
        if bad_cells:
            parts.refuse(bad_cells, "The stock on hand is not checked.")
    parts.say(calendar_notes(listed), "info")
    if listed.jobs:
        _chart(listed)
        st.subheader("Every changeover and run")
        parts.table(rows, most_rows=12, places=time_places(listed))
    st.subheader("Stock")
    parts.table(
        state.memo(
            "stock rows", (plan, listed.origin, on_hand), lambda: stock_rows(listed, on_hand)
        ),
        "stock.csv",
    )
    if fresh:
        with st.expander("Enter the stock on hand"), st.container(width=520):
            grid.edit_side_columns("on-hand", ["on_hand"])


def _change_week(**changes: Any) -> None:
    try:
        state.update(week=replace(state.work().week, **changes))
    except InputError as error:
        state.remember("refusal", error)


def _calendar_settings(units: Units) -> None:
    week = state.work().week
    with st.container(horizontal=True):
        if units.hours_per_week:
            start = state.bound("start", week.first_day, lambda day: _change_week(start=day))
            st.date_input("Start date", format="YYYY-MM-DD", width=130, **start)
        count = state.bound("weeks", week.weeks, lambda weeks: _change_week(weeks=weeks))
        st.number_input(
            "Weeks" if units.hours_per_week else "Cycles",
            1,
            ceilings.RUN_LIST_WEEKS,
            width=130,
            **count,
        )
        if not units.hours_per_week:
            st.caption(
                "This table has no units, so the list is in its own time unit. For dates and clock"
                " times, give the columns units on the Plan page."
            )
            return
        days = state.bound(
            "days", list(week.working_days(units)), lambda d: _change_week(days=tuple(sorted(d)))
        )
        choose.pills(
            "Working days",
            range(7),
            format_func=WEEKDAYS.__getitem__,
            **days,
        )
        opens = state.bound("day-start", week.day_start, lambda time: _change_week(day_start=time))
        st.time_input("Day starts at", width=110, **opens)
        typed = state.recall("bad dates") or ", ".join(map(str, week.closed))
        st.text_input(
            "Closed dates",
            placeholder="e.g. 2027-01-01, 2027-01-06",
            **state.bound("closed", typed, _close),
        )
    if state.recall("bad dates"):
        read_dates(typed)  # raises the message again, for as long as the text stands


def _close(text: str) -> None:
    state.take("bad dates")
    try:
        _change_week(closed=read_dates(text))
    except InputError:
        state.remember("bad dates", text)


def _headline(listed: RunList) -> None:
    plan, units = listed.plan, listed.plan.line.units
    runs = sum(job.kind != "Changeover" for job in listed.jobs)
    facts = (
        f"“{plan.title}” at {units.cost_text(plan.cost.total)}. It repeats every"
        f" {units.span(plan.cycle_length)}."
    )
    if listed.calendar:
        facts += f" A working day has {number(listed.calendar.day_length)} hours."
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(facts, lead=f"{runs:,} runs from {listed.when(0)}.")
        parts.download(
            "Excel workbook",
            state.from_latest_work(_workbook),
            "elsp-plan.xlsx",
            type="primary",
        )
        parts.download("Run list (CSV)", state.from_latest_work(_csv), "run-list.csv")
        parts.download("Plan file", lambda: to_json(plan_record(plan)), "elsp-plan.json")


def _place(plan: Plan, run: int) -> str:
    names = {product.name: product.label for product in plan.line.products}
    return f"run {run + 1} of the cycle ({names[plan.runs[run].product]})"


def _shortages(listed: RunList, on_hand: OnHand) -> None:
    plan, first = listed.plan, state.work().week.first_run
    if listed.origin:
        with st.container(horizontal=True, vertical_alignment="center"):
            parts.say(f"The list begins at {_place(plan, first)}.", "quiet")
            st.button("Begin at run 1", on_click=_change_week, kwargs={"first_run": 0})
    if all(held is None for held in on_hand):
        return
    short = shortages(listed, on_hand)
    if not short:
        unknown = sum(held is None for held in on_hand)
        rest = f" No stock is given for {unknown} of the products." if unknown else ""
        parts.say(f"The stock on hand lasts until each product's first run.{rest}", "good")
        return
    parts.say(short, "warning")
    best, left = state.memo("first run", (plan, on_hand), lambda: best_first_run(plan, on_hand))
    if left >= len(short):
        parts.say("No other starting point in the cycle leaves fewer products short.", "quiet")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        outcome = f"only {left} would fall short" if left else "nothing would fall short"
        parts.say(f"Starting from {_place(plan, best)}, {outcome}.")
        st.button("Start from there", on_click=_change_week, kwargs={"first_run": best})


def _chart(listed: RunList) -> None:
    pages = page_starts(listed)
    if not pages:
        parts.chart(timeline_chart(listed), "timeline")
        if (end := timeline_end(listed)) < listed.jobs[-1].end:
            parts.say(f"The chart stops at {listed.when(end)}. The table has the rest.", "quiet")
        return
    place, first = st.container(), pages[0]
    if len(pages) > 1:
        first = choose.dropdown(
            "Show the calendar from",
            pages,
            format_func=lambda day: f"{day:%a %d %b %Y}",
            width=220,
            **state.view("calendar-page", first, pages),
        )
    with place:
        parts.chart(
            state.memo("calendar", (listed, first), lambda: calendar_chart(listed, first)),
            "calendar",
        )
