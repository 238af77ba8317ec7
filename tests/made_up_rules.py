"""Random changeovers, costs and limits, laid over the random lines of `helpers`."""

from dataclasses import replace

import numpy as np

from elsp.model.changeovers import Changeovers
from tests.helpers import changed, random_line


def with_changeovers(line, seed, kind="pairs", forbidden=0.0):
    """'pairs' are unrelated times and costs, with no triangle rule; 'families' have three."""
    rng, size = np.random.default_rng(seed), len(line.products)
    time, cost = rng.lognormal(-3, 1, (size, size)), rng.lognormal(3, 1, (size, size))
    if kind == "families":
        family = rng.integers(min(3, size), size=size)
        within = np.where(family == family[:, None], 0.1, 2)
        time, cost = (table[np.ix_(family, family)] * within for table in (time, cost))
    time[rng.random((size, size)) < forbidden] = np.inf
    return replace(line, changeovers=Changeovers(time.tolist(), cost.tolist()))


def with_costs(line, seed):
    """A running cost, a service level beside some own safety stock, and a maximum load."""
    rng = np.random.default_rng(seed)
    weight = max(p.demand * p.holding_cost for p in line.products)
    line = changed(
        line,
        demand_sd=lambda p: p.demand * rng.uniform(0.05, 0.6) if p.name != "P1" else None,
        safety_stock=lambda p: p.demand * rng.uniform(0, 1) if rng.random() < 0.3 else None,
    )
    return replace(
        line,
        running_cost=weight * rng.uniform(0, 1.5) if rng.random() < 0.6 else None,
        service_level=0.95 if rng.random() < 0.6 else None,
        max_load=line.load + (1 - line.load) * rng.uniform(0.3, 1) if rng.random() < 0.5 else None,
    )


def any_line(seed, size, changeovers=None):
    """Over the seeds, every kind of limit comes up, alone and with others."""
    line = random_line(seed, size, (0.15, 0.4, 0.7)[seed % 3], limits=seed % 2)
    line = with_costs(line, seed) if seed % 5 else line
    return with_changeovers(line, seed, changeovers, 0.1 * (seed % 2)) if changeovers else line


def with_stock_figures(line, seed):
    """Pallet sizes and unit costs that do not follow the holding costs, and some lot multiples."""
    rng = np.random.default_rng(seed)
    return changed(
        line,
        pallet_size=lambda p: rng.uniform(1, 5),
        unit_cost=lambda p: p.holding_cost * rng.uniform(20, 80),
        lot_multiple=lambda p: p.demand * 0.05 if rng.random() < 0.5 else None,
    )
