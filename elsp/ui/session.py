"""What one tab holds between draws. No other module touches `st.session_state`."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import streamlit as st

from elsp.examples import example_table
from elsp.exports.scenario import Scenario
from elsp.model.errors import InputError
from elsp.ui.history import History
from elsp.work.study import Inputs, run

Value = TypeVar("Value")
_OPENING = threading.Lock()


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
    """Only the tab knows the `token`. After a reload it finds the desk again by it."""

    history: History
    kept: dict[str, Any] = field(default_factory=dict)
    drafts: dict[str, tuple[str, InputError]] = field(default_factory=dict)
    token: str = field(default_factory=secrets.token_urlsafe)


# A desk lasts as long as Streamlit keeps its session: two minutes after the connection is lost.
DESKS: WeakValueDictionary[str, Desk] = WeakValueDictionary()


def desk() -> Desk:
    if "desk" not in st.session_state:
        new = st.session_state["desk"] = Desk(History(opening_work()))
        DESKS[new.token] = new
    return st.session_state["desk"]


def recall(name: str, default: Any = None) -> Any:
    """Something that is not part of the saved work, but outlives a change of page."""
    return desk().kept.get(name, default)


def remember(name: str, value: object) -> None:
    desk().kept[name] = value


def take(name: str) -> Any:
    return desk().kept.pop(name, None)


def memo(name: str, sources: tuple[object, ...], compute: Callable[[], Value]) -> Value:
    """Worked out again only when its sources change."""
    kept = recall(f"memo:{name}")
    if kept is None or kept[0] != sources:
        kept = sources, compute()
        remember(f"memo:{name}", kept)
    return kept[1]


def enter_page(title: str) -> None:
    """A table editor starts afresh on each visit to its page, as it does in the browser."""
    remember("draws", recall("draws", 0) + 1)
    if recall("page") != title:
        if recall("page"):
            take("notice")
        remember("page", title)
        remember("editors", {})


def just_arrived() -> bool:
    """The first draw. A second follows at once, when the browser says what work it has kept."""
    return recall("draws") == 1 and not recall("restored")


def widget_value(key: str) -> Any:
    return st.session_state.get(key)


def bound(key: str, value: object, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, and reports a new one before the page is drawn.

    The value is also the widget's default. After a change of page the browser can fall back on the
    default and report it as an edit, which would otherwise overwrite the planner's setting.
    """
    if key in st.session_state and st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "value": value, "on_change": lambda: on_change(st.session_state[key])}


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
    drafts = desk().drafts
    return drafts[key][1] if key in drafts else None
