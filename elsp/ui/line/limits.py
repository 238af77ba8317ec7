"""The limits of the real line, and the planner's pins."""

import streamlit as st

from elsp.model import ceilings
from elsp.model.attributes import Field
from elsp.tables.fields import LIMIT_FIELDS
from elsp.ui import choose, state
from elsp.ui.line import boxes, products, run_rules, today

_OWN: tuple[Field, ...] = (*LIMIT_FIELDS, "lot_multiple")


def show() -> None:
    """Draw the Limits section."""
    line, own = st.columns([5, 8], gap="medium")
    with line:
        st.markdown("**For the whole line**")
        boxes.row("max_pallets", "max_stock_value")
        with st.container():
            today.offer("like-today")
        boxes.row("period", "wheel_length", "max_load")
        boxes.row("min_lot", "max_cover", "min_speed")
        stock, cap = st.columns([1, 2])
        with stock:
            boxes.row("safety_stock")
        with cap:
            _largest_multiplier()
    with own:
        st.markdown("**A product's own limits and pins**")
        products.edit_fields("limits", _OWN, ("multiplier", "first_period"))
        st.caption(
            "A product's own value overrides the line's. To pin a product, type how often it is "
            "made (every so many periods), and if you wish in which period first."
        )
        products.add_column("add-limit", _OWN)
    run_rules.show()


def _largest_multiplier() -> None:
    cap = state.work().inputs.settings.max_multiplier or 0
    choose.dropdown(
        "Make every product at least",
        range(ceilings.MULTIPLIER + 1),
        format_func=lambda k: {0: "no limit", 1: "every period"}.get(k, f"every {k} periods"),
        help=(
            "The largest multiplier k. In free order, no product runs more than this many times "
            "as often as another."
        ),
        **state.bound("cap", cap, lambda k: state.update_settings(max_multiplier=k or None)),
    )
