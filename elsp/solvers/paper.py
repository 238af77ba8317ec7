"""The equations of Chang, Chen and Wong (2015), DOI 10.5281/zenodo.1107159, by their numbers.

    d  demand         a  setup cost     k  multiplier       ρ = d/p, the load
    p  top rate       s  setup time     B  basic period     d·h, the weight
    h  holding cost   I  idle time      v  level (k = 2^v)  K  the periods in a cycle

Each function takes numbers, or arrays element by element. Where an equation sums over products,
it takes the sums, so that a whole population is priced in one call. docs/method.md lists where
the paper's print is wrong; these are the corrected forms.
"""

from typing import Any

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import Array


def lot_cost_rate(setup_cost: Any, weight: Any, cover: Any, running_share: Any) -> Any:
    """Eq. 1 and 4: a/(kB) + kB·d·h·(1 − d/r)/2, for a lot of cover kB that is made at rate r.

    `running_share` is d/r.
    """
    return cost_rate(setup_cost, costs.holding_slope(weight, running_share), cover)


def product_cost(lot_cost_rates: Array) -> Any:
    """Eq. 2: the mean of eq. 1 over a product's K/k lots, along the last axis."""
    return np.mean(lot_cost_rates, axis=-1)


def cost_rate(setup_cost: Any, slope: Any, period: Any) -> Any:
    """Eq. 3 at top speed: Σ(a/k)/B + B·Σ k·d·h·(1 − ρ)/2, from those two sums."""
    return setup_cost / period + slope * period


def shortest_period(setup_time: Any, free: Any) -> Any:
    """Eq. 5, Σ(s + ρ·k·B) ≤ B, solved for B: Σs/(1 − Σρk). `free` is 1 − Σρk."""
    return setup_time / free


def idle_time(setup_time: Any, free: Any, period: Any) -> Any:
    """Eq. 7: I = B − Σ(s + ρ·k·B), that of period 1, which the paper takes for every period."""
    return period * free - setup_time


def slowed_rate(lot: Any, top_rate: Any, idle: Any) -> Any:
    """Eq. 6 and 9: the rate d·k·B/(ρ·k·B + I), at which the lot d·k·B takes up the idle time."""
    return lot / (lot / top_rate + idle)


def top_level(multipliers: Array, load: Any, share: Any = 1.0) -> Any:
    """Eq. 10 and 11, with B unbounded: the largest v with ρ·k < 1, or < `share` of a period.

    `multipliers` lists the k of each v.
    """
    return multipliers.searchsorted(share / load) - 1


def bit_count(top: int) -> int:
    """The fewest bits u with 2^u > v_max."""
    return top.bit_length()


def decoded_level(value: Any, top: Any, bits: Any) -> Any:
    """Eq. 12: a gene's bits are v in binary. A value over v_max has its bits complemented."""
    return np.where(value > top, value ^ (2**bits - 1), value)


def economic_period(setup_cost: Any, slope: Any) -> Any:
    """Eq. 13: B = √(2·Σ(a/k) / Σ d·h·k·(1 − ρ)), from the two sums of `cost_rate`."""
    return np.sqrt(setup_cost / slope)


def slowing_priority(weight: Array, slowable: Array) -> Array:
    """Step 4: the products that may be slowed, the highest d·h first; on a tie, as in the table."""
    order = np.argsort(-weight, kind="stable")
    return order[slowable[order]]
