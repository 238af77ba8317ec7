"""First guesses: each product's own best cycle, rounded to a multiple of some period."""

import math

import numpy as np
from numpy.random import Generator

from elsp.solvers.arrays import Array
from elsp.solvers.bounds.plain import own_cycles
from elsp.solvers.limits import cover_misfit
from elsp.solvers.problem import Problem

# The bound's price of line time is varied by these factors: slowing and clashes make time dearer.
_PRICE_RANGE = (0.7, 1.6)
# Periods are tried from below the shortest own cycle to above the longest run, by these factors.
_BELOW_CYCLE, _BELOW_RUN, _ABOVE = 0.7, 0.15, 3.0
_TYPICAL_MULTIPLIER = 8  # the median product is made at least this often
_LEAST_RANGE = 4.0  # the longest period tried over the shortest
_UNEVEN = 1.6  # time lost to uneven periods lengthens the best one by up to this factor
# A multiplier is judged by the log of its distance from the own cycle, plus these for faults.
_OVERLONG, _OUT_OF_LIMITS = 50, 100


def guess_multipliers(problem: Problem, count: int, rng: Generator) -> tuple[Array, Array]:
    """Guess multipliers from each product's own best cycle.

    Gives (count, products) multipliers, and the (count,) periods that they were rounded for.
    """
    limits = problem.limits
    cycles = np.array([own_cycles(problem, factor) for factor in rng.uniform(*_PRICE_RANGE, count)])
    periods = np.full(count, limits.period) if limits.period else _periods(problem, cycles, rng)
    return rounded(problem, limits.multipliers, cycles, periods), periods


def rounded(problem: Problem, choices: Array, cycles: Array, periods: Array) -> Array:
    """(rows, products): of these multipliers, the nearest to each cycle that keeps the limits."""
    limits, k = problem.limits, choices[:, None]
    covers = periods[:, None, None] * k  # (rows, choices, products), by broadcasting
    length = problem.setup_time + problem.load * covers
    overlong = (length > limits.max_load * periods[:, None, None]) & (k > 1)
    misfit = cover_misfit(covers, limits.shortest, limits.longest_at(k))
    regret = np.abs(np.log(covers / cycles[:, None]))
    regret += _OVERLONG * overlong + _OUT_OF_LIMITS * (misfit > 0) + misfit
    return choices[regret.argmin(axis=1)].clip(limits.lowest_multiplier, limits.highest_multiplier)


def period_range(problem: Problem) -> tuple[float, float]:
    """Where the best period is likely to lie, even if the periods cannot be filled evenly."""
    low, high = _period_ends(problem, own_cycles(problem)[None])
    return float(low[0]), float(high[0] * _UNEVEN)


def _period_ends(problem: Problem, cycles: Array) -> tuple[Array, Array]:
    shortest = cycles.min(axis=1)
    longest_run = (problem.setup_time + problem.load * cycles).max(axis=1)
    low = np.maximum(_BELOW_CYCLE * shortest, _BELOW_RUN * longest_run)
    low = np.maximum(low, np.median(cycles, axis=1) / _TYPICAL_MULTIPLIER)
    low = np.maximum(low, np.quantile(cycles, 0.9, axis=1) / problem.limits.multipliers[-1])
    return low, np.maximum(_ABOVE * np.maximum(shortest, longest_run), _LEAST_RANGE * low)


def _periods(problem: Problem, cycles: Array, rng: Generator) -> Array:
    """One for each row of cycles, spread evenly on a log scale."""
    (low, high), count = _period_ends(problem, cycles), len(cycles)
    periods = low * (high / low) ** ((np.arange(count) + rng.random()) / count)
    # A period beyond the tightest cover cannot work. Those at which a cover is just met may.
    roomiest = problem.limits.longest.min()
    just_met = roomiest * np.where(rng.random(count) < 0.5, 1, rng.uniform(0.5, 1, count))
    return np.where(periods > roomiest, just_met, periods)


def drawn(rng: Generator, ends: tuple[float, float]) -> float:
    """A number between these ends, evenly on a log scale."""
    return math.exp(rng.uniform(*np.log(ends)))
