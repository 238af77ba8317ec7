"""Two rules that hold whatever the search finds: firm runs stay, and no changeover is forbidden."""

import heapq

import numpy as np

from elsp.model.errors import NoPlanError
from elsp.scheduling.search_data import LOT, NEVER, Records, SearchData
from elsp.scheduling.timing import ON_TIME

# In typical changeovers: making what nobody has ordered is the last way round.
_UNORDERED = 100.0


def clear_way(data: SearchData, on_line: int, lots: Records) -> Records:
    """Put behind a firm lot whatever cannot be finished before it."""
    firm = np.flatnonzero(lots["firm"]).tolist()
    if not firm:
        return lots
    lots, order, before, free = lots.copy(), [], on_line, 0.0

    def end_of(k: int) -> float:
        lot = lots[k]
        rate = lot["rate"] if lot["firm"] else data.products["top_rate"][lot["product"]]
        start = max(free + data.setup_time[before, lot["product"]], lot["release"])
        return float(start + lot["quantity"] / rate)

    def in_the_way(k: int) -> bool:
        setup = data.setup_time[lots["product"][k], lots["product"][firm[0]]]
        return bool(end_of(k) + setup > lots["release"][firm[0]] + ON_TIME)

    for k in np.flatnonzero(lots["firm"] == 0).tolist():
        while firm and (firm[0] < k or in_the_way(k)):
            order.append(firm.pop(0))
            before, free = lots["product"][order[-1]], end_of(order[-1])
        order.append(k)
        before, free = lots["product"][k], end_of(k)
    return lots[order + firm]


def bridged(data: SearchData, on_line: int, lots: Records) -> Records:
    """With the smallest lots of other products between any two that may not follow each other.

    A bridge's quantity comes off its product's next lots, where they can spare it.
    """
    while True:
        before = np.concatenate([[on_line], lots["product"]])[:-1]
        broken = np.flatnonzero(data.setup_price[before, lots["product"]] >= NEVER)
        if not len(broken):
            return lots
        k = broken[0]
        way = _cheapest_way(data, before[k], lots["product"][k])
        bridge = np.zeros(len(way), LOT)
        bridge["product"], bridge["beat"] = way, lots["beat"][k]
        bridge["quantity"] = data.products["smallest"][way]
        lots = np.concatenate([lots[:k], bridge, lots[k:]])
        later = lots[k + len(way) :]
        for product, quantity in zip(way, bridge["quantity"], strict=True):
            able = (later["product"] == product) & (later["quantity"] >= 2 * quantity)
            later["quantity"][np.flatnonzero(able & (later["firm"] == 0))[:1]] -= quantity


def _cheapest_way(data: SearchData, start: int, goal: int) -> list[int]:
    """The products between the two, by Dijkstra's algorithm."""
    products = data.products
    toll = products["smallest"] / products["top_rate"] / data.run_length
    toll += _UNORDERED * (products["to_order"] + (products["held_until"] > 0))
    queue: list[tuple[float, int, list[int]]] = [(0.0, start, [])]
    seen = set()
    while queue:
        price, place, way = heapq.heappop(queue)
        if place == goal:
            return way[:-1]
        if place not in seen:
            seen.add(place)
            for other in np.flatnonzero(data.setup_price[place] < NEVER).tolist():
                step = data.setup_price[place, other] + toll[other]
                heapq.heappush(queue, (price + step, other, [*way, other]))
    raise NoPlanError(
        "The forbidden changeovers leave no way round the wheel. Allow more, and make a new wheel."
    )
