"""The wheel as kanban loops: each product's lot, reorder point and number of containers.

The line comes round to a product once a turn. Whatever is not made at this turn must last until
the next, so the reorder point is the safety stock and one turn's demand. A lot is started only
below that point, so the loop never needs more containers than the point and one lot fill.
"""

import math
from dataclasses import dataclass

from elsp.analysis.plan.figures import ProductFigures
from elsp.model.plan import Plan
from elsp.model.units import for_use

_ROUNDING = 1e-9  # a lot of exactly three containers must not become four


@dataclass(frozen=True)
class KanbanLoop:
    """`container` is how much one holds, and `in_a_lot` how many of them a lot fills."""

    container: float
    in_a_lot: int
    reorder_point: float

    @property
    def lot(self) -> float:
        return round(self.in_a_lot * self.container, 9)

    @property
    def in_the_loop(self) -> int:
        return self.in_a_lot + _whole(self.reorder_point / self.container)


def _whole(count: float) -> int:
    return math.ceil(count * (1 - _ROUNDING))


def turn_of(plan: Plan) -> float:
    """The time from one kanban turn to the next.

    It is a period; with none, the time in which the most frequent product comes round.
    """
    return plan.basic_period or plan.cycle_length / max(map(len, plan.runs_by_product().values()))


def kanban_loop(figures: ProductFigures, turn: float) -> KanbanLoop:
    """Work out a product's lot, reorder point and containers.

    The floor works to these figures, so they are rounded up to ones that it can count.
    """
    product = figures.product
    lot = product.demand * figures.interval
    container = product.lot_multiple or product.pallet_size or for_use(lot, "up")
    point = for_use(figures.safety_stock + product.demand * turn, "up")
    return KanbanLoop(container, _whole(lot / container), point)
