"""Step 4: making a plan by hand."""

import streamlit as st

from elsp.charts import lessons as charts
from elsp.lessons import by_hand, exercise, worked
from elsp.lessons.exercise import MULTIPLIERS
from elsp.model.plan import Plan
from elsp.model.units import listing, shorten
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import picture, split


def verdict(tried: by_hand.Attempt, best: Plan, hints: bool = True) -> tuple[str, parts.Tone, str]:
    """The words, their tone and their lead. Without `hints` the answer is not given away."""
    plan = tried.plan
    if not tried.fits:
        over = [str(number) for number in by_hand.overflowing(plan)]
        named = listing(over, most=len(over))
        lead = f"Periods {named} overflow." if len(over) > 1 else f"Period {named} overflows."
        if tried.shortest:
            return f"These multipliers fit from B = {tried.shortest:.2f}.", "error", lead
        taken = f"The runs alone take {tried.load:.0%} of period 1, whatever B is."
        if tried.load < 1:
            taken += " No B on the slider leaves room for the changeovers."
        return f"{taken} Lower a multiplier.", "error", lead
    cost, least = round(plan.cost.total, 3), round(best.cost.total, 3)
    if tried.reaches(best):
        words = f"It costs {cost:.3f}, and no plan of this model costs less."
        return words, "good", "You found the optimum."
    if not hints:
        return "A cheaper plan exists.", "info", f"It fits, and costs {cost:.3f}."
    words = f"That is {cost - least:.3f} above the optimum of this model, {least:.3f}."
    if plan.multipliers == best.multipliers:
        words += " These are the best multipliers: now move B."
    return words, "info", f"It fits, and costs {cost:.3f}."


def _table_number() -> int | None:
    """From the link, as in /Learn?step=4&table=17, or from the box. None is the paper's table.

    The way back from another page has no number in its link, so the last one is put in again.
    """
    if "table" not in st.query_params and (last := state.recall("lesson-table")):
        st.query_params["table"] = str(last)
    asked = st.query_params.get("table", "")
    known = asked.isdecimal() and len(asked) < 9 and 1 <= int(asked) <= exercise.LAST_NUMBER
    number = int(asked) if known else None
    state.remember("lesson-table", number)

    def chosen(new: int | None) -> None:
        st.query_params["table"] = str(new or "")

    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(
            "Your turn: pick the multipliers and the period", width="stretch", anchor=False
        )
        st.markdown("Practise on a made-up table", width="content")
        st.number_input(
            "Table number",
            1,
            exercise.LAST_NUMBER,
            placeholder=f"Any from 1 to {exercise.LAST_NUMBER}",
            label_visibility="collapsed",
            width=230,
            **state.bound("lesson-table", number, chosen),
        )
    if asked and not known:
        said = f"Tables are numbered from 1 to {exercise.LAST_NUMBER}, so this is the paper's."
        parts.say(said, "warning", f"There is no table '{shorten(asked, 20)}'.")
    return number


def _answer(number: int, best: Plan) -> bool:
    """Whether it has been asked for."""
    if not st.toggle("Show the answer", **state.view(f"lesson-answer-{number}", False)):
        return False
    multipliers = ", ".join(map(str, best.multipliers or ()))
    said = f"k = {multipliers} and B = {best.basic_period:.3f}, which costs {best.cost.total:.3f}."
    parts.say(said, "plain", f"The optimum of made-up table {number}:")
    return True


def show() -> None:
    """Draw the lesson in which the student makes a plan by hand."""
    number = _table_number()
    line = exercise.student_line(number) if number else by_hand.paper_line()
    best = by_hand.optimum(line, "full")
    st.markdown(
        "Every product is made in period 1, at top speed, so all changeovers and runs must fit in"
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
        ends = by_hand.SHORTEST_PERIOD, by_hand.LONGEST_PERIOD
        period = st.slider("Period B", *ends, step=0.01, **state.view("lesson-period", 2.0))
        tried, first = by_hand.attempt(line, multipliers, period), line.products[0]
        places = dict.fromkeys(("Its least cost", "Your cost"), by_hand.COST_PLACES)
        parts.grid(by_hand.attempt_rows(tried.plan), places)
        st.caption(
            f"Costs are per time unit. Every product has a top speed *p* of"
            f" {first.production_rate:g}, and a changeover that costs {first.setup_cost:g} and"
            f" takes {first.setup_time:g}."
        )
    with right:
        hints = not number or _answer(number, best)
        st.latex(worked.first_period(tried))
        parts.say(*verdict(tried, best, hints))
        picture(charts.periods_chart(tried.plan), "attempt")
