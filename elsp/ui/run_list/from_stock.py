"""The schedule from today's stock: the answer, the week's runs, and what lies ahead."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.charts.projection import PANELS, pallets_chart, projection_chart
from elsp.exports.csv_file import to_csv
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.projected_stock import pallets_text, projection_rows
from elsp.ui import choose, downloads, parts, state
from elsp.ui.run_list import (
    answer,
    calendar,
    current,
    editing,
    files,
    following,
    from_now,
    orders,
    outlook,
    searching,
    settings,
)
from elsp.work import machines
from elsp.work.basis import Basis
from elsp.work.plant_schedule import warehouse


def show(toolbar: DeltaGenerator) -> None:
    """Draw the schedule from today's stock."""
    basis, top = current.basis(), st.container()
    # The settings are drawn first, so that they are there to mend what cannot be scheduled.
    price = _settings(basis)
    with top:
        if not searching.is_done():
            return
        briefing = current.briefing()
        if briefing.schedule.stopped:
            searching.offer_to_go_on()
    with toolbar:
        from_now.button(not briefing.counted_for_the_start)
        files.buttons([briefing])
    briefing = current.briefing()  # which a download has just handed over
    with top:
        risks = answer.show(briefing)
    if price:
        with price:
            following.price(briefing.schedule)
    hours = answer.hours(briefing)
    _week(briefing)
    if rows := briefing.change_rows():
        st.subheader("What changed from the last schedule", anchor=False)
        parts.table(rows, "changes.csv")
    _stock(briefing)
    settings.stock_by_hand(basis)
    orders.show()
    outlook.show(briefing)
    answer.fill_in_remedies(briefing, risks, hours)  # last, since it is slow


def _settings(basis: Basis) -> DeltaGenerator | None:
    """Gives the place for the price of the wheel, if it is asked for."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        settings.start_box(from_now.move_start)
        settings.length_box(basis.line.units)
        settings.frozen_days_box()
        settings.closed_boxes()
        settings.extra_shifts_box()
        with parts.menu("Usual week", icon=":material/schedule:"):
            settings.working_week(basis.line.units)
        price = following.box()
    settings.say_typing_faults()
    return price


def _week(briefing: Briefing) -> None:
    schedule = briefing.schedule
    with st.container(horizontal=True, vertical_alignment="center"):
        first = calendar.week_box(schedule)
        editing.week_buttons(briefing, first)
    calendar.chart(schedule, first, schedule.shortages)
    if runs := briefing.days.runs_in_week(first):
        editing.run_editor(briefing, runs)
    else:
        parts.say("No run begins in this week.", "quiet")
    editing.say_the_effect(briefing)

    def csv() -> bytes:
        files.require_no_slip()
        data = to_csv(briefing.floor.rows(), briefing.basis.inputs.table.download_decimal)
        return files.handed_over(data, to_erp=False)

    if runs:
        with st.expander("This week's runs as a table"):
            parts.table([briefing.floor.run_row(run) for run in runs], most_rows=20)
            name = f"schedule-{schedule.week.first_day}.csv"
            downloads.button("All weeks as CSV", csv, name, type="tertiary")
    parts.say(briefing.headline, "quiet")


def _stock(briefing: Briefing) -> None:
    schedule = briefing.schedule
    st.subheader("Projected stock", anchor=False)
    if schedule.pallets:
        own_only = len(machines.at_work(briefing.work)) > 1 and not warehouse(briefing.work)
        parts.say(pallets_text(schedule), lead="This machine's products." * own_only)
        parts.chart(state.memo("pallets", (schedule,), lambda: pallets_chart(schedule)), "pallets")
    at_risk = [risk.product.name for risk in briefing.risks if risk.product]
    names = list(dict.fromkeys([*at_risk, *schedule.line.names]))
    names = [name for name in names if name not in briefing.basis.guests]
    firsts, first = range(0, len(names), PANELS), 0
    if len(firsts) > 1:
        first = choose.dropdown(
            "Products shown",
            firsts,
            format_func=lambda at: (
                f"Products {at + 1} to {min(at + PANELS, len(names))} of {len(names)}"
                + ", those at risk first" * bool(at_risk and not at)
            ),
            label_visibility="collapsed",
            width=340,
            **state.view("projection-page", 0, firsts),
        )
    shown = names[first : first + PANELS]
    figure = state.memo("projection", (schedule, shown), lambda: projection_chart(schedule, shown))
    parts.chart(figure, "projection")
    with st.expander("The stock as a table"):
        rows = projection_rows(briefing.basis, schedule)
        parts.table(rows, "projected-stock.csv", most_rows=20)
