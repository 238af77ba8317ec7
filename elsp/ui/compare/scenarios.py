"""Pin results under a name, and set them side by side."""

from dataclasses import replace

import streamlit as st

from elsp.analysis.compare import side_by_side_rows, two_plans_message
from elsp.analysis.study import Result, changes
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.ui import choose, parts, state
from elsp.ui.compare import pair

_CURRENT = "(the current plan)"


def _current() -> Result | None:
    """The result with the inputs as they stand, unless it is out of date."""
    work = state.work()
    fresh = work.result and work.result.answers(work.inputs)
    return replace(work.result, inputs=work.inputs) if work.result and fresh else None


def _pin() -> None:
    pinned, result = state.work().pinned, _current()
    name = (state.widget_value("pin-name") or "").strip()
    problem = ""
    if not name or name == _CURRENT:
        problem = "Type a name for the scenario first."
    elif name in pinned:
        problem = f"'{name}' is pinned already. Choose another name, or remove that one."
    elif len(pinned) >= ceilings.PINNED_SCENARIOS:
        problem = f"The limit is {ceilings.PINNED_SCENARIOS} pinned scenarios. Remove one first."
    if problem:
        state.remember("refusal", InputError(problem))
    elif result:
        state.update(pinned=pinned | {name: result})
        state.take("pin-name")


def _remove(name: str) -> None:
    work = state.work()
    state.load(
        replace(work, pinned={n: result for n, result in work.pinned.items() if n != name}),
        "removal",
    )


def _open(result: Result) -> None:
    state.load(replace(state.work(), inputs=result.inputs))
    state.set_result(result)


def show() -> None:
    current, results = _current(), dict(state.work().pinned)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Name for the current inputs and result",
            max_chars=60,
            width=340,
            **state.view("pin-name", ""),
        )
        st.button(
            "Pin", type="primary", icon=":material/push_pin:", on_click=_pin, disabled=not current
        )
    with st.container():
        if not current:
            parts.say("To pin the current inputs, press Run on the Plan page first.", "info")
        if not results:
            parts.say(
                "Pin this result, change something on the Plan page and run again. Then both show"
                " here, with what changed.",
                "info",
            )
            return
    if current and current not in results.values():
        results[_CURRENT] = current
    plans = {name: result.plan(result.inputs.settings.rates) for name, result in results.items()}
    answer, names, chosen = st.container(), list(results), []
    rows = state.memo("scenario rows", (plans,), lambda: side_by_side_rows(plans))
    parts.grid(rows)
    parts.download_rows(rows, "scenarios.csv")
    for side, place, default in zip("AB", st.columns(2), (names[0], names[-1]), strict=True):
        with place.container(horizontal=True, vertical_alignment="bottom"):
            name = choose.dropdown(
                f"Scenario {side}", names, **state.view(f"scenario-{side}", default, names)
            )
            st.button(
                "Make current",
                key=f"open-{side}",
                on_click=_open,
                args=(results[name],),
                disabled=name == _CURRENT,
            )
            st.button(
                "Remove",
                key=f"remove-{side}",
                on_click=_remove,
                args=(name,),
                disabled=name == _CURRENT,
            )
        chosen.append(name)
    first, second = chosen
    if first == second:
        parts.say("Change something and run again, or choose two different scenarios.", "info")
        return
    with answer:
        parts.say(two_plans_message(first, plans[first], second, plans[second]), "good")
    changed = list(changes(results[first].inputs, results[second].inputs))
    parts.say(changed or "Nothing.", "info", "What changed from A to B:")
    pair.show(plans[first], plans[second], "scenarios")
