"""The rules of a run: cleans, largest lots, start-up loss, release time and remaining life.

This is what each rule means, for a wheel and a dated schedule alike. All times are in the line's
own time unit.
"""

import math

from elsp.model.changeovers import Changeover
from elsp.model.line import Line, Product

_WEEK_HOURS = 7 * 24


def largest_lot(product: Product) -> float:
    """The most that one dated run may make: the maximum lot, in whole multiples."""
    if not product.max_lot:
        return math.inf
    if not (multiple := product.lot_multiple):
        return product.max_lot
    return multiple * math.floor(product.max_lot / multiple * (1 + 1e-9))


def longest_running(line: Line, product: Product) -> float:
    """The most running time between two cleans, once this product has run since the first."""
    return product.clean_after or line.clean_after or math.inf


def selling_life(product: Product) -> float:
    """How long after it is made a unit may still be delivered."""
    return (product.max_cover or math.inf) - (product.remaining_life or 0.0)


def usable_cover(product: Product) -> float:
    """How long released stock may last: from its release until too little of its life is left."""
    return selling_life(product) - (product.release_time or 0.0)


def release_hours(line: Line, product: Product) -> float:
    """The release time by the clock on the wall, where the line's own time is working hours."""
    return round((product.release_time or 0.0) * _WEEK_HOURS / (line.units.hours_per_week or 1), 6)


def start_up(line: Line, product: Product) -> Changeover:
    """What the start-up loss adds to a changeover: its time at top speed, and its unit cost.

    It is lost whenever the product follows another, or a weekly clean. Its time has the price of
    any other hour of a changeover.
    """
    loss = product.startup_loss or 0.0
    time = loss / product.production_rate
    return Changeover(time, loss * (product.unit_cost or 0.0) + line.changeover_hour_cost * time)
