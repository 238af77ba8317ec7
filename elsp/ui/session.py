"""What one tab holds between draws. No other module touches `st.session_state`."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from elsp.examples import example_table
from elsp.model.errors import InputError
from elsp.ui.history import UndoHistory
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, run

Value = TypeVar("Value")
_OPENING = threading.Lock()
_THIS_THREAD = threading.local()
_STAMP = "draw-stamp"


def opening_work() -> Scenario:
    """The paper's example, solved once for all visitors. It is frozen, so it can be shared."""
    with _OPENING:  # or two first visitors would each solve it
        return _solved_example()


@cache
def _solved_example() -> Scenario:
    inputs = Inputs(example_table("paper"))
    return Scenario(inputs, run(inputs))


@dataclass
class Desk:
    """One tab's work, with all that is under way in it.

    `drafts` holds typed text that was refused. `sent` has, for each widget, the values that the
    browser may be showing, each with the `stamp` of the draw that first carried it. Only the tab
    knows the `token`, by which it finds the desk again after a reload.
    """

    history: UndoHistory
    kept: dict[str, Any] = field(default_factory=dict)
    drafts: dict[str, tuple[str, InputError]] = field(default_factory=dict)
    sent: dict[str, list[tuple[int, Any]]] = field(default_factory=dict)
    stamp: int = 0
    token: str = field(default_factory=secrets.token_urlsafe)


# A desk lasts as long as Streamlit keeps its session: two minutes after the connection is lost.
DESKS: WeakValueDictionary[str, Desk] = WeakValueDictionary()


def desk() -> Desk:
    """This tab's desk.

    Looked up once in each of Streamlit's threads, which never serves a second tab.

    At every `st.session_state[...]` Streamlit may drop the run for a newer click. It would not call
    a dropped callback again, so the edit would be lost.
    """
    if found := getattr(_THIS_THREAD, "desk", None):
        return found
    if (found := widget_value("desk")) is None:
        found = st.session_state["desk"] = Desk(UndoHistory(opening_work()))
        DESKS[found.token] = found
    if get_script_run_ctx(suppress_warning=True):
        _THIS_THREAD.desk = found
    return found


def recall(name: str, default: Any = None) -> Any:
    """Get something that is not part of the saved work, but outlives a change of page."""
    return desk().kept.get(name, default)


def remember(name: str, value: object) -> None:
    """Keep a value for `recall`."""
    desk().kept[name] = value


def take_over_unsaved(earlier: Desk) -> None:
    """A student's choices and a search's outcome are not saved work, but outlast a reload."""
    names = (name for name in list(earlier.kept) if name.startswith("lesson-") or name == "outcome")
    desk().kept |= {name: earlier.kept[name] for name in names}


def take_over_typing(earlier: Desk) -> None:
    """What was typed just before a reload arrives after it, and must find its cells, once."""
    names = ("grids", "last edit", "row keys")
    desk().kept |= {name: earlier.kept[name] for name in names if name in earlier.kept}


def take(name: str) -> Any:
    """Get a remembered value, and forget it."""
    return desk().kept.pop(name, None)


def memo(name: str, sources: tuple[object, ...], compute: Callable[[], Value]) -> Value:
    """Work a value out, and again only when its sources change."""
    kept = recall(f"memo:{name}")
    if kept is None or kept[0] != sources:
        kept = sources, compute()
        remember(f"memo:{name}", kept)
    return kept[1]


def enter_page(title: str) -> None:
    """Count the draw. A notice or a click belongs to the page on which it came."""
    remember("draws", recall("draws", 0) + 1)
    if recall("page") != title:
        if recall("page"):
            take("notice")
            take("pressed")
        remember("page", title)


def widget_value(key: str) -> Any:
    """A widget's present value.

    Read from a copy, since Streamlit does not drop a run there: see `desk`.
    """
    return st.session_state.to_dict().get(key)


def stamp_draw() -> None:
    """End a draw with a hidden box that holds its number, which the browser sends back."""
    desk().stamp += 1
    st.session_state[_STAMP] = str(desk().stamp)
    st.text_input("Draw number", key=_STAMP)


def _may_show(key: str, stamp: str | None) -> list[tuple[int, Any]]:
    """The widget's value as of the draw that the browser has, and then those still on their way."""
    sent, seen = desk().sent[key], int(stamp or 0)
    while len(sent) > 1 and sent[1][0] <= seen:
        del sent[0]
    return sent


@contextmanager
def in_a_menu() -> Iterator[None]:
    """A closed menu's widgets take no value from us, and the browser goes on sending their old one.

    That would count as an edit. So in here `bound` makes a new widget for each value that we set.
    """
    _THIS_THREAD.in_a_menu = True
    try:
        yield
    finally:
        _THIS_THREAD.in_a_menu = False


def _widget_key(key: str) -> str:
    renewals = recall(f"renewals:{key}")
    return f"{key}-anew-{renewals}" if renewals else key


def bound_value(key: str) -> Any:
    """What a widget of `bound` holds, for a callback that may come before the widget's own."""
    return widget_value(_widget_key(key))


def bound(key: str, value: object, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, and reports a new one before the page is drawn.

    The browser sends every widget's value with every click, and Streamlit takes any that differs
    from its own for an edit. So a click that comes before a redraw has arrived would bring old
    values back. A value counts as an edit only if it is none that we gave the browser.
    """
    held = desk().sent.get(_widget_key(key))
    if getattr(_THIS_THREAD, "in_a_menu", False) and held and held[-1][1] != value:
        remember(f"renewals:{key}", recall(f"renewals:{key}", 0) + 1)
    key = _widget_key(key)
    desk().sent.setdefault(key, [(0, value)])
    sent = _may_show(key, st.session_state.get(_STAMP))
    if sent[-1][1] != value:
        sent.append((desk().stamp + 1, value))
    # Until the browser has it, every draw carries it, since any draw can be cut off.
    if key in st.session_state and (len(sent) > 1 or st.session_state[key] != value):
        st.session_state[key] = value

    def changed() -> None:
        new, shown = widget_value(key), _may_show(key, widget_value(_STAMP))
        if all(new != old for _, old in shown):
            shown[0] = 0, new
            on_change(new)

    return {"key": key, "value": value, "on_change": changed}


def show_again(key: str) -> None:
    """Send a widget's value to the browser, though it has not changed."""
    if key in st.session_state:
        st.session_state[key] = st.session_state[key]


def view(key: str, default: object, among: Any = None) -> dict[str, Any]:
    """Arguments for a widget whose value only affects what is shown."""
    value = recall(key, default)
    if among is not None and isinstance(value, list):
        value = [item for item in value if item in among]
    elif among is not None and value not in among:
        value = default
    return bound(key, value, lambda new: remember(key, new))


def typed(key: str, text: str, apply: Callable[[str], object]) -> dict[str, Any]:
    """Arguments for a text box. Text that `apply` refuses stays in it, and `fault` says why."""
    drafts = desk().drafts

    def changed(new: str) -> None:
        drafts.pop(key, None)
        try:
            apply(new)
        except InputError as error:
            drafts[key] = new, error

    return bound(key, drafts[key][0] if key in drafts else text, changed)


def fault(key: str) -> InputError | None:
    """Why the text in this box was refused, if it was."""
    drafts = desk().drafts
    return drafts[key][1] if key in drafts else None
