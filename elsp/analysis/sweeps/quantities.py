"""The figures that can be swept: one declaration for each."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal

from elsp.analysis.sweeps import changes
from elsp.model.line import Line

Quantity = Literal[
    "demand",
    "setup_time",
    "setup_cost",
    "holding_cost",
    "min_speed",
    "service_level",
    "running_cost",
    "max_load",
]
OF_TODAY = "% of today's"


@dataclass(frozen=True)
class QuantitySpec:
    """Values are shares, but for a price, whose `unit` is empty: it comes from the line.

    `strain` is 1 if a higher value can leave the line with no plan, and -1 if a lower one can.
    Values are multiples of `step`. `today` gives the value in force, if there is one.
    """

    title: str
    question: str
    change: Callable[[Line, Collection[str], float], Line]
    unit: str = OF_TODAY
    strain: Literal[-1, 0, 1] = 0
    step: float = 0.01
    by_product: bool = True
    applies: Callable[[Line], bool] = lambda _: True
    today: Callable[[Line], float | None] = lambda _: 1.0


def _changeovers_take(line: Line, what: Literal["time", "cost"]) -> bool:
    places = range(len(line.products))
    pairs = ((i, j) for j in places for i in (places if line.changeovers else [j]))
    return any(0 < getattr(line.changeover(i, j), what) < math.inf for i, j in pairs)


def _common_service_level(line: Line) -> float | None:
    levels = {line.service_level_of(product) for product in line.products} - {None}
    return levels.pop() if len(levels) == 1 else None


QUANTITIES: dict[Quantity, QuantitySpec] = {
    "demand": QuantitySpec(
        "Demand", "How much more can the line take, and at what cost?", changes.demand, strain=1
    ),
    "setup_time": QuantitySpec(
        "Changeover time",
        "What is halving the changeovers worth?",
        changes.changeover_time,
        strain=1,
        applies=lambda line: _changeovers_take(line, "time"),
    ),
    "setup_cost": QuantitySpec(
        "Changeover cost",
        "What are cheaper changeovers worth?",
        changes.changeover_cost,
        applies=lambda line: _changeovers_take(line, "cost"),
    ),
    "holding_cost": QuantitySpec(
        "Holding cost",
        "How much hangs on the price of keeping stock?",
        changes.holding_cost,
        applies=lambda line: line.units.money,
    ),
    "min_speed": QuantitySpec(
        "Minimum speed",
        "How slowly must the line be able to run for slowing to pay?",
        changes.min_speed,
        "% of top speed",
        today=lambda _: None,
    ),
    "service_level": QuantitySpec(
        "Service level",
        "What does better service cost in safety stock?",
        changes.service_level,
        "%",
        strain=1,
        step=0.001,
        applies=lambda line: any(p.demand_sd and not p.make_to_order for p in line.products),
        today=_common_service_level,
    ),
    "running_cost": QuantitySpec(
        "Running cost",
        "At what price of line time does slowing stop paying?",
        changes.running_cost,
        "",
        by_product=False,
        applies=lambda line: line.units.money,
        today=lambda line: line.running_cost,
    ),
    "max_load": QuantitySpec(
        "Maximum load",
        "What does it cost to keep time in hand?",
        changes.max_load,
        "% of a period",
        strain=-1,
        by_product=False,
        today=lambda line: line.max_load,
    ),
}


def quantities_for(line: Line) -> list[Quantity]:
    """Those that can make a difference on this line."""
    return [name for name, spec in QUANTITIES.items() if spec.applies(line)]
