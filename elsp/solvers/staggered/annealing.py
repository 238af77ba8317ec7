"""Many annealing chains side by side, each moving one product at a time to any slot.

A chain may overfill a period at a fine. The fine rises while the chain is overfull and falls
while it fits, so the chain walks along the edge of what fits, where the cheap plans are.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from elsp.solvers.problem import Array, Problem
from elsp.solvers.staggered.slots import Periods, Tree, idle_prices, worth

_PERIOD_STEPS = np.exp([0, -0.1, -0.03, -0.008, 0.008, 0.03, 0.1])
_PRICES = 6


def anneal(
    problem: Problem, tree: Tree, slots: Array, period: Array, sweeps: int, rng: Generator
) -> Iterator[tuple[Array, Array]]:
    """After each sweep over the products: every chain's slots, and their true cost."""
    slots, count = slots.copy(), len(slots)
    totals = Periods(problem, tree, slots)
    scale = np.median(totals.setup_cost / period + totals.slope * period)
    fine = scale / problem.spare * np.exp(rng.uniform(-1, 1.5, count))
    heat = scale / problem.size * np.exp(rng.uniform(-1, 1, count)) * min(1, 10 / problem.size)
    best, best_slots, best_period = np.full(count, np.inf), slots.copy(), period.copy()
    for sweep, cooling in enumerate(np.geomspace(0.06, 0.003, sweeps)):
        _sweep(problem, tree, slots, period, fine, heat * cooling, rng)
        totals = Periods(problem, tree, slots)
        cost, true_period = totals.best()
        yield slots, cost
        better = cost < best
        best[better], best_slots[better] = cost[better], slots[better]
        best_period[better] = true_period[better]
        period = _next_period(problem, totals, period, fine)
        overfull = totals.idle(period).min(axis=1) < 0
        fine = (fine * np.where(overfull, 1.25, 0.8)).clip(scale / 10, scale * 1e4 / problem.spare)
        if (sweep + 1) % max(4, sweeps // 10) == 0:
            order = best.argsort(kind="stable")
            losers, winners = order[count - count // 4 :], order[: count // 4]
            losers, winners = (rows[np.isfinite(best[winners])] for rows in (losers, winners))
            slots[losers], period[losers] = best_slots[winners], best_period[winners]
            best[losers] = np.inf


def _next_period(problem: Problem, totals: Periods, period: Array, fine: Array) -> Array:
    if problem.period:
        return period
    trials = np.minimum(np.maximum(np.outer(_PERIOD_STEPS, period), totals.low), totals.high)
    fined = [
        totals.cost(trial) + fine * np.maximum(-totals.idle(trial), 0).mean(axis=1) / trial
        for trial in trials
    ]
    return trials[np.argmin(fined, axis=0), np.arange(len(period))]


def _sweep(
    problem: Problem,
    tree: Tree,
    slots: Array,
    period: Array,
    fine: Array,
    heat: Array,
    rng: Generator,
) -> None:
    """Lift each product out, and drop it into a slot drawn by its cost (a heat bath)."""
    rows, levels = np.arange(len(slots)), tree.level[slots]
    covers = period[:, None, None] * tree.multipliers[:, None]  # chain, level, product
    shares = (problem.setup_time + problem.load * covers) / period[:, None, None]
    own = problem.setup_cost / covers + problem.slope * covers
    own += heat[:, None, None] * np.log(tree.multipliers)[:, None]  # higher levels have more slots
    if problem.lot_limited:
        misfit = problem.lot_misfit(covers)
        own += fine[:, None, None] * (misfit + (misfit > 0) * (1 if problem.period else 0.002))
    idle = 1 - tree.gather(np.add, slots, np.take_along_axis(shares, levels[:, None], 1)[:, 0])
    savings = _Savings(problem, tree, slots, covers) if problem.slows else None
    fine = fine[:, None, None]
    for product in rng.permutation(problem.size):
        share, slot = shares[:, :, product], slots[:, product]
        idle += tree.member[slot] * share[rows, tree.level[slot], None]
        without, within = idle[:, None], idle[:, None] - share[:, :, None]
        change = fine * (np.minimum(without, 0) - np.minimum(within, 0))
        if savings:
            savings.lift(product, slot)
            change -= savings.change(product, np.maximum(without, 0), np.maximum(within, 0))
        energy = np.add.reduceat(change.reshape(len(rows), -1), tree.begins, axis=1) / tree.periods
        energy += own[:, :, product].take(tree.level, axis=1)
        energy += heat[:, None] * np.log(rng.standard_exponential(energy.shape, np.float32) + 1e-30)
        slot = slots[:, product] = energy.argmin(axis=1)
        idle -= tree.member[slot] * share[rows, tree.level[slot], None]
        if savings:
            savings.drop(product, slot)


class _Savings:
    """What slowing saves in each period of each chain, kept up to date as products move."""

    def __init__(self, problem: Problem, tree: Tree, slots: Array, covers: Array) -> None:
        self.tree, self.rows = tree, np.arange(len(slots))
        self.worth = worth(problem, covers)
        levels = tree.level[slots][:, None]
        now = np.take_along_axis(self.worth, levels, 1)[:, 0]
        # Only the leading products can be the best in a period, and the rest need no tracking.
        leaders = np.argsort(-now.mean(axis=0), kind="stable")[:48]
        self.place = {product: place for place, product in enumerate(leaders.tolist())}
        self.present = tree.member[slots[:, leaders].T] * now.T[leaders, :, None]
        self.top = self.present.max(axis=0)
        self.limited = problem.speed_limited
        if self.limited:
            self.price = idle_prices(now, _PRICES).T[:, :, None, None]
            room = tree.multipliers[:, None] * problem.stretch
            self.rents = np.maximum(self.worth - self.price, 0) * room
            rents = np.take_along_axis(self.rents, levels[None], 2)
            self.rent = rents @ tree.member[slots]

    def lift(self, product: int, slot: Array) -> None:
        if product in self.place:
            self.present[self.place[product]] = 0
            self.top = self.present.max(axis=0)
        if self.limited:
            self.rent -= self._rent_in(product, slot)

    def drop(self, product: int, slot: Array) -> None:
        if product in self.place:
            value = self.worth[self.rows, self.tree.level[slot], product, None]
            self.present[self.place[product]] = self.tree.member[slot] * value
            self.top = np.maximum(self.top, self.present[self.place[product]])
        if self.limited:
            self.rent += self._rent_in(product, slot)

    def _rent_in(self, product: int, slot: Array) -> Array:
        rent = self.rents[:, self.rows, self.tree.level[slot], product]
        return (rent[:, :, None] * self.tree.member[slot])[:, :, None]

    def change(self, product: int, without: Array, within: Array) -> Array:
        """By chain, level and period: how much more is saved with the product in it."""
        top = self.top[:, None]
        before = top * without
        after = np.maximum(top, self.worth[:, :, product, None]) * within
        if self.limited:
            rent = self.rent + self.rents[..., product, None]
            before = np.minimum(before, (self.price * without + self.rent).min(axis=0))
            after = np.minimum(after, (self.price * within + rent).min(axis=0))
        return after - before
