"""The second half of step 5: two speeds in a run."""

import math

import streamlit as st

from elsp.analysis.plan.slowing import saving
from elsp.charts.lessons import periods_chart
from elsp.charts.lessons_two_speeds import sharing_chart
from elsp.charts.stock import saving_chart
from elsp.lessons import two_speeds, worked
from elsp.model.line import Product
from elsp.model.plan import Plan
from elsp.ui import state
from elsp.ui.learn.common import picture, split

_STEP = 0.01  # of the slider for the moment, in time units


def show(fast: Plan, product: Product) -> None:
    """Draw the lesson on two speeds in a run.

    `fast` is the lesson's plan at top speed, and `product` the one that the student slows.
    """
    st.subheader("Two speeds: up to twice the saving from the same idle time", anchor=False)
    _moment(fast, product)
    _sharing()


def _moment(fast: Plan, product: Product) -> None:
    left, right = split("two-speeds")
    with left:
        st.markdown(
            f"This goes beyond the paper. Let product {product.name} first make only what is being "
            "sold, so that it holds no stock at all, and change to top speed after a time *u*."
        )
        latest = math.floor(two_speeds.latest_change(fast, product) / _STEP) * _STEP
        slow_for = st.slider(
            "The speed changes after u (time units)",
            _STEP,
            round(latest, 2),
            step=_STEP,
            **state.view(f"lesson-change-{product.name}", round(latest / 2, 2)),
        )
        st.markdown(
            "One speed only makes the triangle of stock lower. Two speeds make it as much lower, "
            "and narrower too. With the same *x* of idle time, in a cycle *T*, they save:"
        )
        gain = worked.TwoSpeedGain(product, slow_for, fast.cycle_length)
        st.latex(gain.formula())
        st.markdown(gain.in_words())
    with right:
        plan = two_speeds.changing_after(fast, product, slow_for)
        picture(saving_chart(plan, saving(fast, plan), product.name, gain.shades()), "two-shades")
        picture(periods_chart(plan), "two-speeds")


def _sharing() -> None:
    left, right = split("sharing")
    with left:
        st.markdown(
            "**Which product now?** In this made-up pair, product 1 has the higher *d·h*: 30 "
            "against 24. At one speed it should get all the idle time. At two, each further moment "
            "saves less than the last, so it pays to share."
        )
        percent = st.slider(
            "Idle time given to product 2", 0, 100, format="%d%%", **state.view("lesson-share", 0)
        )
        own, best = two_speeds.sharing(percent, "flexible"), two_speeds.best_sharing("flexible")
        even = two_speeds.sharing(percent, "fixed")
        st.markdown(
            f"Two speeds save **{own.saving:.3f}** per time unit, and one speed {even.saving:.3f}. "
            f"The most is {best.saving:.3f} at {best.percent}%, where the next moment is worth the "
            "same to both products."
        )
    with right:
        picture(sharing_chart(percent), "sharing")
        picture(periods_chart(own.plan), "shared")
