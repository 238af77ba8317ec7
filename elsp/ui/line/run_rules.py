"""Cleans and the other rules of a run, folded away for a line that has none."""

import streamlit as st

from elsp.model.attributes import SETTINGS
from elsp.tables.fields import RUN_RULE_FIELDS
from elsp.tables.vocabulary import SWITCH_WORDS
from elsp.ui import state
from elsp.ui.line import boxes, products

_SETTINGS = [name for name, setting in SETTINGS.items() if setting.group == "cleaning"]


def show() -> None:
    """Draw the boxes for cleans and the other rules of a run."""
    inputs = state.work().inputs
    own = any(map(inputs.table.column, RUN_RULE_FIELDS))
    in_use = own or any(getattr(inputs.plant, name).strip() for name in _SETTINGS)
    with st.expander("Cleans, and other rules of a run", expanded=in_use):
        line, by_product = st.columns([5, 8], gap="medium")
        with line:
            _cleans()
        with by_product:
            st.markdown("**A product's own rules**")
            if own:
                products.edit_fields("run-rules", RUN_RULE_FIELDS, ())
            st.caption(
                "A product can have a maximum or fixed lot, a start-up loss, a release time, a "
                "life that must be left on delivery, and its own running time between cleans. The "
                "wheel allows for them, and the run list keeps them. Crews and tools that several "
                "lines share are not modelled."
            )
            products.add_column("add-run-rule", RUN_RULE_FIELDS)


def _cleans() -> None:
    st.markdown("**Cleaning the line**")
    boxes.row("cleans")
    boxes.row("clean_after", "clean_time")
    chosen = SWITCH_WORDS.get(state.work().inputs.plant.clean_periods.strip().lower())
    st.checkbox(
        SETTINGS["clean_periods"].label,
        help=(
            "The first run of each period then needs no changeover. It needs a given period. A "
            "weekly clean and a period of 1 week have this effect without the tick."
        ),
        **state.bound(
            "clean_periods", bool(chosen), lambda on: state.update_plant(clean_periods="yes" * on)
        ),
    )
