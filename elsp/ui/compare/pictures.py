"""A plan's Gantt and stock charts, with the controls that keep a large plan readable."""

from collections.abc import Sequence

import streamlit as st

from elsp.analysis.plan.figures import costliest_first
from elsp.analysis.plan.spans import row_count
from elsp.charts.gantt import gantt_chart, rows_per_page
from elsp.charts.stock import SHOWN, stock_chart
from elsp.model.plan import Plan
from elsp.ui import choose, parts, state


def product_filter(plan: Plan, key: str) -> list[str]:
    """Let the visitor pick products out of a large plan, and give their names."""
    if len(plan.line.products) <= SHOWN:
        return []
    names = state.memo(f"{key}-names", (plan,), lambda: costliest_first(plan))
    return choose.several(
        "Find products",
        names,
        max_selections=12,
        placeholder="Type to search; the costliest come first",
        **state.view(f"{key}-products", [], names),
    )


def gantt(plan: Plan, key: str, focus: Sequence[str] = (), width: float | None = None) -> None:
    """Draw a plan's Gantt chart, page by page if it is long."""
    rows, per_page, first = row_count(plan, width), rows_per_page(plan, width), 0
    if rows > per_page:
        pages, word = range(0, rows, per_page), "Periods" if plan.basic_period else "Rows"
        first = choose.dropdown(
            "Part of the cycle",
            pages,
            format_func=lambda row: f"{word} {row + 1} to {min(rows, row + per_page)} of {rows}",
            width=260,
            **state.view(f"{key}-page", 0, pages),
        )
    figure = state.memo(
        key,
        (plan, first, focus, width),
        lambda: gantt_chart(plan, first_row=first, focus=focus, width=width),
    )
    parts.chart(figure, key)


def stock(plan: Plan, key: str, focus: Sequence[str], other: Plan | None = None) -> None:
    """Draw the stock of the picked products, or else of the costliest."""
    if not focus and len(plan.line.products) > SHOWN:
        st.caption(f"The {SHOWN} costliest products. Use Find products for others.")
    parts.chart(state.memo(key, (plan, focus, other), lambda: stock_chart(plan, focus, other)), key)
