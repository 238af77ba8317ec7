"""Step 5: idle time becomes less stock."""

import math

import streamlit as st

from elsp.analysis.slowing import saving
from elsp.charts import lessons as charts
from elsp.charts.gantt import gantt_chart
from elsp.charts.stock import saving_chart
from elsp.lessons import by_hand
from elsp.ui import state
from elsp.ui.learn.common import paper_line, pick_product, picture, split


def show() -> None:
    line = paper_line()
    fast = by_hand.by_the_rule(line, [1] * len(line.products), "full")
    st.subheader("Slowing down: idle time becomes less stock")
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
            "Production rate",
            slowest,
            top,
            step=0.01,
            **state.view(f"lesson-rate-{product.name}", (slowest + top) // 2),
        )
        slow = by_hand.with_rate(fast, product, rate)
        saved, idle = saving(fast, slow), by_hand.idle_time(fast)
        extra = idle - by_hand.idle_time(slow)
        st.latex(
            rf"\frac{{d\,h\,x}}{{2}} = \frac{{{product.demand:g} \cdot {product.holding_cost:g}"
            rf" \cdot {extra:.3f}}}{{2}}"
            rf" = \mathbf{{{saved.total:.3f}}}"
        )
        st.markdown(
            f"That is the saving per time unit, with {extra:.3f} of the {idle:.3f} idle time used."
        )
    with right:
        picture(saving_chart(slow, saved, product.name), "triangle")
        picture(gantt_chart(slow), "slowed")
    left, right = split("which")
    with left:
        st.markdown(
            "**Which product?** The same idle time saves in proportion to *d·h*, so the paper slows"
            " the product with the highest *d·h* in each period."
        )
        picture(charts.worth_chart(line, product.name), "worth")
    with right:
        st.markdown(
            "**Different periods, different products.** In this made-up case, after the paper's "
            "Table II, product 2 has the higher *d·h* but is made only every second period. In the "
            "periods between, product 1 is slowed instead."
        )
        picture(gantt_chart(by_hand.table_two_case()), "table-two")
