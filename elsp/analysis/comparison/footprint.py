"""One way of running a line, in the figures that a manager asks for."""

from dataclasses import dataclass, replace

from elsp.analysis.plan.expected import expected
from elsp.analysis.plan.figures import CostPart, cost_parts, time_use
from elsp.model.plan import Plan, peak_stock


@dataclass(frozen=True)
class Footprint:
    """The cost, time and stock of one way of running a line.

    Times are shares of the line's, and `average_stock` is by product.

    `peak` is the most stock at one moment: in pallets if every product has a pallet size, or else
    in units. `skipped` and `out_of_turn` are what a schedule saves and adds, beside the `costs`.
    """

    costs: dict[CostPart, float]
    changing_over: float
    load: float
    average_stock: tuple[float, ...]
    peak: float
    skipped: float = 0.0
    out_of_turn: float = 0.0

    @property
    def cost(self) -> float:
        return sum(self.costs.values()) - self.skipped + self.out_of_turn

    @classmethod
    def of_plan(cls, plan: Plan) -> "Footprint":
        use, peak = time_use(plan), plan.peak_pallets or peak_stock(plan)
        return cls(cost_parts(plan), use.setups, 1 - use.idle, plan.mean_stock, peak)

    @classmethod
    def as_scheduled(cls, plan: Plan) -> "Footprint":
        designed, found = cls.of_plan(plan), expected(plan)
        return replace(
            designed,
            changing_over=designed.changing_over - found.time_saved,
            load=designed.load - found.time_saved,
            skipped=sum(found.skipped),
            out_of_turn=sum(found.out_of_turn),
        )
