"""Which limits hold a plan back."""

import math
from collections.abc import Iterator

from elsp.analysis.summary import ProductFigures, product_figures
from elsp.model.plan import Plan
from elsp.model.search import Options
from elsp.model.units import listing


def _met(value: float, limit: float | None) -> bool:
    return bool(limit) and math.isclose(value, limit or 0, rel_tol=1e-4)


def _reached(figures: ProductFigures, slowing: bool) -> Iterator[str]:
    product, runs = figures.product, figures.runs
    if slowing and any(_met(run.rate, product.min_rate) for run in runs):
        yield "Minimum speed"
    if any(_met(run.quantity, product.min_lot) for run in runs):
        yield "Minimum lot"
    longest = (max(run.quantity for run in runs) + (product.safety_stock or 0)) / product.demand
    if _met(longest, product.max_cover):
        yield "Maximum cover"


def _blocked(figures: ProductFigures) -> Iterator[str]:
    """Limits that bar a halving or doubling which would lower the product's own cost."""
    product, lot = figures.product, figures.runs[0].quantity
    setups = product.setup_cost / figures.interval
    holding = product.holding_cost * (figures.curve.average - (product.safety_stock or 0))
    if lot / 2 < (product.min_lot or 0) and holding > 2 * setups:
        yield "Minimum lot"
    doubled = (2 * lot + (product.safety_stock or 0)) / product.demand
    if doubled > (product.max_cover or math.inf) and setups > 2 * holding:
        yield "Maximum cover"


def binding_limits(plan: Plan, options: Options) -> list[str]:
    """A sentence for each limit that binds."""
    units, figures = plan.line.units, product_figures(plan)
    bound: dict[str, list[str]] = {}
    for each in figures:
        limits = [*_reached(each, plan.rates == "fixed")]
        if plan.policy in ("basic-period", "staggered"):
            limits += _blocked(each)
        for limit in dict.fromkeys(limits):
            bound.setdefault(limit, []).append(each.product.label)
    said = [f"{limit} binds for {listing(names, 8)}." for limit, names in bound.items()]
    counts = [len(each.runs) for each in figures]
    if max(plan.multipliers or [max(counts) / min(counts)]) == options.max_multiplier:
        said.append(
            f"The cap of {options.max_multiplier} on how seldom to make a product is reached."
        )
    if options.period:
        said.append(f"The period is held at {units.span(options.period)}.")
    if safety := sum(p.holding_cost * (p.safety_stock or 0) for p in plan.line.products):
        said.append(f"Safety stock adds {units.cost_text(safety, plan.cost.total)}.")
    return said
