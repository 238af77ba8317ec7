"""What surrounds every page. A cold link skips app.py, so each page draws all of it."""

import logging
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from elsp.exports import scenario
from elsp.model.errors import ElspError
from elsp.ui import jobs, loading, parts, state, storage
from elsp.ui.plan import search

PAGES = {
    "Plan": "app.py",
    "Compare": "pages/Compare.py",
    "Run list": "pages/Run_list.py",
    "Learn": "pages/Learn.py",
}
_STYLE = Path(__file__).with_name("style.css")


def page(title: str, body: Callable[[], None]) -> None:
    st.set_page_config(f"{title} · elsp", "🔁", layout="wide")
    st.html(_STYLE)
    hidden = st.container(key="storage")
    with hidden:
        storage.restore()
    state.enter_page(title)
    search.collect()
    bar, notices = st.container(), st.container()
    with bar:
        _navigation(title)
    try:
        body()
    except ElspError as error:
        parts.refuse(error)
    except Exception:
        logging.getLogger("elsp").exception("The %s page failed", title)
        parts.say(jobs.UNEXPECTED, "error")
    with hidden:
        kept = storage.keep()
    with notices:
        if refusal := state.take("refusal"):
            parts.refuse(refusal, "Nothing was changed.")
        if not kept:
            parts.say(
                "This browser cannot keep this work over a reload. Use Save scenario.", "warning"
            )


def _navigation(title: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="navigation", gap="xsmall"):
        st.markdown("**elsp** &nbsp;:gray[product wheels]&nbsp;&nbsp;", width="content")
        for name, script in PAGES.items():
            with st.container(key="here" if name == title else None, width="content"):
                st.page_link(script, label=name)
        st.space("stretch")
        if steps := state.recall("undo"):
            st.button(
                f"Undo {steps[-1][0]}",
                icon=":material/undo:",
                on_click=state.step_back,
                args=("undo", "redo"),
            )
        if state.recall("redo"):
            st.button(
                "Redo", icon=":material/redo:", on_click=state.step_back, args=("redo", "undo")
            )
        with st.popover(
            "Open", icon=":material/folder_open:", key=f"open-{state.recall('uploads', 0)}"
        ):
            loading.uploader("A saved scenario (.json)", "scenario")
        parts.download(
            "Save scenario",
            state.from_latest_work(scenario.save),
            "elsp-scenario.json",
            icon="save",
        )
