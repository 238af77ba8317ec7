"""A plan for a plant of several machines: each product on one machine, and each machine's wheel."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from elsp.model.plan import Plan
from elsp.model.units import Units


@dataclass(frozen=True)
class ProductMove:
    """A product that goes from today's machine to another.

    `frees` and `takes` are the shares of the two machines' time that its runs need.
    """

    product: str
    source: str
    target: str
    frees: float
    takes: float


@dataclass(frozen=True)
class PlantPlan:
    """A plan for a whole plant: the products that move, and each machine's wheel.

    Every wheel has passed the replay. The assignment is the best found, and is not proven.

    `machines` leaves out a machine with no product. `today` has the wheels before any move, with
    None for a machine on which none fits. `units` are those of every machine, in use or not.
    """

    machines: Mapping[str, Plan]
    moves: tuple[ProductMove, ...]
    today: Mapping[str, Plan | None] = field(repr=False)
    units: Mapping[str, Units] = field(repr=False)
    cut_short: bool = False

    @property
    def cost(self) -> float:
        """For the whole plant: a year's, or per time unit for a table with no units."""
        return plant_cost(self.machines.values())

    @property
    def cost_today(self) -> float | None:
        """As `cost`. None if today's assignment has a machine on which no wheel fits."""
        plans = [plan for plan in self.today.values() if plan]
        return plant_cost(plans) if len(plans) == len(self.today) else None


def plant_cost(plans: Iterable[Plan]) -> float:
    """The cost of several machines' wheels together.

    Machines work different hours, so their costs are added up by the year.
    """
    return sum(plan.cost.total * plan.line.units.cost.factor for plan in plans)
