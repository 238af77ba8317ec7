"""Beam search for slots that fill the periods evenly.

On a nearly full line the periods must balance to a fraction of a percent. No single move keeps
them so, and annealing seldom gets from one good packing to another. A beam builds many packings
side by side instead, longest runs first.
"""

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.bounds import Relaxation
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.slots import Tree


def beam(
    problem: Problem, tree: Tree, relaxed: Relaxation, period: float, width: int, balance: float
) -> Array:
    """Rows of slots that fit this period, if any. `balance` weighs evenness against cost."""
    covers = period * tree.multipliers[:, None]  # level, product
    shares = (problem.setup_time + problem.load * covers) / period
    allowed = (shares <= 1) & (problem.limits.misfit(covers) == 0)
    if not allowed.any(axis=0).all():
        return np.zeros((0, problem.size), dtype=int)
    # Price line time just high enough that the products' favourite levels fit on average.
    for time_price in (relaxed.price + relaxed.bound / 100) * np.geomspace(0.5, 50, 25):
        costs = (problem.setup_cost + time_price * problem.setup_time) / covers
        costs = np.where(allowed, costs + problem.slope * covers, np.inf)
        if problem.setup_time @ 0.5 ** costs.argmin(axis=0) < 0.95 * problem.spare * period:
            break
    regret = costs - costs.min(axis=0)
    typical = shares[costs.argmin(axis=0), np.arange(problem.size)]
    order = np.argsort(-typical, kind="stable")
    least = np.where(np.isfinite(costs), shares / tree.multipliers[:, None], np.inf).min(axis=0)
    # After each product: the share that the rest need at least, and how much they can even out.
    needed = least.sum() - least[order].cumsum()
    leeway = np.sqrt((typical**2).sum() * (1 + ROUNDING) - (typical[order] ** 2).cumsum())
    price = balance * (time_price + relaxed.bound / 4)
    worthwhile = np.isfinite(regret) & (regret <= np.sort(regret, axis=0)[min(3, tree.depth)])

    used, spent = np.zeros((1, tree.periods)), np.zeros(1)
    chosen = np.zeros((1, 0), dtype=np.int16)
    for step, product in enumerate(order):
        options = np.flatnonzero(worthwhile[tree.level, product])
        share, part = shares[tree.level[options], product], 0.5 ** tree.level[options]
        mean = used.mean(axis=1)[:, None] + share * part
        overlap = used @ tree.member[options].T / tree.periods
        variance = (used**2).mean(axis=1)[:, None] + 2 * share * overlap + share**2 * part - mean**2
        cost = spent[:, None] + regret[tree.level[options], product]
        score = cost + price * variance / (leeway[step] + problem.spare)
        fits = (tree.fullest(used)[:, options] + share <= 1 + ROUNDING) & (mean + needed[step] <= 1)
        row, pick = np.nonzero(fits)
        if not len(row):
            return np.zeros((0, problem.size), dtype=int)
        # Mirror images of a packing have the same score, and one of them is enough.
        keep = np.unique((score[row, pick] / relaxed.bound).round(12), return_index=True)[1][:width]
        row, pick = row[keep], pick[keep]
        used = used[row] + tree.member[options[pick]] * share[pick, None]
        spent, chosen = cost[row, pick], np.column_stack([chosen[row], options[pick]])
    return chosen[:, order.argsort()].astype(int)
