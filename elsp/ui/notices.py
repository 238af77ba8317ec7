"""What the frame has to tell or ask, whichever page is open."""

from collections.abc import Callable, Mapping

import streamlit as st

from elsp.model.errors import ElspError
from elsp.reports.rows import Rows
from elsp.ui import parts, state, storage

_BEHIND = (
    "Newer work was kept in another tab. This tab will not write over it until you choose, and "
    "Undo takes the choice back."
)
_FULL = "This browser has no room to keep this work for your next visit. Use Save scenario."


def show(status: storage.Status) -> None:
    """Draw the notices and questions above the page."""
    if status != "full":
        state.take("knows it is full")
    with st.container(key="notices"):
        if notice := state.recall("notice"):
            _notice("latest", notice, {"Close": lambda: state.take("notice")})
        if status == "behind":
            choices = {
                "Take the newer work": lambda: storage.choose(take_other=True),
                "Keep this tab's work": lambda: storage.choose(take_other=False),
            }
            _notice("behind", (_BEHIND, "warning", ""), choices)
        elif status == "full" and state.recall("knows it is full") is not state.work():
            close = {"Close": lambda: state.remember("knows it is full", state.work())}
            _notice("full", (_FULL, "warning", ""), close)
    if question := state.recall("question"):
        _ask(*question)


def _notice(
    name: str, said: tuple[str, parts.Tone, str], buttons: Mapping[str, Callable[[], object]]
) -> None:
    with st.container(key=f"notice-{name}", horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(*said)
        for place, (label, action) in enumerate(buttons.items()):
            st.button(label, key=f"{name}-notice-{place}", on_click=_act, args=(action,))


def _act(action: Callable[[], object]) -> None:
    try:
        action()
    except ElspError as error:
        state.refuse(error)


def _close() -> None:
    state.take("question")


@st.dialog("Before you go on", width="medium", on_dismiss=_close)
def _ask(question: str, answers: Mapping[str, Callable[[], object]], rows: Rows | None) -> None:
    parts.say(question)
    if rows:
        parts.table(rows, most_rows=6)
    with st.container(horizontal=True):
        for place, (label, action) in enumerate({**answers, "Cancel": _close}.items()):
            if st.button(label, key=f"answer-{place}", type="secondary" if place else "primary"):
                _close()
                _act(action)
                st.rerun()
