"""A plan's figures: for the whole line, and product by product."""

from collections.abc import Sequence
from dataclasses import dataclass

from elsp.model.changeovers import Changeover
from elsp.model.line import Line, Product
from elsp.model.plan import Plan, Run
from elsp.simulation import StockCurve, stock_curves


def is_slowed(run: Run, product: Product) -> bool:
    return run.rate < product.production_rate * (1 - 1e-6)


def is_plant(line: Line) -> bool:
    """Whether it has anything that only a real plant has. The paper's kind of table has not."""
    pinned = any(product.multiplier or product.first_period for product in line.products)
    return bool(line.units.hours_per_week or line.changeovers or line.max_load or pinned)


@dataclass(frozen=True)
class ProductFigures:
    """`changeovers` lead to its runs, and `safety_stock` is the one in force."""

    product: Product
    runs: list[Run]
    curve: StockCurve
    cycle: float
    changeovers: list[Changeover]
    safety_stock: float
    running_cost: float

    @property
    def interval(self) -> float:
        return self.cycle / len(self.runs)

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
    def slowest(self) -> float:
        """As a share of top speed."""
        return min(run.rate for run in self.runs) / self.product.production_rate


def product_figures(plan: Plan) -> list[ProductFigures]:
    runs, curves, price = plan.runs_by_product(), stock_curves(plan), plan.line.running_cost or 0.0
    into: dict[str, list[Changeover]] = {name: [] for name in runs}
    for run, changeover in zip(plan.runs, plan.changeovers, strict=True):
        into[run.product].append(changeover)
    return [
        ProductFigures(
            p, runs[p.name], curves[p.name], plan.cycle_length, into[p.name], held, price
        )
        for p, held in zip(plan.line.products, plan.safety_stock, strict=True)
    ]


def costliest_first(plan: Plan) -> list[str]:
    return [f.product.name for f in sorted(product_figures(plan), key=lambda f: -f.cost)]


@dataclass(frozen=True)
class TimeUse:
    """Shares of the line's time. `slowing` is running time beyond what top speed would take."""

    setups: float
    slowing: float
    idle: float


def time_use(plan: Plan) -> TimeUse:
    setups = sum(changeover.time for changeover in plan.changeovers) / plan.cycle_length
    running = sum(run.end - run.start for run in plan.runs) / plan.cycle_length
    slowing, idle = running - plan.line.load, 1 - setups - running
    return TimeUse(setups, slowing if slowing > 1e-7 else 0.0, idle if idle > 1e-7 else 0.0)


def average_stock(plan: Plan, weights: Sequence[float] | None = None) -> float:
    """Of all products together. `weights`, by product, turn units into money or pallets."""
    pairs = zip(stock_curves(plan).values(), weights or [1] * len(plan.line.products), strict=True)
    return sum(curve.average * weight for curve, weight in pairs)


def peak_stock(plan: Plan, weights: Sequence[float] | None = None) -> float:
    """The most that all products together hold at one moment, which is as some run ends."""
    line = plan.line
    weights = weights or [1] * len(line.products)
    sold = sum(p.demand * weight for p, weight in zip(line.products, weights, strict=True))
    held = peak = sum(s * weight for s, weight in zip(plan.opening_stock, weights, strict=True))
    for run in plan.runs:
        held += run.quantity * weights[line.index[run.product]]
        peak = max(peak, held - sold * run.end)
    return peak


def first_periods(plan: Plan) -> dict[str, int]:
    """By product, from 1. Only for a plan that has periods."""
    pairs = zip(reversed(plan.runs), reversed(plan.periods_of_runs()), strict=True)
    return {run.product: period + 1 for run, period in pairs}
