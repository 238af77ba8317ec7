"""What provably leaves a policy no plan. Each is said without a search, and suggests no value."""

from collections.abc import Iterable, Iterator

import numpy as np

from elsp.model.line import Line
from elsp.model.policies import POLICY_NAMES, POLICY_SPECS, Policy
from elsp.model.units import listing, number
from elsp.planning.conflicts import pairs
from elsp.planning.conflicts.naming import labels
from elsp.solvers import paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

_HEAVIEST = 3  # products that are named for an overloaded line
_CLASHES_IN_FULL = 3  # products whose own limits clash; more share one sentence


def is_overloaded(line: Line) -> bool:
    return line.load >= 1 - ROUNDING


def overload_message(line: Line) -> str:
    units = line.units
    heaviest = sorted(line.products, key=lambda product: -product.load)[:_HEAVIEST]
    shares = [
        f"{p.label} ({units.share(p.load) if units.hours_per_week else f'{p.load:.0%}'})"
        for p in heaviest
    ]
    excess = f", {units.share(line.load - 1)} more than it has," if units.hours_per_week else ""
    return (
        f"The line is overloaded: demand takes {number(100 * line.load)}% of its time{excess} "
        f"before any changeover. The largest shares go to {listing(shares)}. Check the units of "
        "demand and rate; if they are right, add working time or move demand to another line."
    )


def obstacles(line: Line, problem: Problem, policy: Policy, monitor: Monitor) -> list[str]:
    return beyond_limits(line, problem, policy, monitor) or list(_of_limits(line, problem, policy))


def beyond_limits(line: Line, problem: Problem, policy: Policy, monitor: Monitor) -> list[str]:
    """Those that no easing of a limit removes."""
    if is_overloaded(line):
        return [overload_message(line)]
    return pairs.dead_ends(line, problem) or pairs.free_round(problem, policy, monitor)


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
                f"{line.units.share(needed)}, and only {line.units.share(problem.usable)} is left."
            )
    if POLICY_SPECS[policy].has_periods:
        yield from _of_pins(line, problem, policy)


def _clashes(line: Line, problem: Problem) -> Iterator[str]:
    """Products whose smallest lot and safety stock outlast their own maximum cover."""
    units, limits = line.units, problem.limits
    clash = (limits.longest <= 0) | (limits.shortest > limits.longest * (1 + ROUNDING))
    if clash.sum() > _CLASHES_IN_FULL:
        yield (
            f"No plan fits {labels(line, clash)}: their minimum lots and safety stock would last "
            "longer than their maximum cover."
        )
        return
    for product in (line.products[place] for place in np.flatnonzero(clash)):
        lot = product.smallest_lot
        stock = {"minimum lot": lot, "safety stock": line.safety_stock_for(product, lot)}
        parts = [f"{name} ({units.amount(size)})" for name, size in stock.items() if size]
        yield (
            f"No plan fits {product.label}: its {listing(parts)} would last "
            f"{units.cover(sum(stock.values()) / product.demand)}, and its maximum cover is "
            f"{units.cover(product.max_cover or 0)}."
        )


def _of_pins(line: Line, problem: Problem, policy: Policy) -> Iterator[str]:
    limits, title = problem.limits, f"'{POLICY_NAMES[policy]}'"
    pinned = np.array([bool(p.multiplier) for p in line.products])
    k = paper.multiplier(limits.lowest_level)
    reasons = [
        (
            limits.lowest_level > limits.max_level,
            f"the largest multiplier allowed is {2**limits.max_level}",
        ),
        (limits.first_period >= k, "the first period must not be past the multiplier"),
        ((k > 1) & (problem.load * k > limits.max_load), "one run would overfill its period"),
    ]
    if policy == "common-cycle":
        reasons.append((k > 1, f"{title} makes every product in every period"))
    if policy == "basic-period":
        reasons.append((limits.first_period > 0, f"{title} makes every product in period 1"))
    if limits.period:
        cover = k * limits.period
        too_small = pinned & (cover < limits.shortest * (1 - ROUNDING))
        too_old = (pinned | (k > 1)) & (cover > limits.longest * (1 + ROUNDING))
        reasons.append((too_small, "with the given period, a lot would be below the minimum"))
        reasons.append((too_old, "with the given period, a lot would outlast the maximum cover"))
    k = np.where(np.any([products for products, _ in reasons], axis=0), 1, k)  # without those pins
    in_period_1 = (
        (limits.highest_level == 0) | (limits.first_period == 0) | (policy == "basic-period")
    )
    if (load := problem.load[in_period_1] @ k[in_period_1]) > limits.max_load:
        taken = f"the runs of period 1 would take {number(100 * load)}% of it"
        reasons.append((in_period_1 & (k > 1), taken))
    yield from _said_once(line, reasons)


def _said_once(line: Line, reasons: Iterable[tuple[Array, str]]) -> Iterator[str]:
    """Each product is named for its first reason only."""
    named = np.zeros(len(line.products), dtype=bool)
    for products, reason in reasons:
        if count := (products & ~named).sum():
            pins = "pin of {} does" if count == 1 else "pins of {} do"
            yield f"The {pins.format(labels(line, products & ~named))} not fit: {reason}."
        named |= products
