"""What provably leaves a policy no plan. Each is said without a search, and suggests no value."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from elsp.model.line import Line, is_overloaded, named
from elsp.model.policies import POLICY_SPECS, Policy
from elsp.model.units import listing, number
from elsp.planning.conflicts import crowding, pairs, pins, run_rules
from elsp.planning.conflicts.naming import names, rounded
from elsp.solvers import part_weeks
from elsp.solvers.arrays import ROUNDING
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

_HEAVIEST = 3  # products that are named for an overloaded line
_CLASHES_IN_FULL = 3  # products whose own limits clash; more share one sentence


def overload_message(line: Line) -> str:
    """Say that demand needs more time than the line has, and which products take most."""
    units = line.units
    heaviest = sorted(line.products, key=lambda product: -product.load)[:_HEAVIEST]
    shares = [
        f"{named(p)} ({rounded(units.share, p.load) if units.hours_per_week else f'{p.load:.0%}'})"
        for p in heaviest
    ]
    over = rounded(units.share, max(line.load - 1, 0))
    excess = f", {over} more than it has," if units.hours_per_week else ""
    return (
        f"The line is overloaded: demand takes {number(100 * line.load)}% of its time{excess} "
        f"before any changeover. The largest shares go to {listing(shares)}. Check the units of "
        "demand and rate; if they are right, add working time or move demand to another line."
    )


def obstacles(line: Line, problem: Problem, policy: Policy, monitor: Monitor) -> list[str]:
    """The reasons why this policy provably has no plan. Empty if none is known."""
    if hopeless := beyond_limits(line, part_weeks.as_searched(problem), policy, monitor):
        return hopeless
    # Any one run may be the one that follows a clean, so no more than that is certain of its setup.
    problem = replace(problem, setups=problem.setups.after_clean or problem.setups)
    said = list(_of_limits(line, problem, policy))
    return said or list(filter(None, [crowding.obstacle(line, problem, policy)]))


def beyond_limits(line: Line, problem: Problem, policy: Policy, monitor: Monitor) -> list[str]:
    """The obstacles that no easing of a limit removes."""
    if is_overloaded(line):
        return [overload_message(line)]
    said = run_rules.never_sold(line) or pairs.dead_ends(line, problem)
    return said or pairs.free_round(problem, policy, monitor)


def _of_limits(line: Line, problem: Problem, policy: Policy) -> Iterator[str]:
    clashes = list(_clashes(line, problem))
    yield from clashes
    if problem.usable <= ROUNDING:
        yield (
            f"No plan fits: the maximum load is {number(100 * problem.limits.max_load)}%, and "
            f"demand alone takes {number(100 * line.load)}% of the line's time."
        )
    elif not clashes:
        needed = (problem.setup_time / problem.limits.longest).sum()
        if needed > problem.usable * (1 + ROUNDING):
            yield (
                f"No plan fits: to keep the maximum covers, changeovers need "
                f"{rounded(line.units.share, needed)}, and only "
                f"{rounded(line.units.share, problem.usable)} is left."
            )
    if POLICY_SPECS[policy].has_periods:
        yield from pins.obstacles(line, problem, policy)


def _clashes(line: Line, problem: Problem) -> Iterator[str]:
    """Products whose smallest lot and safety stock outlast their own maximum cover."""
    units, limits = line.units, problem.limits
    clash = (limits.longest <= 0) | (limits.shortest > limits.longest * (1 + ROUNDING))
    if clash.sum() > _CLASHES_IN_FULL:
        yield (
            f"No plan fits {listing(names(line, clash), _CLASHES_IN_FULL)}: their smallest lots "
            "and safety stock would last longer than their maximum cover."
        )
        return
    for product in (line.products[place] for place in np.flatnonzero(clash)):
        lot = product.smallest_lot
        stock = {"smallest lot": lot, "safety stock": line.safety_stock_for(product, lot)}
        parts = [f"{kind} ({units.quantity_text(size)})" for kind, size in stock.items() if size]
        yield (
            f"No plan fits {named(product)}: its {listing(parts)} would last "
            f"{rounded(units.cover, sum(stock.values()) / product.demand)}, which is more than "
            f"its {run_rules.cover_text(line, product)}."
        )
