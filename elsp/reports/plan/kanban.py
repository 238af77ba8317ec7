"""The wheel as kanban loops: each product's lot, reorder point and number of containers.

The line comes round to a product once a turn. Whatever is not made at this turn must last until
the next, so the reorder point is the safety stock and one turn's demand. A lot is started only
below that point, so the loop never needs more containers than the point and one lot fill.
"""

import math

from elsp.model.plan import Plan
from elsp.reports.plan.summary import ProductFigures, Rows, product_figures

_ROUNDING = 1e-9  # a lot of exactly three containers must not become four


def _whole(count: float) -> int:
    return math.ceil(count * (1 - _ROUNDING))


def turn_of(plan: Plan) -> float:
    """A period; with none, the time in which the most frequent product comes round."""
    return plan.basic_period or plan.cycle_length / max(map(len, plan.runs_by_product().values()))


def kanban_rule(plan: Plan) -> str:
    return (
        "Keep the wheel's order. At a product's turn, make one lot if its stock is below the "
        "reorder point: its safety stock and the demand of one turn, "
        f"{plan.line.units.span(turn_of(plan))}. A container is the product's lot multiple, or "
        "else its pallet; with neither in the table, one container holds one lot."
    )


def _loop(figures: ProductFigures, turn: float) -> tuple[float, float, float]:
    """The lot, the reorder point, and what a container holds."""
    product = figures.product
    lot = product.demand * figures.interval
    container = product.lot_multiple or product.pallet_size or lot
    return (
        _whole(lot / container) * container,
        figures.safety_stock + product.demand * turn,
        container,
    )


def kanban_rows(plan: Plan) -> Rows:
    """In the order of the wheel."""
    amount, turn = plan.line.units.amount, turn_of(plan)
    described = any(product.description for product in plan.line.products)
    rows: Rows = []
    for figures in sorted(product_figures(plan), key=lambda f: f.runs[0].start):
        product = figures.product
        lot, point, container = _loop(figures, turn)
        loop: dict[str, object] = {
            amount.title("Lot"): lot,
            amount.title("Safety stock"): figures.safety_stock,
            amount.title("Reorder point"): point,
            amount.title("A container holds"): container,
            "Containers in a lot": _whole(lot / container),
            "Containers in the loop": _whole(lot / container) + _whole(point / container),
        }
        row: dict[str, object] = {"Product": product.name}
        if described:
            row["Description"] = product.description
        if product.make_to_order:
            loop = dict.fromkeys(loop) | {"Note": "Made to order: no kanban"}
        rows.append(row | loop)
    return rows
