"""How each product's demand has varied, and whether a steady wheel would miss a pattern in it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from elsp.tables.table import Table

Flag = Literal["", "rising", "falling", "seasonal", "sporadic"]
_FEWEST_PERIODS = 6
# The chance of a false flag on a steady product, so that a line of 25 seldom shows one.
_FALSE_ALARM = 0.005
# A pattern is flagged only if it moves demand by this share of its mean, from low to high.
_WORTH_SAYING = 0.3
_EMPTY_PERIODS = 0.4  # this share of periods with no demand at all is sporadic
_YEARS = (12, 52)  # periods in a year of months, and of weeks
_ADVICE: dict[Flag, str] = {
    "": "",
    "rising": "Demand is rising, so its mean understates what is needed now.",
    "falling": "Demand is falling, so its mean overstates what is needed now.",
    "seasonal": "Demand has a season. Give the schedule a forecast, or plan a wheel for each part.",
    "sporadic": "It often sells nothing. Making it to order may suit it better than safety stock.",
}


@dataclass(frozen=True)
class Pattern:
    """How one product's demand has varied.

    `variability` is the standard deviation over the mean.
    """

    product: str
    amounts: tuple[float, ...]
    mean: float
    variability: float
    flag: Flag

    @property
    def advice(self) -> str:
        return _ADVICE[self.flag]


def patterns(table: Table) -> list[Pattern]:
    """How demand has varied, for the table's own products that have some in the history."""
    history = table.history
    names = set(table.names())
    found = []
    for product, amounts in zip(history.products, history.amounts, strict=True) if history else ():
        series = np.array(amounts)
        if product in names and series.sum() > 0:
            mean, spread = float(series.mean()), float(series.std(ddof=len(series) > 1))
            found.append(Pattern(product, amounts, mean, spread / mean, flag_of(series)))
    return found


def flag_of(series: NDArray[np.float64]) -> Flag:
    """Name a pattern in a product's history that a steady wheel would miss, if it has one."""
    count = len(series)
    if count < _FEWEST_PERIODS or not series.std():
        return ""
    time = np.arange(count, dtype=np.float64) - (count - 1) / 2
    trend, rise = _fit(series, time[:, None])
    # A yearly wave; in a shorter history, one wave over its whole length.
    waves = [2 * np.pi * time / length for length in {count, *(y for y in _YEARS if y < count)}]
    season = min(_fit(series, np.column_stack([np.sin(w), np.cos(w)]))[0] for w in waves)
    season *= len(waves)
    if min(trend, season) < _FALSE_ALARM / 2:
        return "seasonal" if season < trend else "rising" if rise[0] > 0 else "falling"
    return "sporadic" if np.mean(series <= 0) >= _EMPTY_PERIODS else ""


def _fit(
    series: NDArray[np.float64], shapes: NDArray[np.float64]
) -> tuple[float, NDArray[np.float64]]:
    """The chance that noise alone fits one shape or two so well (an F test), and their weights."""
    shapes, centred = shapes - shapes.mean(0), series - series.mean()
    weights = np.linalg.lstsq(shapes, centred)[0]
    fitted = shapes @ weights
    if np.ptp(fitted) < _WORTH_SAYING * series.mean():
        return 1.0, weights
    left = max(1e-15, 1 - float(fitted @ fitted / (centred @ centred)))
    freedom = len(series) - 1 - shapes.shape[1]
    if shapes.shape[1] == 2:
        return left ** (freedom / 2), weights
    # Student's t as a normal deviate, closely enough for a flag.
    z = (8 * freedom + 1) / (8 * freedom + 3) * math.sqrt(-freedom * math.log(left))
    return math.erfc(z / math.sqrt(2)), weights
