"""The steps in order. Each has its own address: /Learn?step=3."""

import streamlit as st

from elsp.ui import choose, state
from elsp.ui.learn import (
    genetic,
    lots,
    order,
    paper,
    policies,
    reference,
    slowing,
    uncertainty,
    your_turn,
)

# Links name a step by its place here, so a new one goes at the end.
STEPS = {
    "One product": lots.one_product,
    "Why they clash": lots.clashes,
    "The ways out": policies.show,
    "Your turn": your_turn.show,
    "Slowing down": slowing.show,
    "Inside the GA": genetic.show,
    "The paper": paper.show,
    "Order": order.show,
    "Uncertainty": uncertainty.show,
}
_TITLES = dict(enumerate(STEPS, 1))


def _go(step: int) -> None:
    st.query_params["step"] = str(step)


def show() -> None:
    """Draw the Learn page, at the step that its address names."""
    asked = {str(number): number for number in _TITLES}.get(st.query_params.get("step", ""))
    step = asked or state.recall("lesson-step", 1)
    state.remember("lesson-step", step)
    if not asked:
        _go(step)
    with st.container(horizontal=True):
        choose.segment(
            "Step",
            _TITLES,
            format_func=lambda number: f"{number}\\. {_TITLES[number]}",
            label_visibility="collapsed",
            **state.bound("lesson-step", step, _go),
        )
        st.space("stretch")
        st.button("Back", on_click=_go, args=(step - 1,), disabled=step == 1)
        st.button(
            "Next", type="primary", on_click=_go, args=(step + 1,), disabled=step == len(STEPS)
        )
    with st.container(key="lesson"), st.container(key=f"step-{step}"):
        STEPS[_TITLES[step]]()
    reference.show()
