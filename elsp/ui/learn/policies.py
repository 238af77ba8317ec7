"""Steps 3 and 4: the kinds of plan, and making one by hand."""

import streamlit as st

from elsp.charts import lessons as charts
from elsp.charts.gantt import gantt_chart
from elsp.examples import example_line
from elsp.lessons import by_hand
from elsp.model.plan import Plan
from elsp.model.policies import Policy
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import paper_line, picture, split

_LINES = {"The paper's line": "paper", "Bomberger's line at 88%": "bomberger"}
_PERIODIC: dict[Policy, tuple[str, str]] = {
    "common-cycle": ("Common cycle", "Everything in every period."),
    "basic-period": ("Basic period", "Every *k* periods, all from period 1."),
    "staggered": ("Extended basic period", "Every *k* periods, taking turns."),
}


@st.cache_resource(show_spinner="Searching. This takes a few seconds the first time.")
def top_speed_plan(example: str, policy: Policy) -> Plan:
    return Planner(example_line(example, 88), Options(exact=True)).plan(policy, "full")


def _against_bound(plan: Plan) -> str:
    return f"**{plan.cost.total:.3f}**, {plan.gap:.1%} above the bound"


def ways_out() -> None:
    st.subheader("The ways out: put the cycles on a common beat")
    left, right = split("controls", 7, 3)
    left.markdown(
        "Cycles stop drifting if each is a multiple *k* of one period *B*. Each model in turn "
        "gives the plan more freedom, and brings its cost nearer to the lower bound."
    )
    with right:
        example = _LINES[
            choose.radio(
                "Line",
                _LINES,
                label_visibility="collapsed",
                **state.view("lesson-line", next(iter(_LINES))),
            )
        ]
    places = st.container(key="split-ticks").columns(3, border=True)
    for place, (policy, (name, idea)) in zip(places, _PERIODIC.items(), strict=True):
        plan = top_speed_plan(example, policy)
        with place:
            st.markdown(f"**{name}**  \n{idea}  \n{_against_bound(plan)}")
            picture(charts.ticks_chart(plan, 8), policy)
            st.markdown(rf"$T_i = k_i \cdot B,\quad B = {plan.basic_period:.3f}$")
    plan = top_speed_plan(example, "time-varying")
    st.markdown(
        "**Time-varying lots** drop the periods: any order, and each lot lasts until its product's"
        f" next run. {_against_bound(plan)} of {plan.lower_bound:.3f}."
    )
    picture(gantt_chart(plan), "time-varying")


def your_turn() -> None:
    line = paper_line()
    st.subheader("Your turn: pick the multipliers and the period")
    st.markdown(
        "Every product is made in period 1, at top speed, so all the setups and runs must fit in"
        " one period *B*. How cheap can you make it?"
    )
    left, right = split("turn", 3, 7)
    with left:
        multipliers = []
        for product in line.products:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"Product {product.name}: *k* =", width="content")
                multipliers.append(
                    choose.segment(
                        f"Multiplier of product {product.name}",
                        (1, 2, 4, 8),
                        label_visibility="collapsed",
                        **state.view(f"lesson-k-{product.name}", 1),
                    )
                )
        period = st.slider("Period B", 0.3, 5.0, step=0.01, **state.view("lesson-period", 2.0))
    tried, best = (
        by_hand.attempt(line, multipliers, period),
        top_speed_plan("paper", "basic-period"),
    )
    setups, cost = sum(product.setup_time for product in line.products), tried.plan.cost.total
    with right:
        st.latex(
            rf"\sum s + B \sum k\,d/p = {setups:.2f} + {period:.2f} \cdot {tried.load:.3f} ="
            rf" {tried.needs[0]:.3f}"
            rf"\; {'≤' if tried.fits else '>'} \; {period:.2f} = B"
        )
        if tried.fits:
            above = cost / best.cost.total - 1
            parts.say(
                f"That is {above:.2%} above the optimum of this model, {best.cost.total:.3f}.",
                "good" if above < 0.001 else "info",
                f"It fits, and costs {cost:.3f}.",
            )
        elif tried.shortest:
            parts.say(
                f"Period 1 needs {tried.needs[0]:.3f}. These multipliers fit once B is above"
                f" {tried.shortest:.3f}.",
                "error",
                "It does not fit.",
            )
        else:
            parts.say(
                f"The runs alone take {tried.load:.0%} of period 1, whatever B is. Lower a"
                " multiplier.",
                "error",
                "It does not fit.",
            )
        picture(gantt_chart(tried.plan), "attempt")
        parts.say(
            f"Load of each period: {', '.join(f'{need / period:.0%}' for need in tried.needs)}."
        )
