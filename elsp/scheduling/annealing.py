"""Simulated annealing on some consecutive lots."""

import math

import numpy as np

from elsp.scheduling import moves
from elsp.scheduling.objective import HARM_WEIGHT, evaluate, judge
from elsp.scheduling.search_data import LOT, Records, SearchData, WindowEdges
from elsp.scheduling.timing import ALL, assess, set_times
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined, kernel

# The weight of harm starts this low, so that the search can pass through orders that run short.
_FIRST_WEIGHT = 10.0
_LAST_HEAT = 0.01
# The shares of the steps, added up: relocate, only refit, shift, split. The rest merge.
_RELOCATE, _REFIT, _SHIFT, _SPLIT = 0.45, 0.58, 0.7, 0.85
# After this share of the moves every lot is sized afresh, which takes several times as long.
_REFIT_ALL_SHARE = 0.2
# The last steps only improve the best order that was seen.
_POLISH_SHARE = 0.15
# After a move, so many lots may be taken out of the way of firm ones.
_MOST_REPAIRS = 3


def improved(
    data: SearchData, edges: WindowEdges, lots: Records, steps: int, heat: float
) -> Records:
    """The best order found. `heat` is the first temperature. The same call gives the same order."""
    room = 2 * len(lots) + 8
    orders, harms = np.zeros((4, room), LOT), np.zeros((2, room))
    orders[0, : len(lots)] = lots
    evaluate(data, edges, orders[0, : len(lots)], harms[0])
    return orders[0, : anneal(data, edges, orders, harms, len(lots), steps, heat)].copy()


@inlined
def _copy(source: Records, target: Records, count: int) -> None:
    for k in range(count):
        target[k] = source[k]


@inlined
def _change(
    data: SearchData, edges: WindowEdges, lots: Records, spare: Records, count: int, k: int
) -> int:
    """Make a random move with lot k. Gives the new number of lots, or 0 if it could not be made."""
    if lots[k].firm:  # it cannot change, but the product's next lot may come to its aid
        k = moves.neighbour(lots[:count], k, True)
    if k == moves.NONE:
        return 0
    kind, (first, last) = np.random.random(), (k, k + 1)
    if kind < _RELOCATE:
        first, last = moves.relocate(data, edges, lots[:count], spare, k)
    elif _REFIT <= kind < _SHIFT:
        first, last = moves.shift(data, lots[:count], k)
    elif _SHIFT <= kind < _SPLIT and count < len(lots):
        count += 1
        first, last = moves.split(data, edges, lots[:count], spare, k)
    elif kind >= _SPLIT:
        first, last = moves.merge(lots[:count], spare, k)
        count -= 1
    whole = first < last and np.random.random() < _REFIT_ALL_SHARE
    for touched in range(first, last):
        if not _REFIT <= kind < _SHIFT:
            moves.refit(data, edges, lots[:count], touched)
    if whole:
        moves.refit_all(data, edges, lots[:count])
    for touched in range(first, first + 1 if whole else last):
        assess(data, edges, lots[:count], ALL if whole else lots[touched].product)
    return count if first < last else 0


@inlined
def _time(data: SearchData, edges: WindowEdges, lots: Records, spare: Records) -> None:
    set_times(data, edges, lots)
    for _ in range(_MOST_REPAIRS):
        moved = moves.make_way(data, lots, spare)
        if moved == moves.NONE:
            break
        assess(data, edges, lots, moved)
        set_times(data, edges, lots)


@kernel
def anneal(
    data: SearchData,
    edges: WindowEdges,
    orders: Records,
    all_harms: Array,
    size: int,
    steps: int,
    heat: float,
) -> int:
    """The first of `orders` has `size` assessed lots, and gets the best. Gives their number."""
    np.random.seed(steps)
    best, lots, trial, spare = orders[0], orders[1], orders[2], orders[3]
    harms, trial_harms, best_size = all_harms[0], all_harms[1], size
    hot_steps, least = int(steps * (1 - _POLISH_SHARE)), math.inf
    count, cost, harm, shortages = size, 0.0, 0.0, 0.0
    for step in range(steps):
        from_best = step == 0 or step == hot_steps
        size = best_size if from_best else count
        _copy(best if from_best else lots, trial, size)
        if not from_best:
            size = _change(data, edges, trial, spare, count, moves.culprit(harms, count))
        if not size:
            continue
        _time(data, edges, trial[:size], spare)
        new_cost, new_harm, new_shortages = judge(data, edges, trial[:size], trial_harms)
        value = new_cost + HARM_WEIGHT * (new_harm + new_shortages)
        if value < least - 1e-6:
            least, best_size = value, size
            _copy(trial, best, size)
        progress = min(1.0, step / hot_steps)
        weight = _FIRST_WEIGHT * (HARM_WEIGHT / _FIRST_WEIGHT) ** progress
        worse = new_harm - harm + progress**4.0 * (new_shortages - shortages)
        temperature = heat * (_LAST_HEAT / heat) ** progress if step < hot_steps else 0.0
        allowance = -temperature * math.log(1 - np.random.random())
        if from_best or new_cost - cost + weight * worse <= allowance:
            lots, trial, harms, trial_harms = trial, lots, trial_harms, harms
            count, cost, harm, shortages = size, new_cost, new_harm, new_shortages
    return best_size
