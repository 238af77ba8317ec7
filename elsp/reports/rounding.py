"""Rounding for reading, so that the figures shown add up."""

import math
from collections.abc import Sequence

from elsp.model.units import Units


def add_up(parts: Sequence[float], places: int = 0, total: float | None = None) -> list[float]:
    """Each part rounded up or down, so that together they make the rounded total.

    The parts with the largest remainders are the ones rounded up.
    """
    scale = 10**places
    scaled = [part * scale for part in parts]
    whole = [math.floor(value) for value in scaled]
    wanted = round(math.fsum(parts) if total is None else total, places)
    # A total that is itself a difference of rounded figures can be a step out of reach.
    steps, missing = divmod(round(wanted * scale) - sum(whole), len(parts) or 1)
    whole = [value + steps for value in whole]
    by_remainder = sorted(range(len(parts)), key=lambda at: whole[at] - scaled[at])
    for at in by_remainder[:missing]:
        whole[at] += 1
    return [value / scale for value in whole]


def cost_places(units: Units, like: float) -> int:
    """The decimals with which `Units.cost_figure` shows a cost of this size."""
    return len(units.cost_figure(like).partition(".")[2])


def cost_figures(units: Units, parts: Sequence[float], like: float | None = None) -> list[str]:
    """Costs as text that adds up to `units.cost_figure(sum(parts), like)`."""
    places = cost_places(units, sum(parts) if like is None else like)
    rounded = add_up([part * units.cost.factor for part in parts], places)
    return [f"{value + 0.0:,.{places}f}" for value in rounded]


def cost_difference(units: Units, first: float, second: float, like: float | None = None) -> float:
    """`first` − `second` as a reader gets it from the two rounded figures. It is again a cost."""
    factor, places = units.cost.factor, cost_places(units, first if like is None else like)
    return (round(first * factor, places) - round(second * factor, places)) / factor
