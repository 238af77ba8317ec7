"""Each product on its own best cycle, and the collisions that follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from elsp.model.line import Line, Product
from elsp.model.plan import Cost, Run
from elsp.simulation import StockCurve, stock_curve
from elsp.solvers import costs, paper


def cost_at(product: Product, cycle: float) -> Cost:
    """What a product costs on this cycle at top speed (eq. 1). 1 at top speed."""
    return Cost(product.setup_cost / cycle, _slope(product) * cycle)


def best_cycle(product: Product) -> float:
    """Eq. 13 for one product: the economic lot's cycle, at which the two costs are equal."""
    return float(paper.economic_period(product.setup_cost, _slope(product)))


def _slope(product: Product) -> float:
    return costs.holding_slope(product.demand * product.holding_cost, product.load)


def repeated_runs(product: Product, cycle: float, first_setup: float, horizon: float) -> list[Run]:
    """A product's runs up to the horizon, one in each cycle."""
    runs = []
    for turn in range(math.ceil((horizon - first_setup) / cycle)):
        setup = first_setup + turn * cycle
        start, lot = setup + product.setup_time, product.demand * cycle
        runs.append(
            Run(
                product.name,
                setup,
                start,
                start + product.load * cycle,
                product.production_rate,
                lot,
            )
        )
    return runs


def sawtooth(product: Product, cycle: float, horizon: float) -> StockCurve:
    """A product's stock over time, on a cycle of its own."""
    runs = repeated_runs(product, cycle, 0, horizon)
    return stock_curve(product, runs, product.demand * product.setup_time, len(runs) * cycle)


@dataclass(frozen=True)
class Collision:
    """A time at which two products both need the line."""

    start: float
    end: float
    products: tuple[str, str]


def independent_runs(line: Line, names: Sequence[str], horizon: float) -> list[Run]:
    """The runs that result if each product keeps its own best cycle.

    The first runs follow one another with no clash. Then each product keeps its own cycle.
    """
    runs: list[Run] = []
    free_from = 0.0
    for product in line.products:
        if product.name in names:
            own = repeated_runs(product, best_cycle(product), free_from, horizon)
            runs, free_from = runs + own, own[0].end
    return sorted(runs, key=lambda run: run.setup_start)


def collisions(runs: Sequence[Run], horizon: float) -> list[Collision]:
    """Find where runs, given in time order, overlap.

    Each is cut off at the horizon, and the earliest comes first.
    """
    found = [
        Collision(
            later.setup_start, min(first.end, later.end, horizon), (first.product, later.product)
        )
        for first, later in combinations(runs, 2)
        if later.setup_start < min(first.end, horizon) - 1e-9
    ]
    return sorted(found, key=lambda clash: clash.start)
