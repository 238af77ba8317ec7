"""The wheel behind a list of runs: its places, and its stock against its limits."""

from elsp.model.plan import Plan
from elsp.reports.plan.run_order import order_rows
from elsp.reports.plan.wheel import occasional_texts
from elsp.reports.rows import Rows


def occasional_marks(plan: Plan) -> dict[str, str]:
    """A note for each product that does not use its place at every turn of the wheel."""
    return dict.fromkeys(occasional_texts(plan), "Occasional")


def turn_rows(plan: Plan) -> Rows:
    """One turn of a wheel of a given length, place by place. Empty for any other plan."""
    return order_rows(plan) if plan.wheel_length else []


def limit_items(plan: Plan) -> list[tuple[str, str]]:
    """The wheel's stock against its limits, and its rounding stock, each under a label."""
    line, units, items = plan.line, plan.line.units, []
    if plan.peak_pallets is not None:
        limit = (
            f", against this wheel's limit of {line.max_pallets:,.0f}" if line.max_pallets else ""
        )
        peak = round(plan.peak_pallets)
        items.append(("The wheel's peak", f"{peak:,} pallets{limit}"))
    if plan.mean_stock_value is not None and line.max_stock_value:
        value = f"{plan.mean_stock_value:,.0f} {units.currency}".strip()
        items.append(
            ("The wheel's stock value", f"{value}, of at most {line.max_stock_value:,.0f}")
        )
    if held := sum(product.rounding_stock for product in line.products):
        cost = f", at {units.cost_text(plan.cost.rounding_stock, plan.cost.total)}" * units.money
        about = "Making whole tanks or batches leaves half of one over, on average."
        items.append(("Rounding stock", f"{units.quantity_text(held)}{cost}. {about}"))
    return items
