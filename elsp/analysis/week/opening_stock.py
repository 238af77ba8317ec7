"""The stock that the wheel as designed needs at its start, against what is on hand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elsp.model.line import Product
from elsp.model.plan import Plan
from elsp.scheduling.designed import DesignedList, origin_of
from elsp.simulation import stock_curves

OnHand = Sequence[float | None]


class Shortfall(NamedTuple):
    """A product whose stock does not last until its first run, which starts at `first_run`.

    At `when` it `runs_out`, or else falls below its safety stock. Both are in line time from the
    start of the list. `missing` is how much more would keep its safety stock whole.
    """

    product: Product
    runs_out: bool
    when: float
    first_run: float
    missing: float


def needed_at(plan: Plan, origins: ArrayLike) -> list[NDArray[np.float64]]:
    """By product, the stock that lasts from these times in the cycle until its next run.

    It includes safety stock. Rounding stock is only what whole lots leave over, so no product is
    short for the lack of it.
    """
    curves = stock_curves(plan)
    return [
        np.interp(np.asarray(origins, float), curves[p.name].times, curves[p.name].stock)
        - p.rounding_stock
        for p in plan.line.products
    ]


def shortfalls(listed: DesignedList, on_hand: OnHand) -> list[Shortfall]:
    """The products that would run out before their first run, the soonest first."""
    plan, found = listed.plan, []
    needs = map(float, needed_at(plan, listed.origin))
    for product, needed, safety, held in zip(
        plan.line.products, needs, plan.safety_stock, on_hand, strict=True
    ):
        if held is None or needed - held <= 1e-9 * (needed + product.demand * plan.cycle_length):
            continue
        runs_out = held < needed - safety
        when = max(0.0, held if runs_out else held - safety) / product.demand
        first_run = (needed - safety) / product.demand
        found.append(Shortfall(product, runs_out, when, first_run, needed - held))
    return sorted(found, key=lambda shortfall: shortfall.when)


def best_first_run(plan: Plan, on_hand: OnHand) -> tuple[int, int]:
    """The run to begin with so that the fewest products fall short, and how many then do."""
    origins = [origin_of(plan, run) for run in range(len(plan.runs))]
    short, margin = np.zeros(len(origins), dtype=int), np.full(len(origins), np.inf)
    for product, needed, held in zip(
        plan.line.products, needed_at(plan, origins), on_hand, strict=True
    ):
        if held is not None:
            spare = (held - needed) / product.demand
            short += spare < -1e-9 * plan.cycle_length
            margin = np.minimum(margin, spare)
    best = int(np.lexsort((-margin, short))[0])
    return best, int(short[best])
