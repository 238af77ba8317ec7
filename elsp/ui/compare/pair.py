"""Two plans on shared axes, and their difference by product."""

import streamlit as st

from elsp.charts.gantt import shared_width
from elsp.model.plan import Plan
from elsp.reports.comparison.pairs import difference_rows
from elsp.ui import parts, state
from elsp.ui.compare import pictures


def show(first: Plan, second: Plan, key: str) -> None:
    """Draw two plans on shared axes, and their difference by product."""
    one, other = first.line.units, second.line.units
    same_time = one.time == other.time
    width = shared_width(first, second) if same_time else None
    focus = pictures.product_filter(first, key)
    with st.container(key=f"split-{key}"):
        for side, place, plan in zip("AB", st.columns(2), (first, second), strict=True):
            with place:
                parts.say(
                    f"{plan.title}: {plan.line.units.cost_text(plan.cost.total)}", lead=f"{side}."
                )
                pictures.gantt(plan, f"{key}-gantt-{side}", focus, width)
    rows = state.memo(f"{key}-difference", (first, second), lambda: difference_rows(first, second))
    if not (rows and same_time and one.cost.unit == other.cost.unit):
        parts.say(
            "These two have different units or no products in common, so they are not compared by"
            " product.",
            "info",
        )
        return
    st.subheader("Difference by product", anchor=False)
    parts.table(rows, "difference.csv")
    st.subheader("Stock", anchor=False)
    pictures.stock(first, f"{key}-stock", focus, second)
