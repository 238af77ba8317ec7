"""Pinning how often a product is made, and in which period first, from the result."""

import streamlit as st

from elsp.analysis.plan.figures import first_periods
from elsp.model import ceilings
from elsp.model.line import title_of
from elsp.model.plan import Plan
from elsp.ui import choose, state
from elsp.ui.plan import search
from elsp.work.pins import with_pin


def _pin(name: str, every: int | None, first: int | None) -> None:
    inputs = state.work().inputs
    if search.ready() and name in inputs.reading.line.index:
        state.update_inputs("product pin", table=with_pin(inputs, name, every, first))
        if search.ready():
            search.start()


def show(plan: Plan, picked: str | None) -> None:
    """The boxes begin at what the plan does now, so that one click keeps that."""
    assert plan.multipliers
    line = plan.line
    name = picked or line.names[0]
    product, now = line.products[line.index[name]], plan.multipliers[line.index[name]]
    draft = state.recall("pin draft")
    if not draft or draft["for"] != (name, plan):
        draft = {"for": (name, plan), "every": now, "first": product.first_period or 0}
        state.remember("pin draft", draft)
    period = "week" if plan.basic_period == line.units.hours_per_week else "period"
    hidden = {"label_visibility": "collapsed"}
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        choose.dropdown(
            "Product to pin",
            line.names,
            format_func=lambda each: title_of(line, each),
            **hidden,
            **state.bound("pin-product", name, lambda each: state.remember("picked", each)),
        )
        choose.dropdown(
            "How often",
            range(1, ceilings.MULTIPLIER + 1),
            format_func=lambda k: f"every {k} {period}s" if k > 1 else f"every {period}",
            width=150,
            **hidden,
            **state.bound("pin-every", draft["every"], lambda k: draft.update(every=k, first=0)),
        )
        if plan.policy == "staggered":
            here = first_periods(plan)[name] if draft["every"] == now else None
            choose.dropdown(
                "First period",
                range(draft["every"] + 1),
                format_func=lambda at: (
                    f"first in {at}{' (now)' * (at == here)}" if at else "any start"
                ),
                width=140,
                **hidden,
                **state.bound("pin-first", draft["first"], lambda at: draft.update(first=at)),
            )
        st.button(
            "Pin and run", on_click=lambda: _pin(name, draft["every"], draft["first"] or None)
        )
        if product.multiplier or product.first_period:
            st.button("Unpin", on_click=_pin, args=(name, None, None), type="tertiary")
