"""Step 3, second half: the paper's Table I, with multipliers and first periods to change."""

from dataclasses import replace
from functools import partial

import streamlit as st

from elsp.charts import lessons as charts
from elsp.lessons.turns import LARGEST_MULTIPLIER, TABLE_ONE, TwoRhythms
from elsp.model.units import count_text, listing
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import picture, split

_KEPT = "lesson-turns"
_MODELS = {
    "common-cycle": "A common cycle.",
    "basic-period": "A basic period plan.",
    "staggered": "An extended basic period plan.",
}


def _turns() -> TwoRhythms:
    return state.recall(_KEPT, TABLE_ONE[1])


def _set(field: str, product: int, value: int) -> None:
    """A product's first period cannot lie beyond its multiplier."""
    pair = list(getattr(_turns(), field))
    pair[product] = value
    turns = replace(_turns(), **{field: tuple(pair)})
    one, other = map(min, turns.firsts, turns.multipliers)
    state.remember(_KEPT, replace(turns, firsts=(one, other)))


def finding(turns: TwoRhythms) -> str:
    """Say when the two products' cycle repeats, and which periods they share."""
    cycle = f"It repeats after {count_text(turns.cycle, 'period')}."
    if not turns.shared:
        return f"{cycle} The two never share a period, so a period need only hold the longer run."
    shared = f"Period {listing([str(period) for period in turns.shared])} has to hold both runs"
    if turns.can_avoid_each_other:
        return f"{cycle} {shared}. Another first period would keep them apart."
    return (
        f"{cycle} {shared}. The multipliers have no common factor, so no first periods avoid that."
    )


def show() -> None:
    """Draw the paper's Table I for the student to change."""
    st.subheader("Try the paper's Table I", anchor=False)
    turns = _turns()
    left, right = split("table-one", 5, 5)
    with left:
        rows = range(1, len(TABLE_ONE) + 1)
        shown = TABLE_ONE.index(turns) + 1 if turns in TABLE_ONE else None
        row = state.bound("table-one-row", shown, lambda n: state.remember(_KEPT, TABLE_ONE[n - 1]))
        choose.segment("The paper's rows", rows, **row)
        for product, (k, first) in enumerate(zip(turns.multipliers, turns.firsts, strict=True)):
            with st.container(horizontal=True):
                every = state.bound(f"turns-k-{product}", k, partial(_set, "multipliers", product))
                choose.segment(
                    f"k of product {product + 1}", range(1, LARGEST_MULTIPLIER + 1), **every
                )
                start = state.bound(
                    f"turns-first-{product}-{k}", first, partial(_set, "firsts", product)
                )
                choose.segment("Its first period", range(1, k + 1), **start)
    with right:
        picture(charts.turns_chart(turns), "table-one")
        parts.say(finding(turns), "info", _MODELS[turns.policy])
