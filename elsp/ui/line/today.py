"""One click that keeps the value of the stock to that of today's plan."""

import streamlit as st

from elsp.analysis.comparison.today import read_today
from elsp.model.units import typed_number
from elsp.ui import state
from elsp.ui.plan import search

_DIGITS = 6  # rounded down, so that the limit is never above today's stock
_LIMITED = (
    "The stock's value is now limited to today's, and the answer is at the top of the page. To "
    "lift the limit, press Undo, or change it under Limits on the Line page."
)


def stock_value() -> float | None:
    """None unless the table has today's plan and unit costs."""
    if not search.ready():
        return None
    inputs = state.work().inputs
    today = state.memo("today", (inputs.table, inputs.plant), lambda: read_today(inputs.reading))
    return today.stock_value if today else None


def offer(key: str, run: bool = False) -> None:
    """With `run`, the search for a plan within the limit starts at once."""
    if not (value := stock_value()):
        return

    def cap() -> None:
        state.update_plant("stock limit", max_stock_value=typed_number(value, _DIGITS, "down"))
        if run and search.ready():
            search.start()
            state.notify(_LIMITED)

    st.button(
        "No more stock than today",
        key,
        on_click=cap,
        help="Limits the value of the average stock to that of today's plan.",
    )
