"""Step 7: the paper's results, the one figure that does not fit, and two ways to mend it."""

from functools import cache
from typing import NamedTuple

import streamlit as st

from elsp.analysis.plan.slowing import at_top_speed
from elsp.charts import lessons as charts
from elsp.lessons import by_hand, worked
from elsp.lessons.paper import Reproduction, reproduce, results_rows
from elsp.model.plan import Plan
from elsp.simulation import replay
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import picture, split

_reproduced = cache(reproduce)


class View(NamedTuple):
    """The formula and the words are about this plan, which is the one drawn."""

    plan: Plan
    formula: str
    words: str


def _saved(paper: Reproduction, plan: Plan) -> str:
    return (
        f"**{plan.cost.total:.3f}** ({1 - plan.cost.total / paper.traditional.cost.total:.2%}"
        " saved)"
    )


def _printed(paper: Reproduction) -> View:
    plan = paper.printed
    return View(
        plan,
        worked.idle(plan, paper.printed_idle, with_k=False),
        "The printed idle time leaves out *k*, so it is too long. To fill it, product 4 slows to"
        f" {min(run.rate for run in plan.runs):.3f}, and the cost is {_saved(paper, plan)}, as"
        f" printed. But period 1 then needs {by_hand.period_needs(plan)[0]:.3f} of its"
        f" {plan.basic_period:.3f}, which the paper's own eq. 5 rules out.",
    )


def _true_idle(paper: Reproduction) -> View:
    plan = paper.mended
    return View(
        plan,
        worked.idle(plan, paper.true_idle),
        "With *k* put back, period 1 has little idle time, so product 4 slows only to"
        f" {min(run.rate for run in plan.runs):.3f}. The same multipliers then cost"
        f" {_saved(paper, plan)}.",
    )


def _moved(paper: Reproduction) -> View:
    plan = paper.moved
    first, second = by_hand.period_needs(plan)
    return View(
        plan,
        rf"\text{{Periods 1 and 2 need }} {first:.3f} \text{{ and }} {second:.3f}"
        rf" \le B = {plan.basic_period:.3f}",
        "Move products 2 and 5 to period 2, and the printed lots and rates do run, at"
        f" {_saved(paper, plan)}. That is an extended basic period. Choose *Staggered periods* on"
        " the Plan page to search among such plans.",
    )


def _optimum(paper: Reproduction) -> View:
    plan = paper.optimum
    return View(
        plan,
        worked.idle(plan, by_hand.idle_time(at_top_speed(plan))),
        "With the true idle time, other multipliers are better. The proven optimum of the paper's"
        " model makes everything every period, which leaves product 4 more time to fill:"
        f" {_saved(paper, plan)}.",
    )


VIEWS = {
    "As printed": _printed,
    "Mend 1: true idle time": _true_idle,
    "Mend 2: stagger": _moved,
    "The optimum": _optimum,
}


def show() -> None:
    """Draw the lesson that reproduces the paper."""
    paper = _reproduced()
    st.subheader("The paper, reproduced: the idea holds, and one figure does not fit", anchor=False)
    left, right = split("paper", 9, 11)
    with left:
        st.markdown(
            "Chang, Chen and Wong's plan at top speed (“traditional”) comes out to the last digit. "
            "So does their slowed (“fixed rate”) plan, if we use their idle time. Slowing does "
            "pay; only the size of the saving needs mending."
        )
        parts.grid(results_rows(paper), places=3)
        st.caption(
            "Cost per time unit, with k = 2, 2, 2, 1, 2. Printed figures: Tables VI and VII of the"
            " paper. A total is of the unrounded costs, so its last digit can differ."
        )
    with right:
        view = choose.segment(
            "Plan",
            VIEWS,
            label_visibility="collapsed",
            **state.view("lesson-mend", "As printed"),
        )
        plan, formula, words = VIEWS[view](paper)
        st.latex(formula)
        st.markdown(words)
        picture(charts.periods_chart(plan), "paper")
        if replay(plan):
            parts.say("The stock simulation rejects this plan.", "error")
        else:
            parts.say("The stock simulation passes this plan.", "good")
