"""What surrounds every page. A cold link skips app.py, so each page draws all of it."""

import logging
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import streamlit as st

from elsp.exports import scenario
from elsp.model.errors import ElspError
from elsp.ui import (
    downloads,
    inbox,
    jobs,
    loading,
    notices,
    parts,
    pickers,
    session,
    state,
    storage,
    warm_up,
)
from elsp.ui.plan import search
from elsp.ui.run_list import uploads

PAGES = {
    "Plan": "app.py",
    "Line": "pages/Line.py",
    "Run list": "pages/Run_list.py",
    "Compare": "pages/Compare.py",
    "Learn": "pages/Learn.py",
}
_BRAND = '<div class="elsp-brand"><b>elsp</b> <span>product wheels</span></div>'
_STYLES = [Path(__file__).with_name(name) for name in ("style.css", "frame.css")]


def page(title: str, body: Callable[[], None]) -> None:
    """Draw a page, with the frame that surrounds every page."""
    st.set_page_config(f"{title} · elsp", "🔁", layout="wide")
    for style in _STYLES:
        st.html(style)
    hidden = st.container(key="storage")
    with hidden:
        for_inbox = st.container()
        storage.restore()
    session.enter_page(title)
    state.remember("drawing", True)
    try:
        _guarded(search.collect)
        bar, floating = st.container(), st.container(key="floating")
        with bar:
            _navigation(title)
        waiting_file = st.container(key="waiting-file")
        if storage.awaited():
            st.html('<div class="elsp-arriving">Opening…</div>')
            with hidden:
                _preload_controls()
        else:
            _guarded(body)
            with waiting_file:  # after the page, which may have a place of its own for it
                _guarded(uploads.review)
    finally:
        state.take("drawing")
    with hidden:
        status = storage.keep()
        if not storage.awaited():
            downloads.deliver()
            with for_inbox:
                inbox.expect(inbox.OUTSIDE_THE_GRIDS, state.step_by_key)
                inbox.keep_open()
        _redraw_on_reconnection()
    with floating:
        # The lessons change no work, so another tab's can wait until the visitor leaves them.
        notices.show("kept" if (title, status) == ("Learn", "behind") else status)
    with hidden:
        session.stamp_draw()
    if state.recall("restored"):  # by now the first page is on its way to the visitor
        warm_up.start()


def _preload_controls() -> None:
    """Have the browser load the code of the pages' controls while it looks for the kept work.

    It loads each kind only when it first meets one. It would otherwise lay the page out twice,
    first with stand-ins, and wait for Plotly in between.
    """
    st.plotly_chart({"data": [{}], "layout": {"template": {}}}, key="preload-chart")
    st.selectbox("List", (), key="preload-list")
    st.checkbox("Switch", key="preload-switch")
    st.segmented_control("Buttons", ["One"], key="preload-buttons")


@st.fragment(run_every=timedelta(days=1))
def _redraw_on_reconnection() -> None:
    """A browser that finds its server again asks for a redraw only if a part redraws by the clock.

    A server that was restarted then gets the work back before the visitor's next click.
    """


def _guarded(draw: Callable[[], None]) -> None:
    try:
        draw()
    except ElspError as error:
        parts.refuse(error)
    except Exception:
        logging.getLogger("elsp").exception("A page failed")
        parts.say(jobs.UNEXPECTED, "error")


def _navigation(title: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="navigation", gap="xsmall"):
        st.html(_BRAND, width="content")
        for name, script in PAGES.items():
            with st.container(key="here" if name == title else None, width="content"):
                st.page_link(script, label=name)
        st.space("stretch")
        history = state.history()
        for word, steps, action in (
            ("Undo", history.past, state.undo),
            ("Redo", history.future, state.redo),
        ):
            with st.container(width="content"):  # so that the buttons after it keep their places
                if steps:
                    icon = f":material/{word.lower()}:"
                    st.button(f"{word} {steps[-1].name}", word, icon=icon, on_click=action)
        with st.popover("Open", icon=":material/folder_open:", key=pickers.key("open")):
            loading.scenario_picker()
        downloads.button(
            "Save scenario",
            lambda: scenario.save(state.work()),
            "elsp-scenario.json",
            "save",
            ready=not storage.awaited(),
        )
