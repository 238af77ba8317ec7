"""The kind of plan, its main settings, and Run."""

import streamlit as st

from elsp.model.policies import POLICIES, POLICY_NAMES, Policy
from elsp.ui import choose, parts, state
from elsp.ui.plan import genetic, search

_ABOUT: dict[Policy, str] = {
    "common-cycle": "Each product once a cycle, in one order (the common cycle).",
    "basic-period": "Each product every 1, 2, 4… periods, all of them in period 1.",
    "staggered": "Products take turns over the periods.",
    "time-varying": "Any sequence, with unequal lots. The cheapest, and the least regular.",
}


def show() -> None:
    """Draw the kind of plan, its main settings, and Run."""
    policy = state.work().inputs.settings.policy
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        choose.dropdown(
            "Kind of plan",
            POLICIES,
            format_func=lambda each: POLICY_NAMES[each] + " (the paper)" * (each == "basic-period"),
            label_visibility="collapsed",
            **state.bound("policy", policy, lambda each: state.update_settings(policy=each)),
        )
        with parts.menu("More settings"), st.container(width=420):
            genetic.other_settings()
        # Never disabled: the click may be what commits the cell that mends the table.
        pressed = parts.pressed(
            "Run", "run", type="primary", icon=":material/play_arrow:", width=110
        )
    row = {"horizontal": True, "wrap": False, "vertical_alignment": "bottom", "gap": "xsmall"}
    with st.container(key="settings", **row):  # type: ignore[arg-type]
        if policy == "basic-period":
            genetic.main_settings()
            if state.work().inputs.plant.period:  # the paper has none, but one that is set applies
                _period(width=90)
        else:
            _period(width=130)
            with st.container(width="stretch"):
                parts.say(_ABOUT[policy], "quiet")
        with st.container(key="following", width=140):
            if search.is_quick():
                st.toggle("Run as I type", **state.view("as-i-type", False))
            elif state.recall("as-i-type"):
                parts.say("Run as I type is paused: runs take over a second.", "quiet")
            else:
                st.space()
    faults = genetic.faults() if policy == "basic-period" else []
    with st.container(key="setting-faults"):
        for fault in faults:
            parts.refuse(fault)
    if pressed and not search.ready():
        state.notify("Put the table right first: see the message under it.", warning=True)
    elif pressed and not faults:
        search.start()


def _period(width: int) -> None:
    inputs = state.work().inputs
    st.text_input(
        "Given period",
        placeholder="free, or 1 week" if inputs.table.has_units else "free",
        width=width,
        **state.bound("period", inputs.plant.period, lambda text: state.update_plant(period=text)),
    )
