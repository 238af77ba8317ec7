"""What the page says first: is anything at risk, and what runs this week."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.charts.capacity import capacity_chart
from elsp.model.calendar import Span, extra_shifts_text
from elsp.model.units import count_text
from elsp.reports.rows import Rows
from elsp.reports.week.briefing import Briefing, WeekFigure
from elsp.reports.week.capacity import capacity_rows, capacity_text
from elsp.reports.week.changes import Standing
from elsp.reports.week.machines import offer_text
from elsp.reports.week.risks import risk_rows
from elsp.ui import parts, state
from elsp.ui.run_list import current
from elsp.work import week
from elsp.work.moved_runs import move_run

_ROWS_SHOWN, _HEIGHT = 4, 152  # more would push the calendar off a laptop's screen
_MOST_ROWS = 200  # a longer table slows the page, and the workbook has them all
_CAUTIONS_SHOWN = 2
_MOST_OFFERS = 3  # the worst shortages; the next ones come up as these are moved


class HoursPlaces(NamedTuple):
    """Where the sentence above the chart of hours goes, and the table below it."""

    text: DeltaGenerator
    table: DeltaGenerator


def tone(briefings: Sequence[Briefing]) -> str:
    """The colour of the answer, as style.css names it."""
    if any(each.schedule.shortages for each in briefings):
        return "short"
    unsure = any(each.risks or each.schedule.overload or not each.all_counted for each in briefings)
    return "unsure" if unsure else "fine"


def cards(
    briefings: Sequence[Briefing], figures: Sequence[WeekFigure], overflows: bool = False
) -> None:
    """Draw the headline figures, coloured by what is at risk."""
    own = tone(briefings)
    with st.container(key=f"run-list-{'unsure' if overflows and own == 'fine' else own}"):
        parts.cards(figures)


def notice(cautions: Sequence[str]) -> None:
    """The one notice above the answer. The less important cautions are a click away."""
    _say_some(cautions, _CAUTIONS_SHOWN, "warning", "more warning")


def notes(said: Sequence[str]) -> None:
    """Draw a schedule's notes."""
    _say_some(said, 1, "quiet", "more note")


def _say_some(said: Sequence[str], shown: int, tone: parts.Tone, rest_are: str) -> None:
    if not said:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(" ".join(said[:shown]), tone)
        if rest := said[shown:]:
            with st.popover(count_text(len(rest), rest_are), type="tertiary"):
                parts.say(rest)


def show(briefing: Briefing) -> DeltaGenerator:
    """Draw what is at risk, and what runs this week.

    Returns the place of the table of risks, for `fill_in_remedies`.
    """
    notice(briefing.cautions)
    cards([briefing], briefing.figures)
    place = st.container(key="risks").empty()
    if _remedy_waits(briefing):
        _without_remedies(briefing, place)
    else:
        _with_remedies(briefing, place)
    offers([briefing])
    standing(briefing.standing)
    notes(briefing.notes)
    return place


def standing(said: Standing) -> None:
    """Draw the line that says whether the schedule was handed over."""
    with st.container(key=f"standing-{said.state}"):
        parts.say(said.text, "plain" if said.state == "differs" else "quiet")


def offers(briefings: Sequence[Briefing]) -> None:
    """The runs that another machine could make sooner, each with the click that moves it."""
    found = [(each.schedule.line, offer) for each in briefings for offer in each.offers]
    for place, (line, offer) in enumerate(found[:_MOST_OFFERS]):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Move this run",
                f"move-run-{place}",
                icon=":material/swap_horiz:",
                on_click=current.take_step,
                args=("move to another machine", move_run, offer.run.number, offer.machine),
            )
            with st.container(width="stretch"):
                parts.say(offer_text(line, offer))


def _remedy_waits(briefing: Briefing) -> bool:
    return bool(briefing.schedule.shortages) and not briefing.knows_its_remedy


def fill_in_remedies(briefing: Briefing, place: DeltaGenerator, hours: HoursPlaces | None) -> None:
    """Add the remedies to the table of risks, and their shifts to the hours.

    Finding them is slow, so the rest of the page is drawn first.
    """
    if _remedy_waits(briefing):
        bar = _without_remedies(briefing, place)

        def report(tries: int, share: float) -> None:  # Streamlit takes a new click at any drawing
            bar.progress(min(1.0, share), f"Looking for what would stop the shortages: try {tries}")

        briefing.find_remedy(report)
        bar.empty()
        _with_remedies(briefing, place)
        if hours:
            _with_shifts(briefing, hours)


def risk_table(rows: Rows) -> None:
    """Draw the table of risks."""
    scrolls = len(rows) > _ROWS_SHOWN
    with st.container(height=_HEIGHT if scrolls else "content", border=False):
        parts.grid(rows[:_MOST_ROWS])
    if scrolls:
        rest = f" The workbook has those after the first {_MOST_ROWS}." * (len(rows) > _MOST_ROWS)
        parts.say(f"The table scrolls: {len(rows):,} risks, the worst first.{rest}", "quiet")


def _without_remedies(briefing: Briefing, place: DeltaGenerator) -> DeltaGenerator:
    """Gives the place for a bar of progress."""
    with place.container():
        risk_table(risk_rows(briefing.schedule, briefing.risks, lambda _: "Working it out…"))
        return st.empty()


def _with_remedies(briefing: Briefing, place: DeltaGenerator) -> None:
    if not (rows := briefing.risk_rows()):
        return
    with place.container():
        risk_table(rows)
        if briefing.hours.tried:
            _shifts_button(briefing.hours.shifts)


def hours(briefing: Briefing) -> HoursPlaces | None:
    """Draw hours needed against hours available, if a week is short of time.

    Returns the places that speak of extra shifts, for `fill_in_remedies`.
    """
    if not (capacity := briefing.capacity).is_short:
        return None
    text = st.empty()
    parts.chart(state.memo("hours", (capacity,), lambda: capacity_chart(capacity)), "hours")
    places = HoursPlaces(text, st.expander("The hours as a table"))
    if _remedy_waits(briefing):
        with text.container():
            parts.say(capacity_text(replace(capacity, shifts=(), unplaced=0.0)))
    else:
        _with_shifts(briefing, places)
    return places


def _with_shifts(briefing: Briefing, places: HoursPlaces) -> None:
    """Shifts that ease a shortage have their one button under the risks."""
    capacity = briefing.hours
    with places.text.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(capacity_text(capacity))
        if capacity.shifts and not capacity.tried:
            _shifts_button(capacity.shifts)
    with places.table:
        rows = capacity_rows(capacity)
        tenths = {header: 1 for header, value in rows[0].items() if isinstance(value, float)}
        parts.table(rows, "hours.csv", places=tenths)


def _shifts_button(shifts: tuple[Span, ...]) -> None:
    st.button(
        f"Add {count_text(len(shifts), 'extra shift')}",
        icon=":material/more_time:",
        help=extra_shifts_text(shifts),
        on_click=current.take_step,
        args=("extra shifts", week.add_shifts, shifts),
    )
