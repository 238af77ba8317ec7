"""The safety stock that a service level needs, on top of what whole lots leave over.

Lots in whole multiples of Q leave between 0 and Q over, evenly, and that protects against demand as
safety stock does. With a spread σ of demand between two turns, a safety stock s, and the normal
loss function G, the chance of running out before the next turn is

    (σ/Q) · [G(s/σ) − G((s + Q)/σ)]

That takes demand to be normal. It cannot be negative, so its good weeks stray further than its bad
ones, and a buffer as lean as that one runs out too often. `for_skew` makes up for it.
"""

from functools import lru_cache
from statistics import NormalDist

# Of what skew adds, at least this share is held. Scheduling again each Monday makes up the rest.
_LEAST_SKEW_HELD = 0.25
_LEAST_USED = 1e-3  # of the turns, so that the chance stays clear of 1
_NORMAL = NormalDist()
_MOST_STEPS, _CLOSE = 50, 1e-13  # Newton's method takes about seven to get this close
_TINY_MULTIPLE = 1e-4  # of the spread: below it the formula's difference is mostly rounding


def _loss(z: float) -> float:
    return _NORMAL.pdf(z) - z * (1 - _NORMAL.cdf(z))


@lru_cache(maxsize=20_000)
def safety_stock(level: float, spread: float, multiple: float = 0.0) -> float:
    """The least that lasts until the next turn with the chance `level`. It is never below 0."""
    if multiple <= _TINY_MULTIPLE * spread or not spread:
        return max(0.0, _NORMAL.inv_cdf(level) * spread - multiple / 2 * bool(spread))
    z, width = 0.0, multiple / spread
    # From 0 up the chance of running out falls ever more slowly, so no step overshoots.
    for _ in range(_MOST_STEPS):
        excess = _loss(z) - _loss(z + width) - (1 - level) * width
        step = max(0.0, excess / (_NORMAL.cdf(-z) - _NORMAL.cdf(-z - width)))
        z += step
        if step < _CLOSE:
            break
    return z * spread


def level_by_turn(level: float, used: float) -> float:
    """The chance of lasting to the next turn, for a `level` of lasting to the next run.

    Only the share `used` of the turns have a run, and a stock-out always ends in one of those.
    """
    return 1 - (1 - level) * max(used, _LEAST_USED)


def for_skew(level: float, variance_over_mean: float) -> float:
    """What a gamma's quantile adds to the normal one, by the first term of Cornish and Fisher.

    Demand's variance and its mean both grow in step with the time, so it is the same at any cover.
    """
    return max(0.0, _NORMAL.inv_cdf(level) ** 2 - 1) / 3 * variance_over_mean


def skew_held(variance_over_mean: float, weekly_demand: float | None) -> float:
    """The share of `for_skew` that a wheel holds as safety stock.

    Erratic demand can empty the buffer within one week, before any schedule can answer. So the
    share is the square of a week's spread over its mean, and is whole once the two are equal.
    """
    erratic = variance_over_mean / weekly_demand if weekly_demand else 0.0
    return min(1.0, max(_LEAST_SKEW_HELD, erratic))
