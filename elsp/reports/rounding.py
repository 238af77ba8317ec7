"""Rounding for reading, so that the figures shown add up."""

import math
from collections.abc import Mapping, Sequence

from elsp.analysis.plan.figures import CostPart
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


def rounded_parts(
    units: Units, parts: Mapping[CostPart, float], places: int
) -> dict[CostPart, float]:
    """The parts of a cost as shown, which add up to the rounded cost.

    The cycle stock takes what is left over. Two plans often share any other part, and it must
    then read the same in both.
    """
    exact = {part: amount * units.cost.factor for part, amount in parts.items()}
    shown = {part: round(amount, places) for part, amount in exact.items()}
    left_over = round(math.fsum(exact.values()), places) - math.fsum(shown.values())
    stock = round(shown.get("cycle_stock", 0) + left_over, places)
    if "cycle_stock" in shown and stock > 0:
        return shown | {"cycle_stock": stock}
    return dict(zip(exact, add_up(list(exact.values()), places), strict=True))


def cost_figures(units: Units, parts: Mapping[CostPart, float], like: float) -> dict[CostPart, str]:
    """The parts as text, with the decimals of a cost `like` this one."""
    places = cost_places(units, like)
    shown = rounded_parts(units, parts, places)
    return {part: f"{amount + 0.0:,.{places}f}" for part, amount in shown.items()}


def cost_difference(units: Units, first: float, second: float, like: float | None = None) -> float:
    """`first` − `second` as a reader gets it from the two rounded figures. It is again a cost."""
    factor, places = units.cost.factor, cost_places(units, first if like is None else like)
    return (round(first * factor, places) - round(second * factor, places)) / factor
