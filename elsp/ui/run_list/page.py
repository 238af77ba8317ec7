"""The page: a bar of views and files, and under it the view that is chosen."""

from pathlib import Path

import streamlit as st

from elsp.model.units import shorten
from elsp.ui import choose, parts, state
from elsp.ui.compare import handover
from elsp.ui.run_list import all_machines, current, designed, following, from_now, from_stock
from elsp.work import machines

_STYLE = Path(__file__).with_name("style.css")
_VIEWS = {
    current.ALL_MACHINES: all_machines.show,
    current.FROM_STOCK: from_stock.show,
    current.AS_DESIGNED: designed.show,
}


def show() -> None:
    """Draw the Run list page."""
    st.html(_STYLE)
    if from_now.is_open():
        from_now.show()
        return
    names, views = _machines(), _views()
    if not views:
        parts.say("There is no plan yet. Press Run on the Plan page.", "info")
        following.without_a_wheel()
        return
    view = views[0]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if len(views) > 1:
            shown = state.view(current.VIEW, view, views)
            view = choose.segment("View", views, label_visibility="collapsed", **shown)
        if names and view != current.ALL_MACHINES:
            _machine_box(names)
        st.space("stretch")
        toolbar = st.container(horizontal=True, width="content", gap="xsmall")
        if state.work().result:
            handover.button("run-list-handover")
    _VIEWS[view](toolbar)


def _machines() -> list[str]:
    """Those that have runs to make. Empty for someone with one line."""
    work = state.work()
    names = list(dict.fromkeys([*machines.names(work), *filter(None, machines.at_work(work))]))
    return names if len(names) > 1 else []


def _views() -> list[str]:
    """With no units there are no dates, and a line that follows the cost may have no wheel."""
    work = state.work()
    offered = {
        current.ALL_MACHINES: _machines() and work.inputs.table.has_units,
        current.FROM_STOCK: work.has_schedule,
        current.AS_DESIGNED: work.result,
    }
    return [view for view, applies in offered.items() if applies]


def _machine_box(names: list[str]) -> None:
    shown = state.bound("run-list-machine", state.work().machine, state.switch_machine)
    choose.dropdown(
        "Machine", names, format_func=shorten, label_visibility="collapsed", width=140, **shown
    )
