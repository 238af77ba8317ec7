"""Step 4: making a plan by hand."""

import streamlit as st

from elsp.charts import lessons as charts
from elsp.lessons import by_hand, worked
from elsp.model.plan import Plan
from elsp.model.units import listing
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import picture, split

MULTIPLIERS = (1, 2, 4, 8)


def verdict(tried: by_hand.Attempt, best: Plan) -> tuple[str, parts.Tone, str]:
    """The words, their tone and their lead."""
    plan = tried.plan
    if not tried.fits:
        over = [str(number) for number in by_hand.overflowing(plan)]
        named = listing(over, most=len(over))
        lead = f"Periods {named} overflow." if len(over) > 1 else f"Period {named} overflows."
        if tried.shortest:
            return f"These multipliers fit from B = {tried.shortest:.2f}.", "error", lead
        taken = f"The runs alone take {tried.load:.0%} of period 1, whatever B is."
        if tried.load < 1:
            taken += " No B on the slider leaves room for the setups."
        return f"{taken} Lower a multiplier.", "error", lead
    cost, least = round(plan.cost.total, 3), round(best.cost.total, 3)
    if cost <= least:
        words = f"It costs {cost:.3f}, and no plan of this model costs less."
        return words, "good", "You found the optimum."
    words = f"That is {cost - least:.3f} above the optimum of this model, {least:.3f}."
    if plan.multipliers == best.multipliers:
        words += " These are the best multipliers: now move B."
    return words, "info", f"It fits, and costs {cost:.3f}."


def show() -> None:
    line = by_hand.paper_line()
    st.subheader("Your turn: pick the multipliers and the period")
    st.markdown(
        "Every product is made in period 1, at top speed, so all the setups and runs must fit in"
        " one period *B*. How cheap can you make it? Aim each *k·B* at the product's best cycle."
    )
    left, right = split("turn", 9, 11)
    with left:
        multipliers = []
        with st.container(horizontal=True):
            for product in line.products:
                view = state.view(f"lesson-k-{product.name}", 1)
                multipliers.append(
                    choose.segment(f"k of product {product.name}", MULTIPLIERS, **view)
                )
        period = st.slider(
            "Period B", 0.3, by_hand.LONGEST_PERIOD, step=0.01, **state.view("lesson-period", 2.0)
        )
        tried, first = by_hand.attempt(line, multipliers, period), line.products[0]
        parts.grid(by_hand.attempt_rows(tried.plan))
        st.caption(
            f"Costs are per time unit. Every product has a top speed *p* of"
            f" {first.production_rate:g}, and a setup that costs {first.setup_cost:g} and takes"
            f" {first.setup_time:g}."
        )
    with right:
        st.latex(worked.first_period(tried))
        parts.say(*verdict(tried, by_hand.optimum(line, "full")))
        picture(charts.periods_chart(tried.plan), "attempt")
