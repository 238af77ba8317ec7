"""Step 9: cycle length against safety stock."""

import streamlit as st

from elsp.charts import lessons_plant as charts
from elsp.lessons import alone, uncertainty, worked
from elsp.ui import choose, state
from elsp.ui.learn.common import picture, split

SERVICE_LEVELS = {"90%": 0.9, "95%": 0.95, "98%": 0.98, "99.5%": 0.995}


def show() -> None:
    """Draw the lesson on safety stock."""
    st.subheader("The price of uncertainty: a longer cycle needs a larger buffer", anchor=False)
    st.markdown(
        "If sales run high, a lot is gone before the next run, so safety stock must cover the whole"
        " cycle. Good and bad weeks partly cancel, so it grows with the root of *T*: four times"
        " the cycle needs twice the buffer."
    )
    first, second, third = st.container(key="split-controls").columns([2, 3, 5])
    with second:
        level = choose.segment("Service level", SERVICE_LEVELS, **state.view("lesson-level", "98%"))
    line = uncertainty.sauce_line(SERVICE_LEVELS[level])
    with first:
        name = choose.segment("Demand", line.names, **state.view("lesson-sauce", "Erratic"))
    product, cycles = line.products[line.index[name]], uncertainty.CYCLES
    cycle = third.slider(
        "Cycle T (weeks)",
        cycles[0],
        cycles[-1],
        step=0.1,
        format="%.1f",
        **state.view("lesson-weeks", 4.0),
    )
    yours, best = uncertainty.price(line, product, cycle), uncertainty.cheapest(line, product)
    left, right = split("pictures", 1, 1)
    with left:
        st.latex(worked.safety_stock(line, product, yours))
        picture(charts.safety_stock_chart(line, product, cycle), "safety-stock")
    with right:
        st.latex(worked.cost_with_safety(yours))
        picture(charts.safety_cost_chart(line, product, cycle), "safety-cost")
    st.markdown(
        f"With certain demand the best cycle is {alone.best_cycle(product):.1f} weeks. Counting"
        f" safety stock it is **{best.cycle:.1f} weeks**, at {best.total:.0f} \\$ a week."
    )
    st.caption(
        f"A made-up sauce that sells {product.demand:,g} cases a week, with a standard deviation"
        f" *σ* of {product.demand_sd:g}. A changeover costs {product.setup_cost:,g} \\$, and a"
        f" case in stock {product.holding_cost:.2f} \\$ a week."
        " The service level is the chance of lasting"
        " until the next run, and *z* is its normal quantile."
    )
