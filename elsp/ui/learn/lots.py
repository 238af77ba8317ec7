"""Steps 1 and 2: one product's best lot, and why several cannot all have theirs."""

import streamlit as st

from elsp.charts import lessons as charts
from elsp.lessons import alone, worked
from elsp.lessons.by_hand import paper_line
from elsp.ui import choose, parts, state
from elsp.ui.learn.common import pick_product, picture, split

_LONGEST = 10.0


def one_product() -> None:
    """Draw the lesson on one product's best lot."""
    st.subheader("One product: changeovers against stock", anchor=False)
    st.markdown(
        "A product is made once every *T*. Long cycles save changeovers but pile up stock; short"
        " cycles do the opposite. The total is lowest where the two costs are equal: the economic"
        " lot."
    )
    left, right = split("controls", 3, 7)
    with left:
        product = pick_product("lesson-product", "2")
    cycle = right.slider("Cycle T", 0.3, _LONGEST, step=0.05, **state.view("lesson-cycle", 1.5))
    best = alone.best_cycle(product)
    st.latex(worked.lot_cost(product, cycle))
    st.caption(
        "*a* changeover cost, *h* holding cost, *d* demand, *p* top speed. The best cycle is "
        f"{best:.2f}, which costs {alone.cost_at(product, best).total:.3f} per time unit."
    )
    left, right = split("pictures", 1, 1)
    with left:
        picture(charts.cost_curve_chart(product, cycle, _LONGEST), "cost-curve")
    with right:
        picture(charts.sawtooth_chart(paper_line(), product, cycle, _LONGEST), "sawtooth")


def clashes() -> None:
    """Draw the lesson on why the products' best cycles clash."""
    line = paper_line()
    st.subheader("Why they clash: five best cycles, one line", anchor=False)
    st.markdown(
        "Give each product its own best cycle. The first runs follow one another neatly, but the "
        "cycles differ, so they drift until two products want the line at once. The sum of their "
        "best costs is therefore a bound for plans at top speed, and not a plan."
    )
    left, right = split("controls", 3, 7)
    with left:
        names = choose.pills("Products", line.names, **state.view("lesson-products", line.names))
    horizon = right.slider("Time shown", 5, 40, **state.view("lesson-horizon", 15))
    chosen = [product for product in line.products if product.name in names]
    if not chosen:
        parts.say("Choose at least one product.", "info")
        return
    st.latex(worked.independent_cost(chosen))
    runs = alone.independent_runs(line, names, horizon)
    found = alone.collisions(runs, horizon)
    if found:
        parts.say(
            f"Collisions: {len(found)}. The first is at time {found[0].start:.2f}, between products"
            f" {' and '.join(found[0].products)}.",
            "error",
        )
    else:
        parts.say("No collision in the time shown.", "good")
    picture(charts.clash_chart(line, runs, horizon), "clashes")
