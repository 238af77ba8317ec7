"""Keep results under a name, and set them side by side."""

from dataclasses import replace
from itertools import count

import streamlit as st

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.reports.comparison.pairs import by_units, two_plans_message
from elsp.reports.comparison.plan_table import cost_headers, places_of, plan_table
from elsp.reports.inputs import changes
from elsp.reports.rows import Rows
from elsp.ui import choose, parts, state
from elsp.ui.compare import pair
from elsp.work.results import with_pinned, without_pinned
from elsp.work.study import Result

_CURRENT = "(the chosen plan)"


def _current() -> Result | None:
    """The result with the inputs as they stand, unless it is out of date."""
    work = state.work()
    return replace(result, inputs=work.inputs) if (result := work.fresh_result) else None


def _pin() -> None:
    pinned, result = state.work().pinned, _current()
    name = (state.widget_value("pin-name") or "").strip()
    # The second half of a double click finds the box as it was, or already emptied.
    if result is None or (pinned.get(name) == result if name else result in pinned.values()):
        return
    name = name or next(n for number in count(1) if (n := f"Scenario {number}") not in pinned)

    def keep() -> None:
        state.take_step("kept scenario", with_pinned(state.work(), name, result))
        state.take("pin-name")

    if name == _CURRENT:
        state.refuse(InputError(f"“{name}” stands for the plan in use. Choose another."))
    elif name in pinned:
        state.ask(f"“{name}” is kept already. Replace it?", {"Replace": keep})
    elif len(pinned) >= ceilings.PINNED_SCENARIOS:
        most = ceilings.PINNED_SCENARIOS
        state.refuse(InputError(f"The limit is {most} kept scenarios. Remove one first."))
    else:
        keep()


def _remove(name: str) -> None:
    state.take_step("scenario removal", without_pinned(state.work(), name))


def show() -> None:
    """Draw the kept scenarios, and the box that keeps another."""
    current, results = _current(), dict(state.work().pinned)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Name for this scenario",
            max_chars=60,
            width=340,
            **state.view("pin-name", ""),
        )
        icon = ":material/bookmark_add:"
        st.button("Keep scenario", type="primary", icon=icon, on_click=_pin, disabled=not current)
        if not current:
            parts.say("There is no plan to keep yet. Press Run on the Plan page.", "quiet")
        elif pinned_as := [name for name, result in results.items() if result == current]:
            parts.say(f"The chosen plan is kept as “{pinned_as[-1]}”.", "quiet")
    if not results:
        parts.say(
            "Keep this table and its plan as a scenario, change something and run again. Then "
            "both show here, with what changed.",
            "info",
        )
        return
    if current and current not in results.values():
        results[_CURRENT] = current
    plans = {name: result.plan(result.inputs.settings.rates) for name, result in results.items()}
    answer = st.container()
    for number, group in enumerate(by_units(plans), 1):
        _table(group, number)
    first, second = _choose_two(results)
    with answer:
        if first == second:
            parts.say("Change something and run again, or choose two different scenarios.", "info")
            return
        parts.say(two_plans_message(first, plans[first], second, plans[second]), "info")
    changed = list(changes(results[first].inputs, results[second].inputs))
    parts.say(changed or "Nothing.", "info", "What changed from A to B:")
    pair.show(plans[first], plans[second], "scenarios")


def _table(named: dict[str, Plan], number: int) -> None:
    """Of scenarios in the same units."""
    plans = list(named.values())

    def rows(rounded: bool) -> Rows:
        pairs = zip(named.items(), plan_table(plans, rounded), strict=True)
        return [{"Scenario": name, "Plan": plan.title, **row} for (name, plan), row in pairs]

    shown, exact = state.memo(f"scenarios {number}", (named,), lambda: (rows(True), rows(False)))
    parts.grid(shown, dict.fromkeys(cost_headers(plans), places_of(plans)))
    parts.download_rows(exact, f"scenarios{f'-{number}' * (number > 1)}.csv")


def _choose_two(results: dict[str, Result]) -> list[str]:
    names, chosen = list(results), []
    for side, place, usual in zip("AB", st.columns(2), (names[0], names[-1]), strict=True):
        with place.container(horizontal=True, vertical_alignment="bottom"):
            picked = state.view(f"scenario-{side}", usual, names)
            name = choose.dropdown(f"Scenario {side}", names, **picked)
            # The name is in the key, so that a double click cannot reach the next scenario.
            for label, act, argument in (
                ("Go back to it", state.make_current, results[name]),
                ("Remove", _remove, name),
            ):
                key = f"{label}-{side}-{name}"
                st.button(label, key, on_click=act, args=(argument,), disabled=name == _CURRENT)
        chosen.append(name)
    return chosen
