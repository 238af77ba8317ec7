"""Which limits hold a plan back, and which of the planner's wishes it cannot follow."""

import math
from collections.abc import Iterator
from typing import Literal

from elsp.analysis.plan.figures import ProductFigures, product_figures
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_SPECS
from elsp.model.run_rules import usable_cover
from elsp.model.search import Options
from elsp.model.turns import starts_clean
from elsp.work.pins import pinned_products

ProductLimit = Literal["min_rate", "min_lot", "max_cover"]
Wish = Literal["weekly", "period", "wheel_length", "pins", "max_load", "cleans"]


def is_reached(value: float, limit: float | None) -> bool:
    """Whether there is a limit, and the value stands at it."""
    return bool(limit) and math.isclose(value, limit or 0, rel_tol=1e-4)


def binding_products(plan: Plan) -> dict[ProductLimit, list[ProductFigures]]:
    """For each limit on a product, the products that it holds back."""
    bound: dict[ProductLimit, list[ProductFigures]] = {}
    for at, figures in enumerate(product_figures(plan)):
        limits = [*_reached(figures, plan.rates != "full")]
        free = plan.policy != "common-cycle" and not figures.product.multiplier
        if plan.multipliers and free:
            limits += _in_the_way(plan, figures, plan.multipliers[at])
        for limit in dict.fromkeys(limits):
            bound.setdefault(limit, []).append(figures)
    return bound


def _reached(figures: ProductFigures, slowing: bool) -> Iterator[ProductLimit]:
    product, runs = figures.product, figures.runs
    if slowing and is_reached(figures.slowest_rate, product.min_rate):
        yield "min_rate"
    if any(is_reached(run.quantity, product.smallest_lot) for run in runs):
        yield "min_lot"
    longest = (max(run.quantity for run in runs) + figures.safety_stock) / product.demand
    if is_reached(longest, usable_cover(product)):
        yield "max_cover"


def _in_the_way(plan: Plan, figures: ProductFigures, multiplier: int) -> Iterator[ProductLimit]:
    """The limits that bar the next multiplier down or up, where the product would cost less."""
    product, lot = figures.product, figures.runs[0].quantity
    setups, holding = figures.setup_cost, product.holding_cost * figures.cycle_stock
    for neighbour in _neighbours(plan, multiplier):
        ratio = neighbour / multiplier
        if setups / ratio + holding * ratio >= setups + holding:
            continue
        lasts = (ratio * lot + plan.line.safety_stock_for(product, ratio * lot)) / product.demand
        if ratio * lot < product.smallest_lot:
            yield "min_lot"
        if lasts > usable_cover(product):
            yield "max_cover"


def _neighbours(plan: Plan, multiplier: int) -> list[float]:
    """The nearest multipliers that the plan's rules allow. One half stands for a shorter period."""
    length = plan.wheel_length
    if length and multiplier <= length:
        allowed = [k for k in range(1, length + 1) if length % k == 0]
        below = max((k for k in allowed if k < multiplier), default=0.5)
        return [below, *[k for k in allowed if k > multiplier][:1]]
    if length:
        return [multiplier / 2]
    if plan.whole_multipliers:
        return [multiplier - 1 or 0.5, multiplier + 1]
    return [multiplier / 2, multiplier * 2]


def largest_multiplier(plan: Plan) -> float:
    """The plan's largest multiplier.

    With no periods: how many times more often than the rarest product the commonest is made.
    """
    counts = [len(runs) for runs in plan.runs_by_product().values()]
    return max(plan.multipliers or [max(counts) / min(counts)])


def fullest_stretch(plan: Plan, length: float) -> float:
    """The highest load among the stretches of this length, counted from the cycle's start."""
    busy = [0.0] * math.ceil(plan.cycle_length / length - 1e-6)
    for run in plan.runs:
        for at in range(int(run.setup_start / length), min(len(busy), math.ceil(run.end / length))):
            busy[at] += min(run.end, (at + 1) * length) - max(run.setup_start, at * length)
    return max(busy) / min(length, plan.cycle_length)


def given_up(plan: Plan, options: Options) -> tuple[Wish, ...]:
    """What was asked for that needs periods, if the plan has none."""
    if POLICY_SPECS[plan.policy].has_periods:
        return ()
    line = plan.line
    weekly = math.isclose(options.period or 0, line.units.hours_per_week or math.inf)
    asked: dict[Wish, object] = {
        "weekly" if weekly else "period": options.period,
        "wheel_length": options.wheel_length,
        "pins": pinned_products(line),
        "max_load": (line.max_load or 1) < 1,
        "cleans": starts_clean(line, options.period),
    }
    return tuple(wish for wish, wanted in asked.items() if wanted)
