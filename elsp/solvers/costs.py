"""What a lot costs, and what slowing it gains.

Each function takes numbers or arrays, and is also compiled into the kernels. `weight` is d·h, and
a lot's `cover` is how long it lasts: its size over demand.
"""

from typing import Any

import numpy as np


def stock_cost(weight: Any, cover: Any, duration: Any) -> Any:
    """The cost of holding one lot that is made in `duration`.

    Its sawtooth peaks at d·(cover − duration).
    """
    return weight * cover * (cover - duration) / 2


def two_speed_stock_cost(weight: Any, cover: Any, running: Any, extra: Any, room: Any) -> Any:
    """Holding one lot whose run begins slowly, and so takes `extra` beyond its top-speed `running`.

    At its slowest throughout it would take room·cover more. Up to there, the second speed saves
    nearly as much again as slowing at one speed does, and less the more of the room is used.
    """
    further = weight * extra * two_speed_lead(cover, extra, room) / 2
    return stock_cost(weight, cover, running + extra) - further


def two_speed_lead(cover: Any, extra: Any, room: Any) -> Any:
    """The cover that such a run makes at top speed. Times the weight, it is what one more time
    unit of slowing saves.
    """
    return cover - extra / (room + (room == 0))


def two_speed_extra(weight: Any, cover: Any, room: Any, price: Any) -> Any:
    """The extra running time at which that gain has fallen to the price of the time."""
    return room * np.maximum(cover - price / weight, 0.0)


def holding_slope(weight: Any, running_share: Any) -> Any:
    """Equal lots cost this much to hold per time unit, times their cover.

    `running_share` is demand over the rate at which they are made: the load, at top speed.
    """
    return stock_cost(weight, 1.0, running_share)


def slowing_gain(weight: Any, cover: Any, running_cost: Any) -> Any:
    """What one more time unit of running saves on a lot. Below 0, slowing does not pay."""
    return weight * cover / 2 - running_cost


def safety_cost(floor: Any, factor: Any, longest_cover: Any) -> Any:
    """Holding safety stock, per time unit: h·max(the table's own, z·σ·√cover).

    `floor` is h times the table's own, and `factor` is h·z·σ.
    """
    return np.maximum(floor, factor * np.sqrt(longest_cover))
