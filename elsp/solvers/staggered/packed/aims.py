"""The settings that each beam search is given, and what it then tries for each product."""

from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.limits import ANY_PERIOD, Limits, cover_misfit
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.packed.beam import Steps

_PRICES = np.geomspace(0.5, 100, 48)  # factors on the bound's price of line time
_PRICE_FLOOR = 0.01  # of the bound: time that is free on average is still dear in a full period
_LEAST_LEEWAY = 0.25  # of the usable time: what the last product may leave uneven at little cost
_MOST_PERIODS = 64  # a beam over more periods is slow, and cannot even them all out
# Aims are spread evenly over these ranges on a log scale, and those near another over its figures
# times the second ones. A depth is rounded.
_DEPTHS, _BALANCES, _FILLED = (1.5, 5.2), (0.005, 0.5), (0.6, 1.0)
_NEAR = (0.95, 1.02), (0.8, 1.35), (0.3, 2.5), (0.85, 1.15)
# Steps of these sizes spread points evenly over a cube: the powers of 1/x, where x^5 = x + 1.
_EVEN_STEPS = 1.1673039782614187 ** -np.arange(1.0, 5.0)


class Aim(NamedTuple):
    """The settings of one beam search.

    `depth` is the level of the largest multiplier. `balance` weighs even periods against cost.

    `filled` is the share of the usable time that the setups should take.
    """

    period: float
    depth: int
    balance: float
    filled: float


def anywhere(limits: Limits, number: int, periods: tuple[float, float]) -> Aim:
    """The number-th of a series of aims, with its period in this range."""
    return _aim(limits, number, np.array([periods, _DEPTHS, _BALANCES, _FILLED]))


def near(limits: Limits, number: int, aim: Aim) -> Aim:
    """The number-th of a series of aims that lie close to this one."""
    return _aim(limits, number, np.array(aim)[:, None] * _NEAR)


def _aim(limits: Limits, number: int, ranges: Array) -> Aim:
    (low, high), point = ranges.T, (0.5 + number * _EVEN_STEPS) % 1
    period, depth, balance, filled = (low * (high / low) ** point).tolist()
    period = limits.period or min(period, float(limits.longest.min()))
    deepest = np.count_nonzero(limits.multipliers <= _MOST_PERIODS) - 1
    pinned = limits.multipliers.searchsorted(limits.lowest_multiplier.max())
    return Aim(period, int(max(min(round(depth), deepest), pinned)), balance, filled)


def steps_for(problem: Problem, aim: Aim) -> Steps | None:
    """What a beam search with this aim tries for each product.

    None if some product has no level at this period.
    """
    limits, k = problem.limits, problem.limits.multipliers[: aim.depth + 1, None]
    covers = aim.period * k
    share = (problem.setup_time + problem.load * covers) / aim.period  # (levels, products)
    allowed = (limits.lowest_multiplier <= k) & (k <= limits.highest_multiplier)
    allowed &= share <= limits.max_load
    allowed &= cover_misfit(covers, limits.shortest, limits.longest_at(k)) == 0
    if not allowed.any(axis=0).all():
        return None
    regret, price = _regrets(problem, aim, covers, allowed)
    favourite = regret.argmin(axis=0)
    typical = share[favourite, np.arange(problem.size)]
    order = np.lexsort((-typical, limits.first_period == ANY_PERIOD))

    def of_the_rest(values: Array) -> Array:
        return (values.sum() - values[order].cumsum()).clip(0)

    # How far the products to come could move a period's load, and what they add to every period.
    leeway = np.sqrt(of_the_rest(typical**2 / np.maximum(k[favourite, 0], 2)))
    everywhere = of_the_rest(np.where(allowed[1:].any(axis=0), 0, share[0]))
    weight = aim.balance * price / (leeway + _LEAST_LEEWAY * problem.usable)
    return Steps(order, regret.T[order], share.T[order], weight, limits.max_load - everywhere)


def _regrets(problem: Problem, aim: Aim, covers: Array, allowed: Array) -> tuple[Array, float]:
    """(levels, products): what each level costs above the product's best; and the price of time.

    That price is just high enough for the best levels' setups to fit on average.
    """
    relaxed = relax(problem)
    prices = (relaxed.price + _PRICE_FLOOR * relaxed.bound) * _PRICES
    own = problem.setup_cost / covers + problem.slope * covers + problem.safety_cost(covers)
    own += problem.further_runs_cost(covers)
    setups = problem.setup_time / covers
    costs = np.where(allowed, own + prices[:, None, None] * setups, np.inf)
    taken = setups[costs.argmin(axis=1), np.arange(problem.size)].sum(axis=1)
    pick = min(int((taken > aim.filled * problem.usable).sum()), len(prices) - 1)
    return costs[pick] - costs[pick].min(axis=0), float(prices[pick])
