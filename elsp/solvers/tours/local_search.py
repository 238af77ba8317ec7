"""Iterated local search: kick the tour, mend it, and keep it unless it is longer."""

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.tours.tour import length

NO_GAIN = 1e-11  # of the largest allowed weight; less than this is rounding
_BREADTH = 8  # new successors that are tried for a product
_ASK_EVERY = 50  # kicks between asking whether to stop
_LIGHT_CUTS = 0.3  # the share of a kick's cuts that fall anywhere, and not on heavy pairs


def improve(weights: Array, order: Array, kicks: int, monitor: Monitor) -> Array:
    """Shorten a tour by iterated local search.

    The weights are finite, and 0 or more. The dice are fixed, so a seed changes no tour.
    """
    rng = np.random.default_rng(0)
    order = descend(weights, order, order.tolist())
    shortest = length(weights, order)
    for number in range(kicks if len(order) >= 4 else 0):
        if shortest <= NO_GAIN or (number % _ASK_EVERY == 0 and monitor.still_busy()):
            break
        tried = descend(weights, *kicked(weights, order, rng))
        if (tried_length := length(weights, tried)) <= shortest + NO_GAIN:
            order, shortest = tried, tried_length
    return order


def kicked(weights: Array, order: Array, rng: Generator) -> tuple[Array, list[int]]:
    """Stretches A B C D become A D C B. Also the products that have a new successor.

    Heavy pairs are cut most, so that families move as wholes.
    """
    into = weights[np.roll(order, 1), order]
    chances = (1 - _LIGHT_CUTS) * into / into.sum() + _LIGHT_CUTS / len(order)
    cuts = np.sort(rng.choice(len(order), 4, replace=False, p=chances))
    head, b, c, d, tail = np.split(order, cuts)
    return np.concatenate([head, d, c, b, tail]), order[cuts - 1].tolist()


def descend(weights: Array, order: Array, unsettled: Iterable[int]) -> Array:
    """Look for a better successor of each unsettled product. A move unsettles those it touches."""
    waiting = dict.fromkeys(unsettled)
    while waiting:
        after = int((order == waiting.popitem()[0]).argmax()) + 1
        path = np.concatenate([order[after:], order[:after]])
        if move := best_move(weights, path):
            order, touched = move
            waiting.update(dict.fromkeys(touched))
    return order


def best_move(weights: Array, path: Array) -> tuple[Array, list[int]] | None:
    """Give the last product of `path` a lighter successor, if some move gains by that.

    Either path[:b+1] is reversed, or it trades places with path[b+1:c+1].
    """
    first, last, tails, heads = path[0], path[-1], path[:-1], path[1:]
    saved = weights[last, first] - weights[last, heads]
    hopeful = np.flatnonzero(saved > NO_GAIN)
    if not len(hopeful):
        return None
    along = weights[tails, heads]  # (products − 1,): from each place to the next

    opened = saved[hopeful] + along[hopeful]
    chosen = np.argsort(-opened, kind="stable")[:_BREADTH]
    ends = hopeful[chosen, None]
    trades = opened[chosen, None] - weights[tails[ends], heads] + (along - weights[tails, first])
    trades[np.arange(len(tails)) <= ends] = 0  # (tried b, every c)
    row, c = divmod(int(trades.argmax()), len(tails))
    if trades[row, c] > NO_GAIN:
        b = ends[row, 0]
        traded = np.concatenate([path[b + 1 : c + 1], path[: b + 1], path[c + 1 :]])
        return traded, path[[b, c, -1]].tolist()

    turned = (along - weights[heads, tails]).cumsum()
    reversals = saved[:-1] + turned[:-1] + along[1:] - weights[first, heads[1:]]
    if len(reversals) and reversals.max() > NO_GAIN * len(path):
        b = int(reversals.argmax()) + 1
        return np.concatenate([path[b::-1], path[b + 1 :]]), path[[0, b, -1]].tolist()
    return None
