"""The safety stock that a service level needs, on top of what whole lots leave over.

Lots in whole multiples of Q leave between 0 and Q over, evenly, and that protects against demand as
safety stock does. With a spread σ of demand between two turns, a safety stock s, and the normal
loss function G, the chance of running out before the next turn is

    (σ/Q) · [G(s/σ) − G((s + Q)/σ)]
"""

from functools import lru_cache
from statistics import NormalDist

_NORMAL = NormalDist()
_HALVINGS = 44  # which leave the safety stock to about thirteen digits
_TINY_MULTIPLE = 1e-4  # of the spread: below it the formula's difference is mostly rounding


def _loss(z: float) -> float:
    return _NORMAL.pdf(z) - z * (1 - _NORMAL.cdf(z))


@lru_cache(maxsize=20_000)
def safety_stock(level: float, spread: float, multiple: float = 0.0) -> float:
    """The least that lasts until the next turn with the chance `level`. It is never below 0."""
    high = _NORMAL.inv_cdf(level)
    if multiple <= _TINY_MULTIPLE * spread or not spread:
        return max(0.0, high * spread - multiple / 2 * bool(spread))
    low, step = 0.0, multiple / spread

    def runs_out(z: float) -> float:
        return (_loss(z) - _loss(z + step)) / step

    if runs_out(0.0) <= 1 - level:
        return 0.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if runs_out(middle) > 1 - level else (low, middle)
    return high * spread
