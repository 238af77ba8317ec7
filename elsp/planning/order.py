"""What the order of the products is worth, where a changeover depends on the product before."""

import math
from dataclasses import dataclass

import numpy as np

from elsp.model.line import Line, is_overloaded
from elsp.model.policies import Rates
from elsp.model.search import Options
from elsp.model.turns import starts_clean
from elsp.solvers import tours
from elsp.solvers.changeovers import Setups
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.common_cycle.order import Round, best_order, priced
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem


def _quickest_round(setups: Setups) -> float:
    """The changeover time of making everything once. Infinite if no allowed order is found."""
    if not setups.depend_on_order:
        return float(setups.time.sum())
    setups = setups.for_tours
    order = tours.shortest(setups.time, Monitor()).order
    return math.inf if order is None else tours.length(setups.time, order)


def quickest_cycle(line: Line) -> float:
    """Every part every interval (EPEI), in the quickest order found and with the whole line.

    Infinite if the line is overloaded, or if no order is found that avoids the forbidden pairs.
    """
    if is_overloaded(line):
        return math.inf
    once = _quickest_round(Setups.of(line))
    if once == math.inf and starts_clean(line, line.units.hours_per_week or 1.0):
        once = _quickest_round(Setups.of(line, clean_periods=True))  # the clean is the way back
    return once / (1 - line.load)


@dataclass(frozen=True)
class OneRound:
    """Making everything once, in this order.

    `time` and `cost` are those of its changeovers, and are infinite if it has a forbidden pair.
    `total` is the cost per time unit of its best common cycle, and is infinite if none fits.
    """

    order: tuple[str, ...]
    time: float
    cost: float
    total: float


def table_and_best_order(
    line: Line, rates: Rates, options: Options | None = None
) -> tuple[OneRound, OneRound]:
    """A common cycle in the table's own order, and in the best order found. Pins are left out."""
    lengths, names = Lengths(Problem.of(line, rates, options)), line.names
    own = priced(lengths, np.arange(len(names)))
    best = best_order(lengths, Monitor())[0] or own

    def named(found: Round) -> OneRound:
        return OneRound(tuple(names[i] for i in found.order), found.time, found.cost, found.total)

    return named(own), named(best)
