"""A rough wheel to draft from, for a line that has none. It takes no search."""

import math

import numpy as np

from elsp.model.line import Line
from elsp.model.plan import Cost, Plan, Run
from elsp.solvers.arrays import Array

# A fuller line is drafted as if it had this load, so that its cycle is long but has an end.
_MOST_LOAD = 0.92
_SHORTEST_WEEKS, _LONGEST_WEEKS = 0.5, 8.0


def stand_in_wheel(line: Line, times: Array, prices: Array) -> Plan:
    """A common cycle in which each product is followed by the cheapest of those that are left.

    It gives only an order and a rhythm. It has no cost, keeps no limit, and is shown to nobody.
    """
    order, left = [0], np.ones(len(line.products), bool)
    for _ in line.products[1:]:
        left[order[-1]] = False
        choices = np.flatnonzero(left)
        order.append(
            int(choices[np.lexsort((times[order[-1], choices], prices[order[-1], choices]))[0]])
        )
    setups, costs = (
        np.nan_to_num(m[np.roll(order, 1), order], posinf=0.0) for m in (times, prices)
    )
    share = min(1.0, _MOST_LOAD / (line.load or 1.0))
    holding = sum(product.holding_cost * product.demand for product in line.products)
    cycle = max(
        math.sqrt(2 * costs.sum() / (holding or 1.0)), setups.sum() / (1 - share * line.load)
    )
    week = line.units.hours_per_week or 1.0
    cycle = min(max(cycle, _SHORTEST_WEEKS * week), _LONGEST_WEEKS * week)
    lots = [share * line.products[place].demand * cycle for place in order]
    lengths = [lot / line.products[k].production_rate for lot, k in zip(lots, order, strict=True)]
    # The idle time is spread evenly, and changeovers that do not fit are shortened alike.
    setups = (
        setups + (cycle - sum(lengths) - setups.sum()) * (setups + 1e-9) / (setups + 1e-9).sum()
    )
    runs, clock = [], 0.0
    for place, setup, lot, length in zip(order, setups.tolist(), lots, lengths, strict=True):
        product, start = line.products[place], clock + setup
        runs.append(Run(product.name, clock, start, start + length, product.production_rate, lot))
        clock = start + length
    return Plan(line, "common-cycle", "full", cycle, tuple(runs), (), Cost(0.0, 0.0), 0.0)
