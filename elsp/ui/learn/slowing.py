"""Step 5: idle time becomes less stock."""

import math

import streamlit as st

from elsp.analysis.plan.slowing import saving
from elsp.charts import lessons as charts
from elsp.charts.stock import saving_chart
from elsp.lessons import by_hand, worked
from elsp.ui import state
from elsp.ui.learn import two_speeds
from elsp.ui.learn.common import pick_product, picture, split


def show() -> None:
    """Draw the lesson on slowing down."""
    line = by_hand.paper_line()
    fast = by_hand.by_the_rule(line, [1] * len(line.products), "full")
    st.subheader("Slowing down: idle time becomes less stock", anchor=False)
    left, right = split("slowing")
    with left:
        st.markdown(
            "A slower run makes the same lot, but more of it is sold while it is being made, so the"
            " stock peaks lower. The run can grow by *x* until the idle time is used up."
        )
        product = pick_product("lesson-slowed", "4")
        top = product.production_rate
        slowest = math.ceil(100 * by_hand.slowest_rate(fast, product)) / 100
        rate = st.slider(
            "Speed (units per time unit)",
            slowest,
            top,
            step=0.01,
            **state.view(f"lesson-rate-{product.name}", (slowest + top) // 2),
        )
        slow = by_hand.with_rate(fast, product, rate)
        saved, idle = saving(fast, slow), by_hand.idle_time(fast)
        extra = max(0.0, idle - by_hand.idle_time(slow))
        st.latex(worked.slowing_gain(product, extra))
        st.markdown(
            f"That is the saving per time unit, with {extra / idle:.0%} of the idle time used."
        )
    with right:
        note = worked.gain_in_words(product, extra)
        picture(saving_chart(slow, saved, product.name, note), "triangle")
        picture(charts.periods_chart(slow), "slowed")
    left, right = split("which")
    with left:
        st.markdown(
            "**Which product?** The same idle time saves in proportion to *d·h*, so the paper slows"
            " the product with the highest *d·h* in each period."
        )
        picture(charts.weight_chart(line, product.name), "weight")
    with right:
        st.markdown(
            "**Different periods, different products.** In this made-up case, after the paper's "
            "Table II, product 2 has the higher *d·h* but is made only every second period. In the "
            "periods between, product 1 is slowed instead."
        )
        picture(charts.periods_chart(by_hand.table_two_case()), "table-two")
    two_speeds.show(fast, product)
