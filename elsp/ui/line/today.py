"""One click that keeps the value of the stock to that of today's plan."""

import streamlit as st

from elsp.analysis.comparison.today import (
    AS_MUCH,
    TodayQuestion,
    remembered_answer,
    stock_limit_like,
)
from elsp.analysis.comparison.trade import tradable
from elsp.analysis.comparison.typed_today import typed_today
from elsp.model.errors import ElspError
from elsp.ui import state
from elsp.ui.plan import search

_LIMITED = (
    "The stock's value is now limited to today's, and the answer is at the top of the page. To "
    "lift the limit, press Undo, or change it under Limits on the Line page."
)


def _question() -> TodayQuestion | None:
    """None unless the table has today's plan and unit costs."""
    if not search.ready():
        return None
    inputs = state.work().inputs
    if "max_stock_value" not in tradable(inputs.reading.line):
        return None
    return state.memo(
        "today", (inputs,), lambda: TodayQuestion.of(typed_today(inputs.reading), inputs.options)
    )


def stock_value() -> float | None:
    """What today's intervals hold, at most. It takes no search, so any page may ask."""
    if (question := _question()) is None:
        return None
    line = question.line
    lots = (p.demand * time for p, time in zip(line.products, question.intervals, strict=True))
    return AS_MUCH * sum(
        (p.unit_cost or 0)
        * (line.safety_stock_for(p, lot) + line.standing_stock(p) + lot * (1 - p.load) / 2)
        for p, lot in zip(line.products, lots, strict=True)
    )


def offer(key: str, run: bool = False) -> None:
    """Offer to limit the stock's value to today's.

    With `run`, the search for a plan within the limit starts at once.
    """
    if (question := _question()) is None:
        return

    def cap() -> None:
        try:
            limit = stock_limit_like(remembered_answer(question))
        except ElspError as error:
            state.refuse(error, "Today's plan could not be worked out.")
            return
        state.update_plant("stock limit", max_stock_value=limit)
        if run and search.ready():
            search.start()
            state.notify(_LIMITED)

    st.button(
        "No more stock than today",
        key,
        on_click=cap,
        help="Limits the value of the average stock to that of today's plan.",
    )
