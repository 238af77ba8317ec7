"""The limits of the real line."""

import streamlit as st

from elsp.model import ceilings
from elsp.tables.fields import LIMIT_FIELDS
from elsp.tables.plant import LABELS
from elsp.ui import choose, parts, state
from elsp.ui.plan import columns, line

_NAMES = ("min_speed", "min_lot", "max_cover", "safety_stock", "period")


def show() -> None:
    inputs = state.work().inputs
    cap = inputs.settings.max_multiplier
    with st.expander("Limits: speed, lots, shelf life, period", icon=":material/tune:"):
        line.text_settings(*_NAMES[:3])
        line.text_settings(*_NAMES[3:])
        st.caption("These hold for every product that has no value of its own in the table.")
        with st.container(horizontal=True):
            choose.dropdown(
                "Make every product at least",
                sorted(
                    {0, cap or 0, *(2**level for level in range(ceilings.MULTIPLIER.bit_length()))}
                ),
                format_func=lambda k: {0: "no limit", 1: "every period"}.get(
                    k, f"every {k} periods"
                ),
                help=(
                    "The largest multiplier k. In free order, no product runs more than this many"
                    " times as often as another."
                ),
                **state.bound(
                    "cap", cap or 0, lambda k: state.update_settings(max_multiplier=k or None)
                ),
            )
            columns.add_column("add-limit", LIMIT_FIELDS)
    typed = [
        f"{LABELS[n].lower()} {getattr(inputs.plant, n)}"
        for n in _NAMES
        if getattr(inputs.plant, n)
    ]
    typed += [f"largest multiplier {cap}"] if cap else []
    with st.container():
        parts.say(typed and f"Limits in force: {'; '.join(typed)}.", "quiet")
