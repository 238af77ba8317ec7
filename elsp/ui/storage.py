"""Work outlives a reload in the visitor's own browser. The server writes none of it to disk."""

import base64
import secrets
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from elsp.exports import scenario
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.ui import downloads, jobs, session, state
from elsp.ui.history import UndoHistory
from elsp.work import results
from elsp.work.handing_over import with_records_of
from elsp.work.scenario import Scenario

# "behind": another tab has kept work that this one has not seen. "full": the work did not fit.
Status = Literal["kept", "behind", "full"]
_SCRIPT = Path(__file__).with_name("storage.js").read_text(encoding="utf-8")
_READER, _WRITER = "storage-reader", "storage-writer"
_NAME = "The work kept in this browser"
_OUTDATED = (
    "This is older work. Your latest changes did not fit in this browser's storage. If you saved "
    "them as a scenario, open that file."
)


def _component() -> Callable[..., object]:
    return st.components.v2.component("elsp_storage", js=_SCRIPT)


def _answer(key: str, name: str) -> Any:
    return (state.widget_value(key) or {}).get(name)


def awaited() -> bool:
    """Whether a browser has yet to say what work it has kept. Until then no work is shown."""
    return st.context.url is not None and not state.recall("restored")


def restore() -> None:
    """Take in what the browser has answered.

    This is no callback, since a click may cut a run off half-way, and a callback would not be
    called again. An answer counts as dealt with only once all of it is.
    """
    if not state.recall("restored"):
        _component()(key=_READER, data={"read": True}, on_found_change=_nothing)
        if found := _answer(_READER, "found"):
            _take_in(found)
            state.remember("restored", True)
    other, choice = _answer(_WRITER, "other"), state.recall("choice of tab")
    if other and choice and other["request"] == choice[0]:
        _settle(other["text"], take_other=choice[1])
        state.take("choice of tab")


def _nothing() -> None:
    """A component's state is declared by naming a callback for it."""


def _take_in(found: dict[str, Any]) -> None:
    desk = session.desk()
    if earlier := session.DESKS.get(found["token"]):
        session.take_over_unsaved(earlier)
        session.take_over_typing(earlier)
    if earlier and _has_own_work(earlier):
        _arrive(earlier.history)
        state.remember("stored", earlier.kept.get("stored"))
    elif found["text"]:
        work = _unpacked(found["text"])
        if work:
            _arrive(UndoHistory(work))
        else:
            state.remember("stored", (desk.history.work, None))  # leave it be until the next step
    if earlier and desk.history.work == earlier.history.work:
        jobs.take_over(earlier)
    elif found["outdated"]:
        state.notify(_OUTDATED, warning=True)


def _has_own_work(desk: session.Desk) -> bool:
    return desk.history != UndoHistory(state.opening_work())


def _arrive(history: UndoHistory) -> None:
    """Should the visitor have been quicker than their browser, Undo has what they did."""
    if state.history().past:
        state.load(history.work, "return to kept work")
    else:
        session.desk().history = history


def _unpacked(text: str) -> Scenario | None:
    data = text.encode()
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), ceilings.SCENARIO_BYTES + 1)
        work = scenario.load(data, _NAME)
    except (ValueError, zlib.error):
        problem = f"{_NAME} is damaged."
    except InputError as error:
        problem = error.faults[0].message
    else:
        state.remember("stored", (work, text))
        return work
    state.ask(
        f"{problem} Your next change here will replace it.",
        {"Download a copy of it": lambda: downloads.offer(data, "elsp-unread-scenario.json")},
    )
    return None


def _packed(work: Scenario) -> str | None:
    """Nothing for the opening example, and None for a stored text that is to be left as it is."""
    stored = state.recall("stored")
    if stored is None or stored[0] is not work:
        data = b"" if work == state.opening_work() else zlib.compress(scenario.save(work), 3)
        stored = work, base64.b64encode(data).decode()
        state.remember("stored", stored)
    return stored[1]


def keep() -> Status:
    """Hand the work to the browser, and say what came of that last time."""
    if not state.recall("restored"):
        return "kept"
    try:
        text, too_large = _packed(state.work()), False
    except InputError:
        text, too_large = None, True
    status: Status = _answer(_WRITER, "status") or "kept"
    choice = state.recall("choice of tab")
    _component()(
        key=_WRITER,
        data={
            "text": text,
            "tooLarge": too_large,
            "token": session.desk().token,
            "status": status,
            "fetch": choice and choice[0],
        },
        on_status_change=_nothing,
        on_other_change=_nothing,
    )
    return status


def choose(take_other: bool) -> None:
    """Settle which tab's work is kept. The one that loses is a step back in this tab's history."""
    state.remember("choice of tab", (secrets.token_hex(4), take_other))


def _settle(text: str, take_other: bool) -> None:
    mine, theirs = state.work(), _unpacked(text) if text else None
    if theirs is None:
        return
    if take_other:
        with suppress(InputError):  # with no room for this tab's pins, Undo has them
            theirs = results.add_pinned(theirs, results.pinned_missing(mine, theirs))
    mine, theirs = with_records_of(mine, theirs), with_records_of(theirs, mine)
    history = state.history().after("choice of tab", theirs)
    if take_other:
        state.clear_desk()
    session.desk().history = history if take_other else history.after("choice of tab", mine)
