"""Why no plan fits, in the planner's units, and what would make one fit."""

from collections.abc import Iterator

import numpy as np

from elsp.model.errors import NoPlanError
from elsp.model.line import Line
from elsp.model.policies import Policy
from elsp.model.units import listing, number
from elsp.solvers.arrays import ROUNDING
from elsp.solvers.problem import Problem


def is_overloaded(line: Line) -> bool:
    return line.load >= 1 - ROUNDING


def overload_message(line: Line) -> str:
    units = line.units
    heaviest = sorted(line.products, key=lambda product: -product.load)[:3]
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


def require_room(line: Line, problem: Problem) -> None:
    """Refuse what provably no plan of any policy can do."""
    if is_overloaded(line):
        raise NoPlanError(overload_message(line))
    if clashes := list(_product_clashes(line, problem)):
        raise NoPlanError(*clashes)
    needs = problem.setup_time / problem.limits.longest
    if needs.sum() > problem.spare * (1 + ROUNDING):
        worst = [line.products[i].label for i in np.argsort(-needs) if needs[i] > 0]
        raise NoPlanError(
            f"No plan fits: to keep the maximum cover of {listing(worst)}, changeovers need "
            f"{line.units.share(needs.sum())}, and only {line.units.share(problem.spare)} is left.",
            _remedy(line, problem),
        )


def _product_clashes(line: Line, problem: Problem) -> Iterator[str]:
    units = line.units
    for product, low, high in zip(
        line.products, problem.limits.shortest, problem.limits.longest, strict=True
    ):
        if high > 0 and low <= high * (1 + ROUNDING):
            continue
        stock = {"minimum lot": product.min_lot, "safety stock": product.safety_stock}
        parts = [f"{name} ({units.amount(size)})" for name, size in stock.items() if size]
        lasts = sum(size or 0 for size in stock.values()) / product.demand
        smaller = f"the minimum lot to {units.amount(high * product.demand, 'down')}"
        yield (
            f"No plan fits {product.label}: its {listing(parts)} would last {units.cover(lasts)},"
            f" and its maximum cover is {units.cover(product.max_cover or 0)}. Raise the cover"
            f" above {units.cover(lasts, 'up')}, or lower"
            f" {smaller if high > 0 else 'the safety stock'}."
        )


def _remedy(line: Line, problem: Problem) -> str:
    """Values under which making everything once a cycle fits. Every policy can do that."""
    units = line.units
    shortest = max(line.shortest_cycle, problem.limits.shortest.max())
    cycle, changes = problem.limits.period or shortest, []
    if (
        problem.limits.period
        and not shortest <= problem.limits.period <= problem.limits.longest.min()
    ):
        if shortest <= problem.limits.longest.min() < problem.limits.period:
            return f"A period of {units.span(problem.limits.longest.min(), 'down')} would fit."
        if problem.limits.period < shortest:
            cycle = shortest * 1.001  # room for the period being rounded up
            changes.append(f"a period of {units.span(shortest, 'up')}")
    short = [
        (p, high)
        for p, high in zip(line.products, problem.limits.longest, strict=True)
        if high < cycle
    ]
    if short:
        cover = max(cycle + (p.safety_stock or 0) / p.demand for p, _ in short)
        names = listing([p.label for p, _ in short], 8)
        changes.append(f"a maximum cover of {units.cover(cover, 'up')} for {names}")
    return f"A plan would fit with {', and '.join(changes)}."


def explain(line: Line, problem: Problem, policy: Policy, fitting: Policy | None) -> NoPlanError:
    """The search of this policy came back empty. `fitting` is a policy that did not."""
    units, messages = line.units, []
    if policy == "common-cycle":
        messages.append("No common cycle fits these limits.")
    else:
        messages.append(
            f"The search found no {policy} plan within the limits. One may still exist."
        )
    pressures = [f"all changeovers need {units.span(line.shortest_cycle, 'up')} to fit in"]
    if problem.limits.shortest.any():
        product = line.products[problem.limits.shortest.argmax()]
        pressures.append(
            f"the minimum lot of {product.label} lasts {units.span(problem.limits.shortest.max())}"
        )
    if np.isfinite(problem.limits.longest).any():
        product = line.products[problem.limits.longest.argmin()]
        pressures.append(
            f"the maximum cover of {product.label} allows {units.span(problem.limits.longest.min())} "
            "between its runs"
        )
    if problem.limits.period:
        pressures.append(f"the given period is {units.span(problem.limits.period)}")
    messages += [f"In conflict: {'; '.join(pressures)}.", _remedy(line, problem)]
    if fitting:
        messages.append(f"The {fitting} policy finds a plan with the limits as they are.")
    return NoPlanError(*messages)
