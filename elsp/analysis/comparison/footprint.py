"""One way of running a line, in the figures that a manager asks for."""

from dataclasses import dataclass

from elsp.analysis.plan.figures import CostPart, cost_parts, time_use
from elsp.model.plan import Plan, peak_stock


@dataclass(frozen=True)
class Footprint:
    """The cost, time and stock of one way of running a line.

    Times are shares of the line's, and `average_stock` is by product.

    `peak` is the most stock at one moment: in pallets if every product has a pallet size, or else
    in units.
    """

    costs: dict[CostPart, float]
    changing_over: float
    load: float
    average_stock: tuple[float, ...]
    peak: float

    @classmethod
    def of_plan(cls, plan: Plan) -> "Footprint":
        use, peak = time_use(plan), plan.peak_pallets or peak_stock(plan)
        return cls(cost_parts(plan), use.setups, 1 - use.idle, plan.mean_stock, peak)
