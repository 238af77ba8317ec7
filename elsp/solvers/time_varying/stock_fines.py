"""Fines on the two limits on all stock, and their part of the gradient. `score` calls them.

Each fine is `rate` times the square of the share by which stock is above its aim. Each function
returns the fine, and its price: what one more unit of stock at all times would add to it.
"""

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined
from elsp.solvers.time_varying.sequence import second_speed_saving


@inlined
def value_fine(
    figures: Figures, runs: Array, tally: Array, cycle: float, rate: float, aim: float
) -> tuple[float, float, float]:
    """The fine on the mean stock value. The third result is the fine's slope by the cycle."""
    held = safety = 0.0
    for run in runs:
        product, running = figures.products[run.product], run.load * run.cover
        weight, room = product.value_weight, product.room
        if figures.two_speeds:
            held += costs.two_speed_stock_cost(weight, run.cover, running, run.extra, room)
        else:
            held += costs.stock_cost(weight, run.cover, running + run.extra)
    for place in range(len(tally)):
        product = figures.products[place]
        safety += costs.safety_cost(product.value_floor, product.value_factor, tally[place].cover)
    over = (held / cycle + safety) / figures.max_value - aim
    if over <= 0:
        return 0.0, 0.0, 0.0
    price = 2 * rate * over / figures.max_value
    for run in runs:
        weight = price * figures.products[run.product].value_weight
        run.by_cover += weight * ((1 - run.load) * run.cover - run.extra / 2)
        run.gain += weight * run.cover / 2
        if figures.two_speeds:
            second_speed_saving(run, weight, figures.products[run.product].room)
    return rate * over**2, price, -price * held / cycle**2


@inlined
def pallet_fine(
    figures: Figures, runs: Array, tally: Array, cycle: float, rate: float, aim: float
) -> tuple[float, float]:
    """The fine on the pallets at the end of each run, since the peak is at one of those."""
    sold = supplied = 0.0
    for place in range(len(tally)):
        product = figures.products[place]
        sold += product.pallet_weight
        safety = costs.safety_cost(product.pallet_floor, product.pallet_factor, tally[place].cover)
        supplied += safety
    for number in range(len(runs)):
        if runs[number].previous >= number:  # a first run, which the opening stock must last until
            supplied += figures.products[runs[number].product].pallet_weight * runs[number].start
    fine = price = 0.0
    for run in runs:
        supplied += figures.products[run.product].pallet_weight * run.cover
        pallets = supplied - sold * (run.start + run.load * run.cover + run.extra)
        over = max(pallets / figures.max_pallets - aim, 0.0)
        run.pallet_price = 2 * rate * over / figures.max_pallets
        fine, price = fine + rate * over**2, price + run.pallet_price
    if not fine:
        return 0.0, 0.0
    # Backwards, since a run's cover and slack delay every later start, and its lot stays in stock.
    by_later_starts = by_later_stock = 0.0
    for number in range(len(runs) - 1, -1, -1):
        run = runs[number]
        weight, by_end = figures.products[run.product].pallet_weight, -sold * run.pallet_price
        by_later_stock += run.pallet_price
        run.by_cover += cycle * (weight * by_later_stock + run.load * (by_later_starts + by_end))
        run.gradient += cycle * by_later_starts
        run.gain -= cycle * by_end
        by_later_starts += by_end + (price * weight if run.previous >= number else 0.0)
    return fine, price
