"""Step 7: the paper's results, the one figure that does not fit, and two ways to mend it."""

from functools import cache

import streamlit as st

from elsp.charts.gantt import gantt_chart
from elsp.lessons import by_hand
from elsp.lessons.paper import Reproduction, reproduce, results_rows
from elsp.model.plan import Plan
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import picture, split

_reproduced = cache(reproduce)


def _saved(paper: Reproduction, plan: Plan) -> str:
    return (
        f"**{plan.cost.total:.3f}** ({1 - plan.cost.total / paper.traditional.cost.total:.2%}"
        " saved)"
    )


def _printed(paper: Reproduction) -> tuple[str, str, Plan]:
    plan = paper.printed
    period, rate = plan.basic_period, min(run.rate for run in plan.runs)
    return (
        (
            rf"I = B - \sum (s + B\,d/p) = {period:.3f} - {(period or 0) - paper.printed_idle:.3f}"
            rf" = {paper.printed_idle:.3f}"
        ),
        (
            f"The printed idle time leaves out *k*. With it, product 4 slows to {rate:.3f} and the"
            f" cost is {_saved(paper, plan)}, as printed. But period 1 then needs"
            f" {by_hand.period_needs(plan)[0]:.3f} of its {period:.3f}, which the paper's own eq. 5"
            " rules out."
        ),
        plan,
    )


def _true_idle(paper: Reproduction) -> tuple[str, str, Plan]:
    period = paper.mended.basic_period or 0
    return (
        (
            rf"I = B - \sum (s + k\,B\,d/p) = {period:.3f} - {period - paper.true_idle:.3f} ="
            rf" {paper.true_idle:.3f}"
        ),
        (
            "With *k* put back there is little idle time, and the same multipliers cost"
            f" {_saved(paper, paper.mended)}. The proven optimum of the model, drawn here, makes"
            f" everything every period: {_saved(paper, paper.optimum)}."
        ),
        paper.optimum,
    )


def _moved(paper: Reproduction) -> tuple[str, str, Plan]:
    first, second = by_hand.period_needs(paper.moved)
    return (
        (
            rf"\text{{Periods 1 and 2 need }} {first:.3f} \text{{ and }} {second:.3f} \le B ="
            rf" {paper.moved.basic_period:.3f}"
        ),
        (
            "Move products 2 and 5 to period 2, and the printed lots and rates do run, at"
            f" {_saved(paper, paper.moved)}. That is an extended basic period. Choose *Staggered"
            " periods* on the Plan page to search among such plans."
        ),
        paper.moved,
    )


_VIEWS = {"As printed": _printed, "Mend 1: true idle time": _true_idle, "Mend 2: stagger": _moved}


def show() -> None:
    paper = _reproduced()
    st.subheader("The paper, reproduced: the idea holds, and one figure does not fit")
    left, right = split("paper", 1, 1)
    with left:
        st.markdown(
            "Chang, Chen and Wong's traditional plan comes out to the last digit. So does their "
            "fixed-rate plan, if we use their idle time. Slowing does pay; only the size of the "
            "saving needs mending."
        )
        parts.grid(results_rows(paper), places=3)
        st.caption(
            "Cost per time unit, with k = 2, 2, 2, 1, 2. Printed figures: Tables VI and VII of the"
            " paper."
        )
    with right:
        view = choose.segment(
            "Plan",
            _VIEWS,
            label_visibility="collapsed",
            **state.view("lesson-mend", "As printed"),
        )
        formula, words, plan = _VIEWS[view](paper)
        st.latex(formula)
        st.markdown(words)
        picture(gantt_chart(plan), "paper")
        if plan is paper.printed:
            parts.say("The stock simulation rejects this plan.", "error")
        else:
            parts.say("The stock simulation passes this plan.", "good")
