"""Takes in what was typed in the grids: each edit once, and in the order of typing.

The browser numbers its edits, and keeps each until a draw says that it was taken. Every page has
the one inbox, so an edit still arrives when the visitor has already left its grid.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from elsp.ui import session

Edit = dict[str, Any]  # as inbox.js sends it

_SCRIPT = Path(__file__).with_name("inbox.js").read_text(encoding="utf-8")
_KEY = "inbox"
OUTSIDE_THE_GRIDS = ""  # stands for a grid's name


def expect(grid: str, apply: Callable[[Edit], object]) -> None:
    """Say what is to become of a grid's edits, from now until it is next drawn."""
    session.remember("grids", session.recall("grids", {}) | {grid: apply})


def taken() -> int:
    """The number of the last edit that the work holds."""
    return session.recall("last edit", 0)


def keep_open() -> None:
    """Keep the inbox open for the next edits.

    At the end of each draw, when its grids are known. A restarted server takes none before.
    """
    session.remember("inbox is open", True)
    data = {"taken": taken(), "visit": [session.desk().token, session.recall("page")]}
    component = st.components.v2.component("elsp_inbox", js=_SCRIPT)
    component(key=_KEY, data=data, on_edits_change=_take)


def take_early() -> None:
    """A click that closes a cell arrives with it, and Streamlit calls the button's callback first.

    So whatever looks at the work between two draws calls this before it does.
    """
    if not session.recall("drawing"):
        _take()


def _take() -> None:
    if not session.take("inbox is open"):  # shut meanwhile, since an edit looks at the work too
        return
    try:
        for edit in (session.widget_value(_KEY) or {}).get("edits") or ():
            if edit["number"] > taken():
                session.remember("last edit", edit["number"])
                if apply := session.recall("grids", {}).get(edit["grid"]):
                    apply(edit)
    finally:
        session.remember("inbox is open", True)
