"""The Compare page: the questions that this line has, the most pressing first."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from elsp.analysis.comparison.trade import tradable
from elsp.analysis.comparison.typed_today import typed_today
from elsp.analysis.plan.figures import is_plant
from elsp.model.errors import InputError
from elsp.model.line import is_overloaded
from elsp.reports.line.capacity import capacity_message
from elsp.tables.reading.line import Reading
from elsp.ui import choose, parts, state
from elsp.ui.compare import policies, scenarios, today, trade, what_if

CompareView = Literal["speeds", "kinds", "today", "trade", "what-if", "scenarios"]
_VIEWS: dict[CompareView, tuple[str, Callable[[], None]]] = {
    "speeds": ("Top speed against slowed", policies.show),
    "kinds": ("Kinds of plan", policies.show),
    "today": ("Against today's plan", today.show),
    "trade": ("Cost against stock", trade.show),
    "what-if": ("What if", what_if.show),
    "scenarios": ("Scenarios", scenarios.show),
}


def _questions(reading: Reading | None) -> list[CompareView]:
    """With a plan for today, cost against stock is part of that view."""
    asked: list[CompareView] = ["speeds", "today"]
    if reading and is_plant(reading.line):
        asked = ["today", "kinds"] if typed_today(reading).begun else ["kinds", "today"]
    if reading and tradable(reading.line) and not typed_today(reading).whole:
        asked.append("trade")
    return [*asked, "what-if", "scenarios"]


def show() -> None:
    """Draw the Compare page."""
    reading, fault = None, None
    try:
        reading = state.work().inputs.reading
    except InputError as error:
        fault = error
    asked = _questions(reading)
    question = choose.segment(
        "Question",
        asked,
        format_func=lambda question: _VIEWS[question][0],
        label_visibility="collapsed",
        **state.view("compare-view", asked[0], asked),
    )
    if fault and question != "scenarios":  # kept scenarios bring their own tables
        parts.refuse(fault, "The table or its settings need mending first:")
    elif reading and is_overloaded(reading.line) and question not in ("what-if", "scenarios"):
        parts.say(capacity_message(reading.line), "error")
    else:
        with st.container(key=f"view-{question}"):
            _VIEWS[question][1]()
