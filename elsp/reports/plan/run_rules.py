"""What the cleans and the other rules of a run mean for a wheel, in sentences."""

from collections.abc import Iterator

from elsp.model import run_rules
from elsp.model.plan import Plan
from elsp.model.units import listing


def clean_message(plan: Plan) -> str:
    """Say what the weekly clean means for the wheel.

    Empty for a line that has no weekly clean, and whose periods do not begin with one.
    """
    line, pattern = plan.line, plan.line.units.pattern
    weekly = bool(pattern and pattern.cleans)
    if plan.periods_per_clean > 1:
        return (
            f"Each week of {plan.periods_per_clean} periods begins after the weekly clean, so its "
            "first run needs no changeover."
        )
    if plan.clean_periods:
        after = "on a clean line" if line.clean_periods else "after the weekly clean"
        return f"Each period begins {after}, so its first run needs no changeover."
    if not plan.basic_period and (weekly or line.clean_periods):
        return "Free order has no periods, so it leaves out the changeover that a clean spares."
    if weekly:
        return (
            "The periods do not keep to the week, so the wheel does not count on the weekly clean. "
            "The dated schedule does, and saves a changeover there."
        )
    return ""


def allowances_message(plan: Plan) -> str:
    """What the wheel's time and cost hold for the rules of a run. Empty if nothing."""
    parts = list(_allowed_for(plan))
    return f"The wheel allows for {listing(parts)}." if parts else ""


def _allowed_for(plan: Plan) -> Iterator[str]:
    line, units = plan.line, plan.line.units
    made = [line.products[line.index[run.product]] for run in plan.runs]
    taken = {
        "start-up loss": [run_rules.start_up(line, product) for product in made],
        allowance_name(plan).lower(): plan.allowances,
    }
    for name, each_run in taken.items():
        time, cost = (sum(column) / plan.cycle_length for column in zip(*each_run, strict=True))
        if time:
            price = f", {units.cost_text(cost, plan.cost.total)}" if cost else ""
            yield f"{name} ({units.share(time, digits=2)}{price})"
    if waiting := sum(line.unreleased_stock(product) for product in line.products):
        yield f"{units.quantity_text(waiting)} that wait for their release"


def allowance_name(plan: Plan) -> str:
    """What the time after a run is kept free for, on this line."""
    products = plan.line.products
    if not any(product.max_lot for product in products):
        return "Cleans"
    cleans = plan.line.clean_after or any(product.clean_after for product in products)
    return (
        "Cleans, and changeovers between maximum lots"
        if cleans
        else "Changeovers between maximum lots"
    )
