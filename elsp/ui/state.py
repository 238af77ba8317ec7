"""One visitor's session. No other module touches `st.session_state`."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from elsp.analysis.study import Inputs, Result, run
from elsp.examples import example_table
from elsp.exports.scenario import Scenario

Value = TypeVar("Value")
_UNDO_DEPTH = 20


@cache
def opening_work() -> Scenario:
    """The paper's example, solved once for all visitors. It is frozen, so it can be shared."""
    inputs = Inputs(example_table("paper"))
    return Scenario(inputs, run(inputs))


@dataclass
class _Desk:
    work: Scenario


def _desk() -> _Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = _Desk(opening_work())
    return st.session_state["desk"]


def work() -> Scenario:
    return _desk().work


def set_work(scenario: Scenario) -> None:
    _desk().work = scenario


def from_latest_work(make: Callable[[Scenario], Value]) -> Callable[[], Value]:
    """For a download, which is made outside the page's run.

    The click that asks for it may also commit a cell that was being edited, so wait for that.
    """
    desk = _desk()

    def later() -> Value:
        time.sleep(0.6)
        return make(desk.work)

    return later


def enter_page(title: str) -> None:
    """A table editor starts afresh on each visit to its page, as it does in the browser."""
    remember("draws", recall("draws", 0) + 1)
    if recall("page") != title:
        remember("page", title)
        remember("editors", {})


def just_arrived() -> bool:
    """The first draw. A second follows at once, when the browser says what work it has kept."""
    return bool(recall("draws") == 1)


def update(**changes: Any) -> None:
    set_work(replace(work(), **changes))


def update_inputs(**changes: Any) -> None:
    update(inputs=replace(work().inputs, **changes))


def update_settings(**changes: Any) -> None:
    update(inputs=work().inputs.with_settings(**changes))


def set_result(result: Result) -> None:
    """A place in the old cycle means nothing in the new one."""
    update(result=result, week=replace(work().week, first_run=0))


def load(scenario: Scenario, action: str = "load") -> None:
    """Replace the work in a way that can be undone. `action` names that on the button."""
    remember("undo", [*recall("undo", []), (action, work())][-_UNDO_DEPTH:])
    remember("redo", [])
    _switch(scenario)


def step_back(source: str, target: str) -> None:
    """From 'undo' to 'redo', or the other way."""
    if recall(source):
        action, scenario = recall(source).pop()
        remember(target, [*recall(target, []), (action, work())])
        _switch(scenario)


def _switch(scenario: Scenario) -> None:
    if search := take("job:plan"):
        search.stop()
    set_work(scenario)


def recall(name: str, default: Any = None) -> Any:
    """Something that is not part of the saved work, but outlives a change of page."""
    return st.session_state.get(f"kept:{name}", default)


def remember(name: str, value: object) -> None:
    st.session_state[f"kept:{name}"] = value


def take(name: str) -> Any:
    return st.session_state.pop(f"kept:{name}", None)


def memo(name: str, sources: tuple[object, ...], compute: Callable[[], Value]) -> Value:
    """Worked out again only when its sources change."""
    kept = recall(f"memo:{name}")
    if kept is None or kept[0] != sources:
        kept = sources, compute()
        remember(f"memo:{name}", kept)
    return kept[1]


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


def view(key: str, default: object, among: Any = None) -> dict[str, Any]:
    """Arguments for a widget whose value only affects what is shown."""
    value = recall(key, default)
    if among is not None and isinstance(value, list):
        value = [item for item in value if item in among]
    elif among is not None and value not in among:
        value = default
    return bound(key, value, lambda new: remember(key, new))
