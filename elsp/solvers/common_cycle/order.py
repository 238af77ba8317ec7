"""The best order of a common cycle.

The cycle's cost never falls as a round of changeovers gets dearer or longer. So a tour that is both
cheapest and quickest is the best, and otherwise the best lies on the trade-off between the two.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers import tours
from elsp.solvers.arrays import Array
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.monitor import Monitor
from elsp.solvers.tours import graphs

_BLENDS = 4  # tours of cost plus a price on time, each halving the stretch of the trade-off left
_BLENDS_IF_LARGE = 2
_LARGE = 60  # products, past which a tour takes long enough to be sparing with them
_CAPPED_TOURS = 8  # integer programmes with a cap on time, before the proof is given up
_MOST_NODES_TO_CAP = 12  # products that are not twins; past this those programmes take seconds
_SAME = 1e-7  # costs or times this close, as a share, count as equal in a proof
_HALVINGS = 40


class Round(NamedTuple):
    """One tour. `total` is the cost of the common cycle that it gives, or infinite if none fits."""

    total: float
    time: float
    cost: float
    order: Array


def best_order(lengths: Lengths, monitor: Monitor) -> tuple[Round | None, bool]:
    """The best round, and whether that is proven. If none fits, the quickest that was found."""
    setups = lengths.problem.setups.for_tours
    if not setups.depend_on_order:
        return priced(lengths, np.arange(lengths.problem.size)), True
    quickest = tours.shortest(setups.time, monitor)
    if quickest.order is None:
        return None, quickest.proven
    cheapest = tours.shortest(setups.cost, monitor)
    quick = _toured(lengths, quickest.order)
    cheap = quick if cheapest.order is None else _toured(lengths, cheapest.order)
    best, proven = _better(quick, cheap), quickest.proven and cheapest.proven
    if lengths.best(cheap.cost, quick.time).cost >= best.total * (1 - _SAME):
        return best, proven
    best = _blended(lengths, quick, cheap, monitor)
    if proven and len(graphs.twins(setups.time, setups.cost)) <= _MOST_NODES_TO_CAP:
        return _capped(lengths, best, quick.time, cheap, monitor)
    return best, False


def priced(lengths: Lengths, order: Array) -> Round:
    """The round that this order gives, with its time and cost."""
    setups = lengths.problem.setups
    cost, time = float(setups.costs_along(order).sum()), float(setups.times_along(order).sum())
    return Round(lengths.best(cost, time).cost, time, cost, order)


def _toured(lengths: Lengths, tour: Array) -> Round:
    return priced(lengths, lengths.problem.setups.order_of(tour))


def _better(*rounds: Round) -> Round:
    return min(rounds, key=lambda found: found[:3])


def _blended(lengths: Lengths, quick: Round, cheap: Round, monitor: Monitor) -> Round:
    """Between two tours, look for a third at the price of time that makes the two equal.

    The stretch that could hold the cheapest cycle is looked at first.
    """
    setups, best = lengths.problem.setups.for_tours, _better(quick, cheap)
    stretches = [(quick, cheap)]

    def hope(stretch: tuple[Round, Round]) -> float:
        return lengths.best(stretch[1].cost, stretch[0].time).cost

    for _ in range(_BLENDS if lengths.problem.size <= _LARGE else _BLENDS_IF_LARGE):
        stretches = sorted((s for s in stretches if hope(s) < best.total * (1 - _SAME)), key=hope)
        if not stretches or monitor.stopped:
            break
        quick, cheap = stretches.pop(0)
        if not (quick.time < cheap.time and cheap.cost < quick.cost):
            continue
        price = (quick.cost - cheap.cost) / (cheap.time - quick.time)
        order = tours.shortest(setups.cost + price * setups.time, monitor).order
        if order is not None:
            between = _toured(lengths, order)
            best = _better(best, between)
            if quick.time * (1 + _SAME) < between.time < cheap.time * (1 - _SAME):
                stretches += [(quick, between), (between, cheap)]
    return best


def _capped(
    lengths: Lengths, best: Round, least_time: float, cheap: Round, monitor: Monitor
) -> tuple[Round, bool]:
    """No tour that is left costs less than `cheap`, so one that beats `best` must be quicker.

    Find the cheapest that is quick enough, and repeat until even the quickest could not win.
    """
    setups = lengths.problem.setups.for_tours
    for _ in range(_CAPPED_TOURS):
        to_beat = best.total * (1 - _SAME)
        if lengths.best(cheap.cost, least_time).cost >= to_beat:
            return best, True
        wins, loses = least_time, cheap.time
        for _ in range(_HALVINGS):
            middle = (wins + loses) / 2
            wins, loses = (
                (middle, loses)
                if lengths.best(cheap.cost, middle).cost < to_beat
                else (wins, middle)
            )
        found = tours.shortest_within(setups.cost, setups.time, loses * (1 - _SAME), monitor)
        if found.order is None:
            return best, found.proven
        cheap = _toured(lengths, found.order)
        best = _better(best, cheap)
    return best, False
