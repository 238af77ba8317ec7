"""The schedule from today's stock: the answer, the week's runs, and what lies ahead."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.analysis.week.days import Days
from elsp.charts.projection import PANELS, projection_chart
from elsp.exports.csv_file import to_csv, with_warnings
from elsp.exports.workbook import schedule_workbook
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.floor import floor_rows, run_rows
from elsp.reports.week.risks import projection_rows
from elsp.scheduling import edits, needs_compiling
from elsp.ui import choose, parts, state
from elsp.ui.run_list import (
    answer,
    calendar,
    counting,
    current,
    editing,
    orders,
    outlook,
    settings,
)
from elsp.work.basis import Basis

_FIRST_TIME = "Scheduling. The first time on this computer takes up to half a minute."


def show(basis: Basis, toolbar: DeltaGenerator) -> None:
    with toolbar:
        counting.upload_menu()
        counting.next_monday_menu()
    top = st.container()
    _settings(basis)  # drawn first, so that they are there to mend what cannot be scheduled
    with top, st.spinner(_FIRST_TIME if needs_compiling() else "Scheduling…"):
        briefing = current.briefing()
    with toolbar:
        _downloads(briefing)
    with top:
        risks = answer.show(briefing)
    _week(briefing)
    if briefing.changes:
        st.subheader("What changed from the last schedule")
        parts.table(briefing.change_rows(), "changes.csv")
    _stock(briefing)
    counting.by_hand(basis)
    orders.show(basis)
    outlook.show(briefing)
    answer.fill_in_remedies(briefing, risks)  # last, since it is slow


def _settings(basis: Basis) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        settings.start_box(counting.move_start)
        settings.length_box(basis.line.units)
        settings.on_line_box(basis.line)
        settings.closed_box()
        settings.extra_shifts_box()
        with st.popover("Usual week", icon=":material/schedule:"):
            settings.working_week(basis.line.units)
    settings.say_typing_faults()


def _downloads(briefing: Briefing) -> None:
    def handed_over(data: bytes) -> bytes:
        state.amend(week=edits.issue(briefing.schedule))  # next Monday goes on from this one
        return data

    def workbook() -> bytes:
        slips = settings.typing_faults()
        return handed_over(schedule_workbook(briefing, outlook.known(briefing), slips))

    def csv() -> bytes:
        said = [*settings.typing_faults(), *briefing.warnings()]
        rows = with_warnings(floor_rows(briefing.schedule), said)
        return handed_over(to_csv(rows, briefing.basis.inputs.table.download_decimal))

    name = f"schedule-{briefing.schedule.week.first_day}"
    parts.download("Excel workbook", workbook, f"{name}.xlsx", type="primary")
    parts.download("CSV", csv, f"{name}.csv")


def _week(briefing: Briefing) -> None:
    schedule = briefing.schedule
    with st.container(horizontal=True, vertical_alignment="center"):
        first = calendar.week_box(schedule)
        editing.week_buttons(schedule, first)
    calendar.chart(schedule, first, schedule.shortages)
    if runs := Days(schedule).runs_in_week(first):
        editing.run_editor(briefing, runs)
        with st.expander("This week's runs as a table"):
            parts.table(run_rows(schedule.line, runs), most_rows=20)
    else:
        parts.say("No run begins in this week.", "quiet")
    parts.say(briefing.headline, "quiet")


def _stock(briefing: Briefing) -> None:
    schedule = briefing.schedule
    st.subheader("Projected stock")
    names = list(dict.fromkeys([*(r.product.name for r in briefing.risks), *schedule.line.names]))
    firsts, first = range(0, len(names), PANELS), 0
    if len(firsts) > 1:
        first = choose.dropdown(
            "Products shown",
            firsts,
            format_func=lambda at: (
                f"Products {at + 1} to {min(at + PANELS, len(names))} of {len(names)}"
                + ", those at risk first" * bool(briefing.risks and not at)
            ),
            label_visibility="collapsed",
            width=340,
            **state.view("projection-page", 0, firsts),
        )
    shown = names[first : first + PANELS]
    figure = state.memo("projection", (schedule, shown), lambda: projection_chart(schedule, shown))
    parts.chart(figure, "projection")
    with st.expander("The stock as a table"):
        parts.table(projection_rows(schedule), "projected-stock.csv", most_rows=20)
