"""The cost of a timed sequence per time unit, with fines on its limits, and its gradient.

Any slack of 0 or more gives a plan that runs. Only the limits on lots need a fine.
"""

import math
from typing import NamedTuple

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined


class Strictness(NamedTuple):
    """`stiffness` sets the fines, as a share of the typical cost `scale`, and sharpens corners.

    Limits on covers are drawn in by `margin`, as a share.
    """

    stiffness: float
    scale: float
    margin: float


@inlined
def excess(figures: Figures, product: int, cover: float, margin: float) -> tuple[float, float]:
    """How far a cover is above its range (below 0: under it), and the limit that it breaks."""
    low, high = figures.products[product].shortest, figures.products[product].longest
    inset = min(margin, max(high / low - 1, 0.0) / 4) if margin else 0.0
    if cover < low * (1 + inset) and low:
        return cover - low * (1 + inset), low
    if cover > high * (1 - inset):
        return cover - high * (1 - inset), high
    return 0.0, 1.0


@inlined
def _slowing(
    figures: Figures, runs: Array, allowed: float, stiffness: float
) -> tuple[float, float]:
    """What slowing saves in a cycle, and the worth of more `allowed` time for it.

    The corner where a run meets its minimum speed is rounded off. Where the maximum load allows
    less slowing than there is slack for, all runs give up the same share.
    """
    kept, price, saved = 1.0, 0.0, 0.0
    for final in range(0 if figures.max_load < 1 else 1, 2):
        saved = added = 0.0
        for run in runs:
            product = figures.products[run.product]
            gain = costs.slowing_gain(product.weight, run.cover, figures.running_cost)
            room = product.room * run.cover
            if gain <= 0 or room <= 0:
                continue
            extra, width, over = run.slack, room * (2 / stiffness), 0.0
            if extra > room - width / 2 and product.room < figures.spare:
                over = min((extra - room) / width + 0.5, 1.0)
                extra = min(extra - over**2 * width / 2, room)
            saved, added = saved + gain * extra, added + extra
            if final:
                net = kept * (gain - price)
                run.by_cover -= kept * product.weight / 2 * extra + net * product.room * over
                run.gradient -= net * (1 - over)
        if not final and added > allowed:
            kept, price = allowed / added, saved / added
    return kept * saved, price


@inlined
def _safety(figures: Figures, runs: Array, tally: Array, cycle: float, power: int) -> float:
    """Safety stock per time unit. A power mean stands in for each product's longest cover."""
    for each in tally:
        each.longest = each.sum = 0
    for run in runs:
        tally[run.product].longest = max(tally[run.product].longest, run.cover)
    for run in runs:
        tally[run.product].sum += (run.cover / tally[run.product].longest) ** power
    cost = 0.0
    for place in range(len(tally)):
        product, each = figures.products[place], tally[place]
        cover = each.longest * (each.sum / each.count) ** (1 / power)
        own = costs.safety_cost(product.safety_floor, product.safety_factor, cover)
        cost += own
        each.sum = cycle * own / (2 * each.sum * each.longest) if own > product.safety_floor else 0
    for run in runs:
        each = tally[run.product]
        run.by_cover += each.sum * (run.cover / each.longest) ** (power - 1)
    return cost


@inlined
def score(
    figures: Figures,
    runs: Array,
    tally: Array,
    cycle: float,
    setups: tuple[float, float],
    strictness: Strictness,
) -> tuple[float, float]:
    """The score, and its slope by the cycle. `setups` is the changeovers' cost and time.

    Sets `by_cover`, and in `gradient` what the slack does directly to the cost of a cycle.
    """
    total, fine, by_cycle = setups[0], 0.0, 0.0
    rate = strictness.stiffness * strictness.scale / len(runs)
    for run in runs:
        product = figures.products[run.product]
        total += costs.stock_cost(product.weight, run.cover, run.load * run.cover)
        run.by_cover, run.gradient = 2 * product.slope * run.cover, 0.0
        if product.shortest or product.longest < math.inf:
            over, limit = excess(figures, run.product, run.cover + run.push, strictness.margin)
            fine += rate * (over / limit) ** 2
            run.by_cover += cycle * 2 * rate * over / limit**2
    if figures.slows:
        usable = figures.spare - 1 + figures.max_load
        allowed = max(usable * cycle - setups[1], 0.0)
        saved, price = _slowing(figures, runs, allowed, strictness.stiffness / 4)
        total, by_cycle = total - saved, -price * usable / cycle
    safety = figures.safety_floor
    if figures.sized_safety:
        safety = _safety(figures, runs, tally, cycle, int(min(strictness.stiffness, 1000)))
    return total / cycle + safety + fine, by_cycle - total / cycle**2
