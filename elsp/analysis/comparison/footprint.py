"""One way of running a line, in the figures that a manager asks for."""

from dataclasses import dataclass

from elsp.analysis.comparison.today import Today
from elsp.analysis.plan.figures import CostPart, cost_parts, time_use, weighted
from elsp.model.plan import Plan, peak_stock


@dataclass(frozen=True)
class Footprint:
    """Times are shares of the line's, and `average_stock` is by product.

    `peak` is the most stock at one moment: in pallets if every product has a pallet size, or else
    in units. Today's plan has no start times, so its peak is not known.
    """

    costs: dict[CostPart, float]
    changing_over: float
    load: float
    average_stock: tuple[float, ...]
    peak: float | None = None

    @classmethod
    def of_plan(cls, plan: Plan) -> "Footprint":
        use, peak = time_use(plan), plan.peak_pallets or peak_stock(plan)
        return cls(cost_parts(plan), use.setups, 1 - use.idle, plan.mean_stock, peak)

    @classmethod
    def of_today(cls, today: Today) -> "Footprint":
        holding = [product.holding_cost for product in today.line.products]
        costs: dict[CostPart, float] = {
            "setup": sum(changeover.cost for changeover in today.changeovers),
            "cycle_stock": weighted(today.swings, holding) / 2,
            "safety_stock": weighted(today.safety_stock, holding),
        }
        return cls(costs, today.load - today.line.load, today.load, tuple(today.average_stock))
