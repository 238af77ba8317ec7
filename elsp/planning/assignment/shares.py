"""Sharing the plant's warehouse and stock value between its machines.

Each machine is planned under several shares, and the cheapest set of wheels that fits together is
taken. The machines' cycles drift past each other, so their peaks of pallets are added up.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from elsp.model.plan import Plan
from elsp.model.plant_plan import plant_cost
from elsp.planning.assignment.site import Site, with_stock_limits
from elsp.planning.assignment.wheels import Wheels, WheelTask
from elsp.solvers.arrays import Array

# Multiples of an even cut. A later row is tried only if no set of wheels fits so far.
# No wheel can keep the last one, so it gives each machine's least stock.
_CUTS = ((1.1, 1.0, 0.9), (0.8, 0.65, 0.5), (0.001,))
_MOST_SETS = 400  # partial sets of wheels that are carried on to the next machine
Plans = dict[str, Plan]


def stock_of(plans: Iterable[Plan]) -> Array:
    """Peak pallets and mean stock value together, with 0 for one that is not known."""
    return np.sum([(p.peak_pallets or 0.0, p.mean_stock_value or 0.0) for p in plans], axis=0)


def limits_of(site: Site) -> Array:
    """The plant's limits on pallets and on stock value, infinite where it has none."""
    return np.array([site.max_pallets or np.inf, site.max_stock_value or np.inf])


def within_limits(wheels: Wheels, free: Mapping[str, Plan]) -> Plans | None:
    """Wheels for the same products that keep the plant's limits together. None if none is found."""
    limits, used = limits_of(wheels.site), stock_of(free.values())
    if (used <= limits).all():
        return dict(free)
    even = np.divide(limits, used, out=np.full(2, np.inf), where=used > limits)
    for cuts in _CUTS:
        wheels.require(
            _task(name, plan, _cut(plan, even * cut), limits)
            for cut in cuts
            for name, plan in free.items()
        )
        if chosen := _cheapest_set(choices(wheels, free), limits):
            spare = limits - stock_of(chosen.values())  # any one machine may do better with it
            wheels.seek(_task(n, p, stock_of([p]) + spare, limits) for n, p in chosen.items())
            return _cheapest_set(choices(wheels, free), limits)
    return None


def _cut(plan: Plan, factors: Array) -> Array:
    """Its stock times the factors. An infinite factor is for a limit that needs no cut."""
    return np.where(np.isfinite(factors), stock_of([plan]), 1.0) * factors


def _task(name: str, plan: Plan, share: Array, limits: Array) -> WheelTask:
    most = (float(each) if np.isfinite(each) else None for each in np.minimum(share, limits))
    return WheelTask(name, frozenset(plan.line.names), *most)


def choices(wheels: Wheels, free: Mapping[str, Plan]) -> dict[str, list[Plan]]:
    """By machine: every wheel that has been found for its products, under any share."""
    wanted = {(name, frozenset(plan.line.names)) for name, plan in free.items()}
    found: dict[str, list[Plan]] = {name: [] for name in free}
    for task in sorted(wheels.found, key=lambda t: (t.max_pallets or 0, t.max_stock_value or 0)):
        if task[:2] in wanted and (plan := wheels.found[task]):
            found[task.machine].append(plan)
    return found


def _cheapest_set(options: Mapping[str, Sequence[Plan]], limits: Array) -> Plans | None:
    """A multiple-choice knapsack, by carrying along the partial sets that no other beats."""
    limited = np.isfinite(limits)
    figures, picks = np.zeros((1, 3)), np.zeros((1, 0), dtype=int)
    for plans in options.values():
        own = np.array([(plant_cost([plan]), *stock_of([plan]) * limited) for plan in plans])
        earlier, added = np.divmod(np.arange(len(figures) * len(own)), len(own))
        figures, picks = figures[earlier] + own[added], np.column_stack([picks[earlier], added])
        kept = _unbeaten(figures, limits)
        if not len(kept):
            return None
        figures, picks = figures[kept], picks[kept]
    return {name: plans[at] for (name, plans), at in zip(options.items(), picks[0], strict=True)}


def _unbeaten(figures: Array, limits: Array) -> Array:
    """The rows that fit and that no cheaper row matches in stock, the cheapest first."""
    kept: list[int] = []
    for row in np.argsort(figures[:, 0], kind="stable"):
        stock = figures[row, 1:]
        if (stock <= limits).all() and not (figures[kept, 1:] <= stock).all(axis=1).any():
            kept.append(row)
    evenly = np.unique(np.linspace(0, len(kept) - 1, min(len(kept), _MOST_SETS)).round())
    return np.array(kept, dtype=int)[evenly.astype(int)]


def with_shares(site: Site, plans: Mapping[str, Plan]) -> Plans:
    """Each wheel with its machine's share as its limit. What is spare is shared in proportion."""
    limits, used = limits_of(site), stock_of(plans.values())
    shared = {}
    for name, plan in plans.items():
        pallets, value = (
            float(max(own, np.floor(own * limit / total))) if np.isfinite(limit) else None
            for own, limit, total in zip(stock_of([plan]), limits, used, strict=True)
        )
        shared[name] = replace(plan, line=with_stock_limits(plan.line, pallets, value))
    return shared
