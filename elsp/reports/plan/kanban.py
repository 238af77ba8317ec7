"""The wheel as kanban loops, in rows for the floor."""

from elsp.analysis.plan.figures import product_figures
from elsp.analysis.plan.kanban import kanban_loop, turn_of
from elsp.analysis.plan.places import occasional_places
from elsp.model.plan import Plan
from elsp.model.units import for_use
from elsp.reports.rows import Rows


def kanban_rule(plan: Plan) -> str:
    """The rule that the crew works to, in words."""
    return (
        "Keep the wheel's order. At a product's turn, make one lot if its stock is below the "
        "reorder point: its safety stock and the demand of one turn, "
        f"{plan.line.units.duration(turn_of(plan))}. A container is the product's lot multiple, or "
        "else its pallet; with neither in the table, one container holds one lot."
    )


def kanban_rows(plan: Plan) -> Rows:
    """Each product's kanban figures, in the order of the wheel."""
    amount, turn = plan.line.units.amount, turn_of(plan)
    described = any(product.description for product in plan.line.products)
    occasional = occasional_places(plan)
    rows: Rows = []
    for figures in sorted(product_figures(plan), key=lambda f: f.runs[0].start):
        product = figures.product
        own = kanban_loop(figures, turn)
        loop: dict[str, object] = {
            amount.title("Lot"): own.lot,
            amount.title("Safety stock"): for_use(figures.safety_stock, "up"),
            amount.title("Reorder point"): own.reorder_point,
            amount.title("A container holds"): own.container,
            "Containers in a lot": own.in_a_lot,
            "Containers in the loop": own.in_the_loop,
        }
        if place := occasional.get(product.name):
            loop["Note"] = f"Occasional: due about every {place.turns} turns of the wheel"
        row: dict[str, object] = {"Product": product.name}
        if described:
            row["Description"] = product.description
        if product.make_to_order:
            loop = dict.fromkeys(loop) | {"Note": "Made to order: no kanban"}
        rows.append(row | loop)
    return rows
