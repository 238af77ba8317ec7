"""The settings of the genetic algorithm."""

from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.model.errors import InputError
from elsp.model.search import LARGEST_SEED, GeneticSettings
from elsp.tables.numbers import parse
from elsp.ui import choose, state

_SWITCHES = {
    "varying_rates": (
        "Varying rates",
        "CR falls from 0.9 to 0.2 and MR rises from 0.05 to 0.2, in place of yours.",
    ),
    "early_stop": ("Early stop", "Stop after 50 generations with no improvement."),
}
_ADDITIONS = {
    "keep_best": ("Keep the best", "The best chromosome always lives on."),
    "rescue": (
        "Rescue with k = 1",
        "When no chromosome fits, add the one that makes everything every period.",
    ),
    "tight_range": (
        "Tight range",
        "Leave out multipliers that cannot fit beside the other products.",
    ),
    "local_search": ("Closing local search", "At the end, try small changes to the best plan."),
}


def _change(**changes: Any) -> None:
    state.update_settings(genetic=replace(state.work().inputs.settings.genetic, **changes))


def _bound(name: str) -> dict[str, Any]:
    value = getattr(state.work().inputs.settings.genetic, name)
    return state.bound(name, value, lambda new: _change(**{name: new}))


def _number(name: str, label: str, usual: str, about: str) -> None:
    """A text box, since a number box drops a decimal comma."""
    whole = name in ("population", "generations")

    def changed(text: str) -> None:
        state.take(f"bad-{name}")
        typed = parse(text)
        value = typed.value(".") if typed and not typed.suffix else None
        try:
            if text.strip() and (value is None or (whole and not value.is_integer())):
                raise InputError(f"{label} is '{text}'. Give a {'whole ' * whole}number.")
            default = getattr(GeneticSettings(), name)
            _change(**{name: default if value is None else int(value) if whole else value})
        except InputError as error:
            state.remember(f"bad-{name}", (text, error))

    value, bad = getattr(state.work().inputs.settings.genetic, name), state.recall(f"bad-{name}")
    shown = bad[0] if bad else "" if value is None else f"{value:g}"
    st.text_input(label, placeholder=usual, **state.bound(name, shown, changed))
    st.caption(about)


def main_settings(products: int) -> list[InputError]:
    """What is wrong with the values typed, if anything."""
    usual = GeneticSettings()
    size = usual.population_for(products)
    rule = "Plans bred at once"
    if size < 10 * products:
        rule += f"; capped at {size} for speed, in place of 10 a product"
    boxes = (
        ("crossover_rate", "Crossover (CR)", "0.6", "Chance parents mix"),
        (
            "mutation_rate",
            "Mutation (MR)",
            f"{usual.mutation_rate_for(products):.3g} (1/n)",
            "Chance a bit flips",
        ),
        ("population", "Population", f"{size} (10n)" if size == 10 * products else f"{size}", rule),
        ("generations", "Generations", "1000", "Rounds of breeding"),
    )
    for place, box in zip(st.columns(4, gap="xsmall"), boxes, strict=True):
        with place.container(gap="xxsmall"):
            _number(*box)
    return [bad[1] for box in boxes if (bad := state.recall(f"bad-{box[0]}"))]


def other_settings() -> None:
    settings = state.work().inputs.settings
    seed = state.bound("seed", settings.seed, lambda seed: state.update_settings(seed=seed))
    st.number_input(
        "Seed",
        0,
        LARGEST_SEED,
        help="The same table, settings and seed give the same plan.",
        **seed,
    )
    st.markdown("**The paper's genetic algorithm**")
    choose.radio("Crossover", ("uniform", "two-point"), horizontal=True, **_bound("crossover"))
    st.slider(
        "Selection pressure",
        1.0,
        2.0,
        step=0.1,
        help="How much likelier the best is to breed than the average.",
        **_bound("selection_pressure"),
    )
    _checkboxes(_SWITCHES)
    st.markdown("**Additions to the paper**")
    _checkboxes(_ADDITIONS)
    st.checkbox(
        "Prove the optimum of the paper's model",
        help=(
            "Branch and bound after the genetic algorithm. The optimum is that model's, not the"
            " best of all plans."
        ),
        **state.bound("exact", settings.exact, lambda exact: state.update_settings(exact=exact)),
    )


def _checkboxes(boxes: dict[str, tuple[str, str]]) -> None:
    places = st.columns(2)
    for index, (name, (label, about)) in enumerate(boxes.items()):
        places[index % 2].checkbox(label, help=about, **_bound(name))
