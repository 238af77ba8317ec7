"""Step 8: the same products, in another order."""

import streamlit as st

from elsp.charts import lessons_plant as charts
from elsp.lessons import order, worked
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.ui import parts, state
from elsp.ui.learn.common import picture, split

_KEY = "lesson-order"


def show() -> None:
    """Draw the lesson on the order of products."""
    line = order.paint_line()
    names = state.recall(_KEY, line.names)
    yours, best = order.in_order(line, names), order.every_order(line)[0]
    st.subheader("Why order matters: a changeover depends on what ran before", anchor=False)
    st.markdown(
        f"A made-up line fills six paints, each once a cycle. Going darker takes {order.DARKER:g}"
        f" hours, going lighter {order.WASH_PER_SHADE:g} for each shade, and going between the"
        f" blues and the reds {order.OTHER_FAMILY:g}. An hour of it costs {order.HOUR_COST:g}"
        " dollars. The first paint follows the last."
    )
    left, right = split("order", 1, 2)
    with left:
        _reorder(names)
        with st.container(horizontal=True):
            st.button("Show the best", on_click=state.remember, args=(_KEY, best.line.names))
            st.button("Start again", on_click=state.remember, args=(_KEY, line.names))
        _verdict(line, yours, best)
        st.latex(worked.changeover_sum(order.changeover_hours(yours)))
    with right:
        _figures(yours, best)
        picture(charts.changeovers_chart({"Yours": yours, "The best": best}), "changeovers")
        picture(charts.matrix_chart(line, names), "matrix")
        st.caption("The changeover matrix, in hours. Your order uses the framed cells.")


def _reorder(names: list[str]) -> None:
    for turn, name in enumerate(names):
        with st.container(horizontal=True, vertical_alignment="center", key=f"paint-{name}"):
            st.markdown(f"{turn + 1}\\. **{name}**", width="stretch")
            for label, places in (("Earlier", -1), ("Later", 1)):
                st.button(
                    label,
                    key=f"{label}-{name}",
                    icon=f":material/arrow_{'upward' if places < 0 else 'downward'}:",
                    disabled=not 0 <= turn + places < len(names),
                    on_click=state.remember,
                    args=(_KEY, order.moved(names, name, places)),
                )


def _figures(yours: Plan, best: Plan) -> None:
    units = yours.line.units
    figures = {
        "Changeovers in a cycle": [
            f"{sum(order.changeover_hours(p)):g} hours" for p in (yours, best)
        ],
        "Cheapest cycle for this order": [units.interval(p.cycle_length) for p in (yours, best)],
        "Changeover and stock cost": [units.cost_text(p.cost.total) for p in (yours, best)],
    }
    parts.cards([(name, own, f"The best: {other}") for name, (own, other) in figures.items()])


def _verdict(line: Line, yours: Plan, best: Plan) -> None:
    count = len(order.every_order(line))
    if cheaper := order.cheaper_orders(line, yours):
        parts.say(
            f"{cheaper} of the {count} orders cost{'s' * (cheaper == 1)} less. Long changeovers"
            " also call for a longer cycle, and so more stock.",
            "info",
            f"{yours.cost.total / best.cost.total - 1:.0%} above the best.",
        )
    else:
        parts.say(
            f"One family at a time, from light to dark. None of the {count} orders costs less.",
            "good",
            "This is the best order.",
        )
