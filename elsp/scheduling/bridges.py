"""Two rules that hold whatever the search finds: firm runs stay, and no changeover is forbidden."""

import heapq

import numpy as np

from elsp.model.errors import NoPlanError
from elsp.scheduling.objective import evaluate
from elsp.scheduling.search_data import (
    HAIR,
    LOT,
    NEED,
    NEVER,
    OFF_WHEEL,
    ON_TIME,
    Records,
    SearchData,
)
from elsp.solvers.arrays import Array

# In typical changeovers: making what nobody wants is the last way round.
_UNWANTED = 100.0


def lawful(data: SearchData, lots: Records) -> Records:
    """The lots, evaluated, and changed where they break one of the two rules."""
    lots = lots.copy()
    evaluate(data, lots)
    _trim(data, lots)
    return _bridged(data, _with_way_cleared(data, lots[~unwanted(data, lots)]))


def _trim(data: SearchData, lots: Records) -> None:
    """Take off the lots what will never be sold, as after a bridge has made some of it."""
    products = data.products[lots["product"]]
    over = lots["upto"] - data.curves[NEED, products["end_knot"] - 1] - products["safety"]
    over = np.minimum(over, lots["quantity"] - products["smallest"])
    steps = np.floor(over / np.maximum(products["multiple"], HAIR) + HAIR).clip(0)
    lots["quantity"] -= steps * products["multiple"] * (lots["firm"] == 0)


def unwanted(data: SearchData, lots: Records) -> Array:
    """The lots that nothing is made for, and that can only be bridges."""
    withdrawn = data.products["withdrawn"][lots["product"]] > 0
    return np.asarray((withdrawn | (lots["safe_due"] >= NEVER / 2)) & (lots["firm"] == 0))


def _with_way_cleared(data: SearchData, lots: Records) -> Records:
    """Put behind a firm lot whatever cannot be finished before it."""
    while True:
        evaluate(data, lots)
        firm = lots["firm"] > 0
        blocked = np.flatnonzero(
            (firm & (lots["start"] > lots["release"] + ON_TIME))[1:] & ~firm[:-1]
        )
        if not len(blocked):
            return lots
        k = blocked[0]
        lots[[k, k + 1]] = lots[[k + 1, k]]
        if lots["turn"][k] != OFF_WHEEL:
            lots["turn"][k + 1] = OFF_WHEEL


def _bridged(data: SearchData, lots: Records) -> Records:
    """With the smallest lots of other products between any two that may not follow each other.

    A bridge's quantity comes off its product's next lots, where they can spare it.
    """
    while len(broken := np.flatnonzero(lots["price"] >= NEVER)):
        k = broken[0]
        way = _cheapest_way(data, lots["product"][k - 1], lots["product"][k])
        bridge = np.zeros(len(way), LOT)
        bridge["product"], bridge["turn"], bridge["aim"] = way, OFF_WHEEL, NEVER
        bridge["quantity"] = data.products["smallest"][way]
        lots = np.concatenate([lots[:k], bridge, lots[k:]])
        later = lots[k + len(way) :]
        for product, quantity in zip(way, bridge["quantity"], strict=True):
            able = (later["product"] == product) & (later["quantity"] >= 2 * quantity)
            later["quantity"][np.flatnonzero(able & (later["firm"] == 0))[:1]] -= quantity
        evaluate(data, lots)
    return lots


def _cheapest_way(data: SearchData, start: int, goal: int) -> list[int]:
    """The products between the two, by Dijkstra's algorithm."""
    products, terms = data.products[:-1], data.terms[0]
    toll = products["smallest"] / products["top_rate"] / terms["run_length"]
    not_sold = data.curves[NEED, products["end_knot"] - 1] <= products["stock"]
    toll += _UNWANTED * (not_sold | (products["by_order"] > 0) | (products["held_until"] > 0))
    toll += _UNWANTED**2 * products["withdrawn"]
    queue: list[tuple[float, int, list[int]]] = [(0.0, start, [])]
    seen = set()
    while queue:
        price, place, way = heapq.heappop(queue)
        if place == goal:
            return way[:-1]
        if place not in seen:
            seen.add(place)
            for other in np.flatnonzero(data.setup_price[place, :-1] < NEVER).tolist():
                step = data.setup_price[place, other] / terms["unit"] + toll[other]
                heapq.heappush(queue, (price + step, other, [*way, other]))
    raise NoPlanError(
        "The forbidden changeovers leave no way from one product to the next. Allow more of them."
    )
