"""What the page says first: is anything at risk, and what runs this week."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.model.calendar import extra_shifts_text
from elsp.reports.plan.summary import Rows
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.risks import risk_rows
from elsp.ui import parts, state
from elsp.ui.run_list import current

_STYLE = Path(__file__).with_name("style.css")
_ROWS_SHOWN, _HEIGHT = 4, 152  # more would push the calendar off a laptop's screen


def show(briefing: Briefing) -> DeltaGenerator:
    """Returns the place of the table of risks, for `fill_in_remedies`."""
    st.html(_STYLE)
    parts.say(" ".join(briefing.cautions), "warning")
    unsure = briefing.risks or briefing.basis.uncounted(briefing.schedule.line)
    tone = "short" if briefing.schedule.shortages else "unsure" if unsure else "fine"
    with st.container(key=f"run-list-{tone}"):
        parts.cards(briefing.figures)
    place = st.container(key="risks").empty()
    if briefing.schedule.shortages and state.recall("remedied") is not briefing:
        with place.container():
            _table(risk_rows(briefing.schedule, lambda _: "Working it out…"))
    else:
        _with_remedies(briefing, place)
    count = len(briefing.risks)
    scrolls = [f"The table scrolls: {count:,} risks, the worst first."] * (count > _ROWS_SHOWN)
    parts.say(" ".join((*scrolls, *briefing.schedule.notes)), "quiet")
    return place


def fill_in_remedies(briefing: Briefing, place: DeltaGenerator) -> None:
    """Finding them is slow, so the rest of the page is drawn first."""
    if briefing.schedule.shortages and state.recall("remedied") is not briefing:
        _with_remedies(briefing, place)
        state.remember("remedied", briefing)


def _table(rows: Rows) -> None:
    with st.container(height=_HEIGHT if len(rows) > _ROWS_SHOWN else "content", border=False):
        parts.grid(rows)


def _with_remedies(briefing: Briefing, place: DeltaGenerator) -> None:
    if not (rows := briefing.risk_rows()):
        return
    with place.container():
        _table(rows)
        if briefing.remedy and (shifts := briefing.remedy.extra_shifts):
            together = tuple(sorted({*briefing.schedule.week.extra_shifts, *shifts}))
            st.button(
                "Add these extra shifts",
                icon=":material/more_time:",
                help=extra_shifts_text(shifts),
                on_click=lambda: current.change_week("extra shifts", extra_shifts=together),
            )
