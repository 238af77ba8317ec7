"""What slowing saves, and what it takes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from elsp.analysis.plan.figures import ProductFigures, product_figures, time_use
from elsp.model.plan import Plan, Run
from elsp.model.stock_limits import without_stock_limits
from elsp.planning import checked
from elsp.simulation import stock_curves

NO_SAVING = 5e-4  # a share that would be shown as 0.0%
WORTH_TWO_SPEEDS = 0.005  # of the cost at one speed: for less, no one changes speed within a run
CRAWLING = 0.5  # of top speed: few lines can run slower than this without being told so


def at_top_speed(plan: Plan) -> Plan:
    """The same lots from the same starts, with no run slowed."""
    top = {product.name: product.production_rate for product in plan.line.products}
    runs = (
        replace(run, rate=top[run.product], end=run.start + run.quantity / top[run.product])
        for run in plan.runs
    )
    return _with_even_runs(plan, runs, slowing=0.0)


def at_mean_speed(plan: Plan) -> Plan:
    """The same lots in the same times, with one speed in each run."""
    return _with_even_runs(plan, plan.runs, plan.cost.slowing)


def _with_even_runs(plan: Plan, runs: Iterable[Run], slowing: float) -> Plan:
    """It holds more stock than the plan does, so the limits on stock are left out."""
    even = tuple(replace(run, slow_rate=None, slow_until=None) for run in runs)
    other = replace(plan, line=without_stock_limits(plan.line), runs=even, proven=False)
    curves = stock_curves(other)
    holding = sum(p.holding_cost * curves[p.name].average for p in plan.line.products)
    setup = sum(each.cost for each in other.changeovers + other.allowances) / plan.cycle_length
    cost = replace(plan.cost, setup=setup, holding=holding, slowing=slowing)
    return checked(replace(other, cost=cost, lower_bound=min(plan.lower_bound, cost.total)))


@dataclass(frozen=True)
class Saving:
    """What the slowed plan saves against the best plan at top speed, net of the running cost.

    The two plans may also differ in their lots. `top_speed` has the slowed plan's own lots with no
    run slowed, which splits the saving in two: `total` = `slowing` − `rearranging`.
    """

    traditional: Plan
    slowed: Plan
    top_speed: Plan
    by_product: dict[str, float]  # slowed products only, the largest saving first

    @property
    def total(self) -> float:
        return max(0.0, self.traditional.cost.total - self.slowed.cost.total)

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
        return self._held_more(self.top_speed, product)

    def saved_by_second_speed(self, product: str) -> float:
        """The part of that which one speed in the same time would not have saved."""
        return self._held_more(self.mean_speed, product)

    @cached_property
    def mean_speed(self) -> Plan:
        return at_mean_speed(self.slowed) if self.slowed.rates == "flexible" else self.slowed

    def _held_more(self, other: Plan, product: str) -> float:
        line, at = other.line, other.line.index[product]
        return line.products[at].holding_cost * (other.mean_stock[at] - self.slowed.mean_stock[at])

    @property
    def break_even(self) -> float:
        """The price of running time at which both plans cost the same. Some run must be slowed."""
        return (self.total + self.slowed.cost.slowing) / time_use(self.slowed).slowing


def saving(traditional: Plan, slowed: Plan) -> Saving:
    """Work out what the slowed plan saves, in all and by product."""
    fast = at_top_speed(slowed)
    pairs = zip(product_figures(slowed), product_figures(fast), strict=True)
    saved = {slow.product.name: f.cost - slow.cost for slow, f in pairs if slow.extra_running}
    return Saving(traditional, slowed, fast, dict(sorted(saved.items(), key=lambda item: -item[1])))


def slowing_saves(traditional: Plan, slowed: Plan) -> bool:
    """Whether the slowed plan saves enough to mention."""
    return slowed.cost.total < traditional.cost.total * (1 - NO_SAVING)


def two_speeds_pay(fixed: Plan, flexible: Plan) -> bool:
    """Whether two speeds gain enough over one to be shown."""
    return flexible.cost.total <= fixed.cost.total * (1 - WORTH_TWO_SPEEDS)


def crawling(plan: Plan) -> list[ProductFigures]:
    """The products that run very slowly, with no minimum speed to say that the line can."""
    return [f for f in product_figures(plan) if f.slowest < CRAWLING and not f.product.min_rate]
