"""Where a product can sit in a cycle of 2^depth periods, and what a choice of slots costs.

A slot is a level and a first period. Slots form a binary tree: slot 0 is every period, and the
children of a slot take its periods turn about. Periods are stored in bit-reversed order, which
puts each slot's periods side by side.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule

_PRICES = 16


def _reverse_bits(value: int, width: int) -> int:
    return int(f"{value:0{width}b}"[::-1], 2)


class Tree:
    def __init__(self, depth: int) -> None:
        self.depth, self.periods = depth, 2**depth
        levels = np.arange(depth + 1)
        self.multipliers = 2.0**levels
        self.level = np.repeat(levels, 2**levels)
        self.size = len(self.level)
        # By level and period: the slot that holds that period.
        column = levels[:, None]
        self.holder = 2**column - 1 + (np.arange(self.periods) >> (depth - column))
        self.member = np.zeros((self.size, self.periods), dtype=bool)
        self.member[self.holder, np.arange(self.periods)] = True
        # Where each slot begins in a flattened array of levels by periods.
        self.begins = self.level * self.periods + self.member.argmax(axis=1)

    def first_periods(self, slots: Array) -> Array:
        pairs = zip(slots.tolist(), self.level[slots].tolist(), strict=True)
        return np.array([_reverse_bits(slot + 1 - 2**level, level) for slot, level in pairs])

    def fullest(self, used: Array) -> Array:
        """For each row and slot: the largest of the values in the slot's periods."""
        by_level = [used]
        for _ in range(self.depth):
            by_level.append(np.maximum(by_level[-1][:, ::2], by_level[-1][:, 1::2]))
        return np.hstack(by_level[::-1])

    def gather(self, how: np.ufunc, slots: Array, values: Array) -> Array:
        """For each row and period: the sum or the largest of its products' values."""
        totals = np.zeros(len(slots) * self.size)
        how.at(totals, (slots + self.size * np.arange(len(slots))[:, None]).ravel(), values.ravel())
        return how.reduce(totals.reshape(len(slots), -1).take(self.holder, axis=1), axis=1)


def slots_of(schedule: Schedule) -> Array:
    assert schedule.levels is not None and schedule.period is not None
    first = schedule.first_runs
    periods = (schedule.start + schedule.duration / 2)[first] // schedule.period
    pairs = zip(periods.astype(int).tolist(), schedule.levels.tolist(), strict=True)
    return np.array([2**level - 1 + _reverse_bits(period, level) for period, level in pairs])


def run_counts(tree: Tree, slots: Array) -> Array:
    levels = tree.level[slots]
    return (2 ** (levels.max(axis=-1, keepdims=True) - levels)).sum(axis=-1)


def worth(problem: Problem, multipliers: Array) -> Array:
    """What a product saves per time unit, for each unit of idle time in all periods: k·d·h/2."""
    return multipliers * (problem.weight * (problem.limits.room > 0) / 2)


def idle_prices(values: Array, count: int) -> Array:
    """Prices for idle time: the products' own worth, or a spread of it, and nothing."""
    ranked = -np.sort(-values, axis=1)
    picks = np.unique(np.linspace(0, values.shape[1] - 1, count).astype(int))
    return np.column_stack([ranked[:, picks], np.zeros(len(values))])


class Periods:
    """The period-by-period totals of many rows of slots, as functions of the period length."""

    def __init__(self, problem: Problem, tree: Tree, slots: Array) -> None:
        k = tree.multipliers[tree.level[slots]]
        self.setup_cost, self.slope = (1 / k) @ problem.setup_cost, k @ problem.slope
        self.free = 1 - tree.gather(np.add, slots, k * problem.load)
        self.setups = tree.gather(np.add, slots, np.broadcast_to(problem.setup_time, k.shape))
        self.low, self.high = problem.limits.period_range(k)
        # A period saves the least, over these prices, of price·idle + rent·B. That is the dual
        # of giving its idle time to the highest k·d·h first, each up to its minimum speed.
        self.price = self.rent = np.zeros((len(slots), 1, 1))
        if problem.speed_limited:
            values = worth(problem, k)
            self.price = idle_prices(values, _PRICES)[:, :, None]
            above = np.maximum(values[:, None] - self.price, 0) * (k * problem.limits.room)[:, None]
            self.rent = above @ tree.member[slots]
        elif problem.slows:
            self.price = tree.gather(np.maximum, slots, worth(problem, k))[:, None]

    def idle(self, period: Array) -> Array:
        return self.free * period[..., None] - self.setups

    def _savings(self, period: Array) -> Array:
        idle = np.maximum(self.idle(period), 0)[..., None, :]
        return self.price * idle + self.rent * period[..., None, None]

    def cost(self, period: Array) -> Array:
        """`period` has one length for each row, or several trials of them."""
        saving = self._savings(period).min(axis=-2).mean(axis=-1)
        return self.setup_cost / period + self.slope * period - saving

    def _stationary(self, period: Array) -> Array:
        """The best period if each period's last idle time kept going to the same product."""
        gain = self.price * self.free[:, None] + self.rent
        if gain.shape[1] > 1:
            gain = np.take_along_axis(gain, self._savings(period).argmin(axis=1)[:, None], axis=1)
        slope = np.maximum(self.slope - gain[:, 0].mean(axis=1), 1e-9 * self.slope)
        return np.sqrt(self.setup_cost / slope)

    def best(self) -> "Priced":
        """The best period of each row, and its cost: infinite where the slots do not fit."""
        low = np.maximum(self.low, (self.setups / np.maximum(self.free, 1e-12)).max(axis=1))
        fits = (self.free.min(axis=1) > 1e-12) & (low <= self.high * (1 + ROUNDING))

        def allowed(period: Array) -> Array:
            return np.minimum(np.maximum(period, low), self.high)

        period = allowed(np.sqrt(self.setup_cost / self.slope))
        period = allowed(self._stationary(period))
        cost = self.cost(period)
        if self.price.shape[1] > 1:
            other = allowed(self._stationary(period))
            for trial in (other, np.sqrt(period * other)):
                trial_cost = self.cost(trial)
                period, cost = np.where(trial_cost < cost, trial, period), np.fmin(cost, trial_cost)
        return Priced(np.where(fits, cost, np.inf), period)


class Priced(NamedTuple):
    cost: Array
    period: Array
