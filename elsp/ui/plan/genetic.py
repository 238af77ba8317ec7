"""The settings of the genetic algorithm."""

from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.model.errors import InputError
from elsp.model.search import CROSSOVERS, LARGEST_SEED, SELECTIONS, GeneticSettings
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
        "Fresh start if nothing fits",
        "When no chromosome fits, add the one that makes everything every period.",
    ),
    "tight_range": (
        "Tight range",
        "Leave out multipliers that cannot fit beside the other products.",
    ),
    "local_search": (
        "Final small changes",
        "A local search: at the end, try small changes to the best plan.",
    ),
}


def _change(**changes: Any) -> None:
    state.update_settings(genetic=replace(state.work().inputs.settings.genetic, **changes))


def _bound(name: str) -> dict[str, Any]:
    value = getattr(state.work().inputs.settings.genetic, name)
    return state.bound(name, value, lambda new: _change(**{name: new}))


def _number(name: str, label: str, usual: str, about: str) -> None:
    """A text box, since a number box drops a decimal comma."""

    def changed(text: str) -> None:
        typed, whole = parse(text), name in ("population", "generations")
        value = typed.value(".") if typed and not typed.suffix else None
        if text.strip() and (value is None or (whole and not value.is_integer())):
            raise InputError(f"{label} is '{text}'. Give a {'whole ' * whole}number.")
        default = getattr(GeneticSettings(), name)
        _change(**{name: default if value is None else int(value) if whole else value})

    value = getattr(state.work().inputs.settings.genetic, name)
    shown = "" if value is None else f"{value:.10g}"
    st.text_input(label, placeholder=usual, help=about, **state.typed(name, shown, changed))


def _products() -> int:
    inputs = state.work().inputs
    try:
        return len(inputs.reading.rows)
    except InputError:
        return max(2, len(inputs.table.rows))


def main_settings() -> None:
    """Draw the boxes for the population, and the rates of crossover and mutation."""
    usual, products = GeneticSettings(), _products()
    size, mutation = usual.population_for(products), usual.mutation_rate_for(products)
    capped = size < 10 * products
    rule = f"Capped at {size} for speed, in place of" if capped else "The paper takes"
    _number("crossover_rate", "Crossover (CR)", "0.6", "The chance that two parents mix.")
    _number(
        "mutation_rate",
        "Mutation (MR)",
        f"{mutation:.3g} (1/n)",
        "The chance that a bit flips, with n products.",
    )
    _number(
        "population",
        "Population",
        f"{size} (usual)",
        f"The plans bred at once. {rule} 10 a product.",
    )


def faults() -> list[InputError]:
    """What is wrong with the values typed, if anything."""
    names = ("crossover_rate", "mutation_rate", "population", "generations")
    return [fault for name in names if (fault := state.fault(name))]


def other_settings() -> None:
    """Draw the seed and the algorithm's other settings."""
    settings = state.work().inputs.settings
    seed = state.bound("seed", settings.seed, lambda seed: state.update_settings(seed=seed))
    st.number_input(
        "Seed",
        0,
        LARGEST_SEED,
        help="The same table, settings and seed give the same plan.",
        **seed,
    )
    if settings.policy in ("basic-period", "staggered"):
        st.checkbox(
            "Any whole multiplier",
            help="A product may be made every 3, 5 or 6 periods, and not only every 1, 2, 4, 8…",
            **state.bound(
                "whole_multipliers",
                settings.whole_multipliers,
                lambda whole: state.update_settings(whole_multipliers=whole),
            ),
        )
    if settings.policy != "basic-period":
        return
    _number("generations", "Generations", "1000", "The rounds of breeding.")
    st.toggle("Slow pace, for watching the search", **state.view("slow", False))
    choose.radio("Crossover", CROSSOVERS, horizontal=True, **_bound("crossover"))
    choose.radio("Selection", SELECTIONS, horizontal=True, **_bound("selection"))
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
            "Branch and bound after the genetic algorithm. The optimum is that model's: another"
            " kind of plan may cost less."
        ),
        **state.bound("exact", settings.exact, lambda exact: state.update_settings(exact=exact)),
    )


def _checkboxes(boxes: dict[str, tuple[str, str]]) -> None:
    places = st.columns(2)
    for index, (name, (label, about)) in enumerate(boxes.items()):
        places[index % 2].checkbox(label, help=about, **_bound(name))
