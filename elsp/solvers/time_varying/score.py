"""The cost of a timed sequence per time unit, with fines on its limits, and its gradient.

Any slack of 0 or more gives a plan that runs. Only the limits on lots and on stock need a fine.
"""

import math
from typing import NamedTuple

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined
from elsp.solvers.time_varying.sequence import second_speed_saving
from elsp.solvers.time_varying.stock_fines import pallet_fine, value_fine

_HIGHEST_POWER = 1_000  # of the mean that stands in for a product's longest cover


class Strictness(NamedTuple):
    """How hard the limits are enforced.

    `stiffness` sets the fines, as a share of the typical cost `scale`, and sharpens corners.

    Limits on covers are drawn in by `margin`, as a share. A fine lets stock go a little past the
    point where it begins, so it begins at a share of each limit: `value_aim` and `pallet_aim`.
    """

    stiffness: float
    scale: float
    margin: float
    value_aim: float = 1.0
    pallet_aim: float = 1.0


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
def _slow_down(
    figures: Figures, runs: Array, allowed: float, stiffness: float
) -> tuple[float, float]:
    """Set `extra`, `gain` and `capped`. Returns what slowing saves in a cycle, and `kept`.

    The corner where a run meets its minimum speed is rounded off. Where the maximum load leaves
    less time `allowed` for slowing than there is slack, each run has the share `kept` of its own.
    """
    saved = added = 0.0
    for run in runs:
        product = figures.products[run.product]
        run.gain = costs.slowing_gain(product.weight, run.cover, figures.running_cost)
        room = product.room * run.cover * (run.gain > 0)
        if figures.two_speeds:
            price = figures.running_cost
            room = costs.two_speed_extra(product.weight, run.cover, product.room, price)
        if room <= 0:
            run.extra, run.capped = 0.0, -1.0
            continue
        run.extra, run.capped, width = run.slack, 0.0, room * (2 / stiffness)
        if run.extra > room - width / 2 and (figures.two_speeds or product.room < figures.spare):
            run.capped = min((run.extra - room) / width + 0.5, 1.0)
            run.extra = min(run.extra - run.capped**2 * width / 2, room)
        saved, added = saved + run.gain * run.extra, added + run.extra
    if figures.max_load == 1 or added <= allowed:
        return saved, 1.0
    for run in runs:
        run.extra *= allowed / added
    return saved * allowed / added, allowed / added


@inlined
def _second_speed(figures: Figures, runs: Array) -> float:
    """What a second speed saves in a cycle beyond one. It adds to `gain` and `by_cover`."""
    saved = 0.0
    for run in runs:
        product = figures.products[run.product]
        saved += second_speed_saving(run, product.weight, product.room)
    return saved


@inlined
def _slowing_gradient(figures: Figures, runs: Array, kept: float) -> float:
    """Add slowing's part of the gradient. Returns the worth of more time allowed for it."""
    price = 0.0
    if kept < 1:
        gained = added = 0.0
        for run in runs:
            time = run.extra if kept else run.slack * (run.capped >= 0)
            gained, added = gained + run.gain * time, added + time
        price = gained / added
    for run in runs:
        if run.capped >= 0:
            product, net = figures.products[run.product], kept * (run.gain - price)
            run.by_cover -= product.weight / 2 * run.extra + net * product.room * run.capped
            run.gradient -= net * (1 - run.capped)
    return price


@inlined
def _tally_covers(runs: Array, tally: Array, power: int) -> None:
    """Set each product's `cover`: a power mean, which is a smooth stand-in for its longest."""
    for each in tally:
        each.longest = each.sum = 0
    for run in runs:
        tally[run.product].longest = max(tally[run.product].longest, run.cover)
    for run in runs:
        tally[run.product].sum += (run.cover / tally[run.product].longest) ** power
    for each in tally:
        each.cover = each.longest * (each.sum / each.count) ** (1 / power)


@inlined
def _safety(
    figures: Figures,
    runs: Array,
    tally: Array,
    cycle: float,
    power: int,
    stock_prices: tuple[float, float],
) -> float:
    """The cost of safety stock per time unit. Its gradient counts the fines on stock too."""
    cost = 0.0
    for place in range(len(tally)):
        product, each = figures.products[place], tally[place]
        own = costs.safety_cost(product.safety_floor, product.safety_factor, each.cover)
        cost += own
        fined = stock_prices[0] * product.value_factor + stock_prices[1] * product.pallet_factor
        paid = own + fined * math.sqrt(each.cover) if own > product.safety_floor else 0.0
        each.by_longest = cycle * paid / (2 * each.sum * each.longest)
    for run in runs:
        each = tally[run.product]
        run.by_cover += each.by_longest * (run.cover / each.longest) ** (power - 1)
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
    stock_rate = strictness.stiffness * strictness.scale
    rate = stock_rate / len(runs)
    for run in runs:
        product = figures.products[run.product]
        total += costs.stock_cost(product.weight, run.cover, run.load * run.cover)
        run.by_cover, run.gradient = 2 * product.slope * run.cover, 0.0
        if product.shortest or product.longest < math.inf:
            over, limit = excess(figures, run.product, run.cover + run.push, strictness.margin)
            fine += rate * (over / limit) ** 2
            run.by_cover += cycle * 2 * rate * over / limit**2

    usable, kept = figures.spare - 1 + figures.max_load, 1.0
    power = int(min(strictness.stiffness, _HIGHEST_POWER))
    if figures.slows:
        allowed = max(usable * cycle - setups[1], 0.0)
        saved, kept = _slow_down(figures, runs, allowed, strictness.stiffness / 4)
        total -= saved + (_second_speed(figures, runs) if figures.two_speeds else 0.0)
    if figures.sized_safety:
        _tally_covers(runs, tally, power)

    value_price = pallet_price = 0.0
    if figures.max_value < math.inf:
        fined, value_price, by_cycle = value_fine(
            figures, runs, tally, cycle, stock_rate, strictness.value_aim
        )
        fine += fined
    if figures.max_pallets < math.inf:
        fined, pallet_price = pallet_fine(
            figures, runs, tally, cycle, stock_rate, strictness.pallet_aim
        )
        fine += fined

    if figures.slows:
        by_cycle -= _slowing_gradient(figures, runs, kept) * usable / cycle
    safety = figures.safety_floor
    if figures.sized_safety:
        safety = _safety(figures, runs, tally, cycle, power, (value_price, pallet_price))
    return total / cycle + safety + fine, by_cycle - total / cycle**2
