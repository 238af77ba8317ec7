"""Which lots the paper's rule slows: in each period, that of the first choice that is made in it.

`ranked` is (rows, products): multipliers, with the products in order of priority.
"""

import math
from functools import lru_cache

import numpy as np

from elsp.solvers.arrays import Array

_KEPT = 100_000  # sets of multipliers; a search meets the same few again and again


def slowed_shares(ranked: Array, nested: bool) -> Array:
    """The share of each product's lots that fall in a period with no earlier choice in it.

    `nested` says that each allowed multiplier divides the next, as powers of two do. Then only
    the least of the earlier multipliers matters.
    """
    shares = np.zeros(ranked.shape)
    shares[:, 0] = 1
    if nested:
        least = np.minimum.accumulate(ranked, axis=1)
        shares[:, 1:] = 1 - least[:, 1:] / least[:, :-1]
        return shares
    rows = np.flatnonzero(ranked[:, 0] > 1)
    for row, multipliers in zip(rows, ranked[rows].astype(int).tolist(), strict=True):
        earlier: frozenset[int] = frozenset()
        for place, multiplier in enumerate(multipliers):
            shares[row, place], earlier = _join(earlier, multiplier)
            if multiplier == 1:
                break
    return shares


@lru_cache(maxsize=_KEPT)
def _join(earlier: frozenset[int], multiplier: int) -> tuple[float, frozenset[int]]:
    """The share of a product's lots that miss the earlier ones, and the set with it added."""
    share = _missed(_among_turns(earlier, multiplier))
    if not share:
        return share, earlier
    return share, frozenset(k for k in earlier if k % multiplier) | {multiplier}


def _among_turns(multipliers: frozenset[int], every: int) -> frozenset[int]:
    """How often each product is made, if only every so-manyth period is counted."""
    return frozenset(k // math.gcd(k, every) for k in multipliers)


@lru_cache(maxsize=_KEPT)
def _missed(multipliers: frozenset[int]) -> float:
    """The share of all periods in which none of these products is made."""
    if not multipliers or 1 in multipliers:
        return float(not multipliers)
    largest = max(multipliers)
    rest = multipliers - {largest}
    return _missed(rest) - _missed(_among_turns(rest, largest)) / largest
