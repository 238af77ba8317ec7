"""Files are made in the page's own run, after the click.

So they hold the latest work, and an error reaches the user in words. Streamlit's own button either
makes the file on every draw, or outside the run, where it can only say that it failed.
"""

import base64
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from elsp.model.errors import ElspError
from elsp.ui import state

_SCRIPT = Path(__file__).with_name("downloads.js").read_text(encoding="utf-8")


def button(
    label: str,
    make: Callable[[], bytes | str],
    name: str,
    icon: str = "download",
    ready: bool = True,
    **more: Any,
) -> None:
    """Draw a button that downloads a file.

    A click that comes before the work is `ready` is answered once it is.
    """
    key = more.pop("key", f"download-{name}")
    # The wish is remembered, since a click is forgotten if its run is cut off by another.
    wish = partial(state.remember, "wanted", key)
    if st.button(label, key, icon=f":material/{icon}:", on_click=wish, **more):
        wish()  # a server that has just been restarted knows no callback yet
    if state.recall("wanted") != key or not ready:
        return
    try:
        offer(make(), name)
    except ElspError as error:
        state.refuse(error, "The file was not made.")
    state.take("wanted")
    if not state.recall("drawing"):
        st.rerun()  # from a fragment: it is the frame that delivers


def offer(data: bytes | str, name: str) -> None:
    """Have the browser download this file."""
    content = base64.b64encode(data.encode() if isinstance(data, str) else data).decode()
    state.remember("download", {"id": secrets.token_hex(8), "name": name, "content": content})


def deliver() -> None:
    """The file stays on the page until the browser says that it has it."""
    state.take("wanted")  # of a button that is no longer there
    if not (file := state.recall("download")):
        return
    key = f"delivery-{file['id']}"

    def delivered() -> None:
        if state.recall("download") is file:
            state.take("download")

    component = st.components.v2.component("elsp_download", js=_SCRIPT)
    component(key=key, data=file, on_delivered_change=delivered)
