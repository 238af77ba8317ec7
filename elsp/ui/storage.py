"""Work outlives a reload in the visitor's own browser. The server keeps none of it."""

import base64
import zlib
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from elsp.exports import scenario
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.ui import state

_SCRIPT = Path(__file__).with_name("storage.js").read_text(encoding="utf-8")
_NAME = "The work kept in this browser"


def _component() -> Callable[..., object]:
    return st.components.v2.component("elsp_storage", js=_SCRIPT)


def restore() -> None:
    """Ask the browser once. Until it answers, the opening example shows."""
    if not state.recall("restored"):
        _component()(key="storage-reader", data={"read": True}, on_stored_change=_on_answer)


def _on_answer() -> None:
    state.remember("restored", True)
    text = (state.widget_value("storage-reader") or {}).get("stored")
    if not text or state.work() is not state.opening_work():
        return
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), ceilings.SCENARIO_BYTES + 1)
        state.set_work(scenario.load(data, _NAME))
    except (ValueError, zlib.error):
        state.remember("refusal", InputError(f"{_NAME} is damaged. Open a saved scenario."))
    except InputError as error:
        state.remember("refusal", error)


def keep() -> bool:
    """Hand the work to the browser. False if it could not be kept there."""
    work = state.work()
    if not state.recall("restored") or work is state.opening_work():
        return True
    try:
        text = state.memo(
            "stored",
            (work,),
            lambda: base64.b64encode(zlib.compress(scenario.save(work), 3)).decode(),
        )
    except InputError:
        return False
    failed = bool((state.widget_value("storage-writer") or {}).get("failed"))
    _component()(
        key="storage-writer", data={"text": text, "failed": failed}, on_failed_change=lambda: None
    )
    return not failed
