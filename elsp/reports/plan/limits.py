"""Which limits hold a plan back."""

import math
from collections.abc import Iterator

from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.search import Options
from elsp.model.units import listing, number
from elsp.reports.plan.summary import ProductFigures, named, product_figures
from elsp.work.pins import pinned_products


def _met(value: float, limit: float | None) -> bool:
    return bool(limit) and math.isclose(value, limit or 0, rel_tol=1e-4)


def _reached(figures: ProductFigures, slowing: bool) -> Iterator[str]:
    product, runs = figures.product, figures.runs
    if slowing and any(_met(run.rate, product.min_rate) for run in runs):
        yield "Minimum speed"
    if any(_met(run.quantity, product.smallest_lot) for run in runs):
        yield "Minimum lot"
    longest = (max(run.quantity for run in runs) + figures.safety_stock) / product.demand
    if _met(longest, product.max_cover):
        yield "Maximum cover"


def _blocked(line: Line, figures: ProductFigures) -> Iterator[str]:
    """Limits that bar a halving or doubling which would lower the product's own cost."""
    product, lot = figures.product, figures.runs[0].quantity
    setups = figures.setup_cost
    holding = product.holding_cost * (figures.curve.average - figures.safety_stock)
    if lot / 2 < product.smallest_lot and holding > 2 * setups:
        yield "Minimum lot"
    doubled = (2 * lot + line.safety_stock_for(product, 2 * lot)) / product.demand
    if doubled > (product.max_cover or math.inf) and setups > 2 * holding:
        yield "Maximum cover"


def binding_limits(plan: Plan, options: Options) -> list[str]:
    """A sentence for each limit that binds."""
    units, figures = plan.line.units, product_figures(plan)
    bound: dict[str, list[str]] = {}
    for each in figures:
        limits = [*_reached(each, plan.rates == "fixed")]
        if plan.policy in ("basic-period", "staggered") and not each.product.multiplier:
            limits += _blocked(plan.line, each)
        for limit in dict.fromkeys(limits):
            bound.setdefault(limit, []).append(named(each.product))
    said = [f"{limit} binds for {listing(names, 8)}." for limit, names in bound.items()]
    counts = [len(each.runs) for each in figures]
    if max(plan.multipliers or [max(counts) / min(counts)]) == options.max_multiplier:
        said.append(
            f"The cap of {options.max_multiplier} on how seldom to make a product is reached."
        )
    if (most := plan.line.max_load) and _met(max(plan.period_loads()), most):
        said.append(f"The maximum load of {number(100 * most)}% is reached.")
    said += _held(plan, options)
    if plan.safety_cost:
        said.append(f"Safety stock adds {units.cost_text(plan.safety_cost, plan.cost.total)}.")
    return said


def _held(plan: Plan, options: Options) -> Iterator[str]:
    """What has become of the given period and the pins."""
    units, pinned = plan.line.units, pinned_products(plan.line)
    if options.period and plan.basic_period:
        yield f"The period is held at {units.span(options.period)}."
    elif options.period:
        times = round(plan.cycle_length / options.period)
        yield (
            f"Free order has no periods: the cycle is {times:,} × {units.span(options.period)}, "
            "and no pattern repeats within it."
        )
    if pinned and plan.basic_period:
        yield f"Pinned: {listing([named(product) for product in pinned], 8)}."
    elif pinned:
        yield "Free order leaves the pins out."
