"""Many annealing chains side by side, each moving one product at a time to any slot.

A chain may overfill a period at a fine. In each round the fine starts low, so that long runs can
pass each other, and rises until the periods fit. Then the chain goes back to the best slots that
it, or a leading chain, has seen.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.slots import Periods, Tree, idle_prices, worth

_PERIOD_STEPS = np.exp([0, -0.1, -0.03, -0.008, 0.008, 0.03, 0.1])
_PRICES = 6
SWEEPS_PER_ROUND = 12


def anneal(
    problem: Problem, tree: Tree, slots: Array, period: Array, rounds: int, rng: Generator
) -> Iterator[tuple[Array, Array]]:
    """After each sweep over the products: every chain's slots, and their true cost."""
    slots, count = slots.copy(), len(slots)
    totals, time_price = Periods(problem, tree, slots), relax(problem).price
    scale = np.median(totals.setup_cost / period + totals.slope * period)
    best, best_slots, best_period = np.full(count, np.inf), slots.copy(), period.copy()
    for _ in range(rounds):
        heat = (
            scale / problem.size * min(1, 10 / problem.size) * np.exp(rng.uniform(-5, -2.5, count))
        )
        first_fine = scale * np.exp(rng.uniform(-2, 2, count))
        last_fine = np.maximum(scale * 30, 4 * time_price)
        for progress in np.linspace(0, 1, SWEEPS_PER_ROUND):
            fine = first_fine * (last_fine / first_fine) ** progress
            charge = _Charge(fine, np.maximum(time_price - fine / 2, 0))
            _sweep(problem, tree, slots, period, charge, heat * 0.2**progress, rng)
            totals = Periods(problem, tree, slots)
            cost, true_period = totals.best()
            yield slots, cost
            better = cost < best
            best[better], best_slots[better] = cost[better], slots[better]
            best_period[better] = true_period[better]
            period = _next_period(problem, totals, period, charge)
        leaders = best.argsort(kind="stable")[: max(1, count // 4)]
        source = np.where(rng.random(count) < 0.3, rng.choice(leaders, count), np.arange(count))
        fitted = np.isfinite(best[source])
        slots[fitted], period[fitted] = best_slots[source[fitted]], best_period[source[fitted]]
        if not problem.limits.period:
            period = np.minimum(
                period * np.exp(rng.normal(-0.05, 0.2, count)), problem.limits.longest.min()
            )


class _Charge(NamedTuple):
    """By chain: the fine on overfilling, and the price of line time while that fine is low."""

    fine: Array
    price: Array


def _next_period(problem: Problem, totals: Periods, period: Array, charge: _Charge) -> Array:
    if problem.limits.period:
        return period
    trials = np.minimum(np.maximum(np.outer(_PERIOD_STEPS, period), totals.low), totals.high)
    over = -totals.idle(trials) / trials[..., None]
    fines = charge.fine * np.maximum(over, 0).mean(axis=-1) + charge.price * over.mean(axis=-1)
    return trials[(totals.cost(trials) + fines).argmin(axis=0), np.arange(len(period))]


def _sweep(
    problem: Problem,
    tree: Tree,
    slots: Array,
    period: Array,
    charge: _Charge,
    heat: Array,
    rng: Generator,
) -> None:
    """Lift each product out, and drop it into a slot drawn by its cost (a heat bath)."""
    rows, levels = np.arange(len(slots)), tree.level[slots]
    covers = period[:, None, None] * tree.multipliers[:, None]  # chain, level, product
    shares = (problem.setup_time + problem.load * covers) / period[:, None, None]
    fine, price = charge.fine[:, None, None], charge.price[:, None, None]
    own = (problem.setup_cost + price * problem.setup_time) / covers + problem.slope * covers
    own += heat[:, None, None] * np.log(tree.multipliers)[:, None]  # higher levels have more slots
    if problem.limits.on_lots:
        misfit = problem.limits.misfit(covers)
        own += fine * (misfit + (misfit > 0) * (1 if problem.limits.period else 0.002))
    idle = 1 - tree.gather(np.add, slots, np.take_along_axis(shares, levels[:, None], 1)[:, 0])
    savings = _Savings(problem, tree, slots, covers) if problem.slows else None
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
            room = tree.multipliers[:, None] * problem.limits.room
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
