"""A plan's figures: for the whole line, and product by product."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from elsp.model.changeovers import Changeover
from elsp.model.line import Line, Product, per_pallet
from elsp.model.plan import Plan, Run
from elsp.model.stock_limits import StockSetting
from elsp.simulation import StockCurve, stock_curves

CostPart = Literal[
    "setup", "cycle_stock", "safety_stock", "rounding_stock", "unreleased_stock", "slowing"
]


def is_slowed(run: Run, product: Product) -> bool:
    """Whether the run goes below its product's top speed."""
    return run.rate < product.production_rate * (1 - 1e-6)


def is_plant(line: Line) -> bool:
    """Whether it has anything that only a real plant has. The paper's kind of table has not."""
    pinned = any(product.multiplier or product.first_period for product in line.products)
    limited = line.max_load or line.max_pallets or line.max_stock_value
    return bool(line.units.hours_per_week or line.changeovers or limited or pinned)


@dataclass(frozen=True)
class ProductFigures:
    """One product in a plan. `changeovers` are those before its runs, and its allowances."""

    product: Product
    runs: list[Run]
    curve: StockCurve
    cycle: float
    changeovers: list[Changeover]
    safety_stock: float
    running_cost: float
    standing_stock: float

    @property
    def interval(self) -> float:
        return self.cycle / len(self.runs)

    @property
    def cycle_stock(self) -> float:
        """The average stock that its lots make, above the safety and standing stock."""
        return self.curve.average - self.safety_stock - self.standing_stock

    @property
    def setup_cost(self) -> float:
        return sum(changeover.cost for changeover in self.changeovers) / self.cycle

    @property
    def extra_running(self) -> float:
        """The share of the line's time that slowing this product adds."""
        slowed = (run for run in self.runs if is_slowed(run, self.product))
        top = self.product.production_rate
        return sum(run.end - run.start - run.quantity / top for run in slowed) / self.cycle

    @property
    def cost(self) -> float:
        holding = self.product.holding_cost * self.curve.average
        return self.setup_cost + holding + self.running_cost * self.extra_running

    @property
    def slowest_rate(self) -> float:
        return min(run.slow_rate or run.rate for run in self.runs)

    @property
    def slowest(self) -> float:
        """As a share of top speed."""
        return self.slowest_rate / self.product.production_rate

    @property
    def slow_stretch(self) -> float:
        """The longest that one of its runs goes slowly before it changes to top speed, or 0."""
        return max((run.slow_until or run.start) - run.start for run in self.runs)


def product_figures(plan: Plan) -> list[ProductFigures]:
    """Each product's lots, stock and cost in the plan."""
    runs, curves, price = plan.runs_by_product(), stock_curves(plan), plan.line.running_cost or 0.0
    into: dict[str, list[Changeover]] = {name: [] for name in runs}
    for run, *changeovers in zip(plan.runs, plan.changeovers, plan.allowances, strict=True):
        into[run.product] += changeovers
    return [
        ProductFigures(
            p,
            runs[p.name],
            curves[p.name],
            plan.cycle_length,
            into[p.name],
            held,
            price,
            plan.line.standing_stock(p),
        )
        for p, held in zip(plan.line.products, plan.safety_stock, strict=True)
    ]


def costliest_first(plan: Plan) -> list[str]:
    """The products' names, with the one that costs most first."""
    return [f.product.name for f in sorted(product_figures(plan), key=lambda f: -f.cost)]


@dataclass(frozen=True)
class TimeUse:
    """Shares of the line's time. `slowing` is running time beyond what top speed would take."""

    setups: float
    slowing: float
    idle: float


def time_use(plan: Plan) -> TimeUse:
    """How the line's time is shared between changeovers, runs, slowing and idling."""
    setups = sum(each.time for each in plan.changeovers + plan.allowances) / plan.cycle_length
    running = sum(run.end - run.start for run in plan.runs) / plan.cycle_length
    slowing, idle = running - plan.line.load, 1 - setups - running
    return TimeUse(setups, slowing if slowing > 1e-7 else 0.0, idle if idle > 1e-7 else 0.0)


def stock_weights(line: Line, limit: StockSetting) -> list[float] | None:
    """What a unit of each product counts towards the limit. None if one lacks the figure."""
    if limit == "max_pallets":
        weights = [weight for weight in per_pallet(line) if weight]
    else:
        weights = [p.unit_cost for p in line.products if p.unit_cost is not None]
    return weights if len(weights) == len(line.products) and any(weights) else None


def weighted(amounts: Sequence[float], weights: Sequence[float]) -> float:
    """The sum of the amounts, each times its weight."""
    return sum(amount * weight for amount, weight in zip(amounts, weights, strict=True))


def limited_stock(plan: Plan, limit: StockSetting) -> float:
    """The figure that the limit holds down. The line must have the weights for it."""
    stock = plan.peak_pallets if limit == "max_pallets" else plan.mean_stock_value
    assert stock is not None
    return stock


def average_stock(plan: Plan) -> float:
    """The mean stock of all products together, in units."""
    return sum(plan.mean_stock)


def cost_parts(plan: Plan) -> dict[CostPart, float]:
    """The parts of the cost that this plan has. They add up to its cost."""
    cost = plan.cost
    parts: dict[CostPart, float] = {
        "setup": cost.setup,
        "cycle_stock": cost.holding
        - plan.safety_cost
        - cost.rounding_stock
        - cost.unreleased_stock,
        "safety_stock": plan.safety_cost,
        "rounding_stock": cost.rounding_stock,
        "unreleased_stock": cost.unreleased_stock,
        "slowing": cost.slowing,
    }
    return {part: amount for part, amount in parts.items() if amount > 1e-9 * cost.total}


def first_periods(plan: Plan) -> dict[str, int]:
    """The period in which each product is first made, from 1. Only for a plan that has periods."""
    pairs = zip(reversed(plan.runs), reversed(plan.periods_of_runs()), strict=True)
    return {run.product: period + 1 for run, period in pairs}
