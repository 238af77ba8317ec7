"""What slowing saves, and what it takes."""

from dataclasses import dataclass, replace

from elsp.analysis.plan.figures import ProductFigures, product_figures, time_use
from elsp.model.plan import Plan
from elsp.model.stock_limits import without_stock_limits
from elsp.planning import checked
from elsp.simulation import stock_curves

NO_SAVING = 5e-4  # a share that would be shown as 0.0%
CRAWLING = 0.5  # of top speed: few lines can run slower than this without being told so


def at_top_speed(plan: Plan) -> Plan:
    """The same lots from the same starts, with no run slowed.

    It holds more stock than the slowed plan, so the limits on stock are left out.
    """
    line = without_stock_limits(plan.line)
    top = {product.name: product.production_rate for product in plan.line.products}
    runs = tuple(
        replace(run, rate=top[run.product], end=run.start + run.quantity / top[run.product])
        for run in plan.runs
    )
    fast = replace(plan, line=line, runs=runs, proven=False)
    curves = stock_curves(fast)
    holding = sum(p.holding_cost * curves[p.name].average for p in plan.line.products)
    cost = replace(plan.cost, holding=holding, slowing=0.0)
    return checked(replace(fast, cost=cost, lower_bound=min(plan.lower_bound, cost.total)))


@dataclass(frozen=True)
class Saving:
    """What the slowed plan saves against the best plan at top speed, net of the running cost.

    The two plans may also differ in their lots. `top_speed` has the slowed plan's own lots with no
    run slowed, which splits the saving in two: `total` = `slowing` − `rearranging`.
    """

    traditional: Plan
    fixed: Plan
    top_speed: Plan
    by_product: dict[str, float]  # slowed products only, the largest saving first

    @property
    def total(self) -> float:
        return max(0.0, self.traditional.cost.total - self.fixed.cost.total)

    @property
    def share(self) -> float:
        return self.total / self.traditional.cost.total

    @property
    def slowing(self) -> float:
        return sum(self.by_product.values())

    @property
    def rearranging(self) -> float:
        return self.slowing - self.total

    def stock_saved(self, product: str) -> float:
        """What the stock that slowing this product avoids would cost to hold."""
        line, at = self.fixed.line, self.fixed.line.index[product]
        less = self.top_speed.mean_stock[at] - self.fixed.mean_stock[at]
        return line.products[at].holding_cost * less

    @property
    def break_even(self) -> float:
        """The price of running time at which both plans cost the same. Some run must be slowed."""
        return (self.total + self.fixed.cost.slowing) / time_use(self.fixed).slowing


def saving(traditional: Plan, fixed: Plan) -> Saving:
    fast = at_top_speed(fixed)
    pairs = zip(product_figures(fixed), product_figures(fast), strict=True)
    saved = {slow.product.name: f.cost - slow.cost for slow, f in pairs if slow.extra_running}
    return Saving(traditional, fixed, fast, dict(sorted(saved.items(), key=lambda item: -item[1])))


def slowing_saves(traditional: Plan, fixed: Plan) -> bool:
    return fixed.cost.total < traditional.cost.total * (1 - NO_SAVING)


def crawling(plan: Plan) -> list[ProductFigures]:
    """The products that run very slowly, with no minimum speed to say that the line can."""
    return [f for f in product_figures(plan) if f.slowest < CRAWLING and not f.product.min_rate]
