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


@dataclass(frozen=True)
class QuantitySpec:
    """Declares one figure that can be swept.

    `scale` says what a value is: a share of today's figure, a share in itself, or a price.

    `strain` is 1 if a higher value can leave the line with no plan, and -1 if a lower one can.
    Values are multiples of `step`. `today` gives the value in force, if there is one.
    """

    change: Callable[[Line, Collection[str], float], Line]
    scale: Literal["of_today", "share", "price"] = "of_today"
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
    "demand": QuantitySpec(changes.demand, strain=1),
    "setup_time": QuantitySpec(
        changes.changeover_time,
        strain=1,
        applies=lambda line: _changeovers_take(line, "time"),
    ),
    "setup_cost": QuantitySpec(
        changes.changeover_cost,
        applies=lambda line: _changeovers_take(line, "cost"),
    ),
    "holding_cost": QuantitySpec(
        changes.holding_cost,
        applies=lambda line: line.units.money,
    ),
    "min_speed": QuantitySpec(
        changes.min_speed,
        "share",
        today=lambda _: None,
    ),
    "service_level": QuantitySpec(
        changes.service_level,
        "share",
        strain=1,
        step=0.001,
        applies=lambda line: any(p.demand_sd and not p.make_to_order for p in line.products),
        today=_common_service_level,
    ),
    "running_cost": QuantitySpec(
        changes.running_cost,
        "price",
        by_product=False,
        applies=lambda line: line.units.money,
        today=lambda line: line.running_cost,
    ),
    "max_load": QuantitySpec(
        changes.max_load,
        "share",
        strain=-1,
        by_product=False,
        today=lambda line: line.max_load,
    ),
}


def quantities_for(line: Line) -> list[Quantity]:
    """The figures whose sweep can make a difference on this line."""
    return [name for name, spec in QUANTITIES.items() if spec.applies(line)]
