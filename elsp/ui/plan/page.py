"""Where each part of the Plan page goes. All but the details fit one laptop screen."""

from pathlib import Path

import streamlit as st

from elsp.ui import state
from elsp.ui.plan import controls, details, figures, products, progress, search, verdict, views

_STYLE = Path(__file__).with_name("page.css")


def show() -> None:
    """Draw the Plan page."""
    st.html(_STYLE)
    products.follow_upload()
    search.start_unasked()
    with st.container(key="split-plan"):
        left, right = st.columns([12, 13], gap="medium")
    with left, st.container(key="asking"):
        products.show()
        controls.show()
    with right, st.container(key="answer"):
        figures.show()
        views.show()
        verdict.show()
    with left:
        progress.show()
    _fade_what_is_out_of_date()
    details.show()


def _fade_what_is_out_of_date() -> None:
    """A refusal, and a search that is under way, are about the present inputs."""
    places = {
        ".st-key-slowing .elsp-say": True,
        ".st-key-stage": state.work().result and not search.failure(),
        ".st-key-frame-search, .st-key-progress-line": not search.running(),
    }
    faded = "" if search.is_fresh() else ", ".join(name for name, old in places.items() if old)
    st.html(f"<style>.st-key-split-plan :is({faded}) {{ opacity: var(--faded); }}</style>")
