"""What a load cap and pins cost: the same search again, without each of them."""

from collections.abc import Iterator
from dataclasses import replace

from elsp.model.errors import NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.search import Options, Watcher
from elsp.model.units import number
from elsp.planning import Planner
from elsp.reports.rounding import cost_difference
from elsp.work.pins import pinned_products, without_pins


def freer_lines(plan: Plan) -> dict[str, Line]:
    """The line without each thing that the plan has to work round."""
    line, found = plan.line, {}
    if line.max_load:
        found["Load cap"] = replace(line, max_load=None)
    if plan.basic_period and pinned_products(line):
        found["Pins"] = without_pins(line)
    return found


def price_messages(
    plan: Plan, options: Options, watcher: Watcher | None = None
) -> Iterator[tuple[str, str]]:
    """A label and a sentence for each. A search that was cut short would understate the price."""
    if plan.ended != "finished":
        return
    options = replace(options, start=(plan,), tight_bound=False)
    for label, line in freer_lines(plan).items():
        try:
            free = Planner(line, options, watcher).plan(plan.policy, plan.rates)
        except NoPlanError:
            return
        if free.ended != "finished":
            return
        yield label, _message(label, plan, free)


def _message(label: str, plan: Plan, free: Plan) -> str:
    units, cost = plan.line.units, plan.cost.total
    price = cost_difference(units, cost, free.cost.total)
    subject, them = "The pins cost", "the pins"
    if label == "Load cap":
        subject, them = f"Keeping to {number(100 * (plan.line.max_load or 0))}% costs", "the cap"
    if price <= 0:
        return f"One more search without {them} found no cheaper plan."
    fullest = f", and is up to {max(free.period_loads()):.0%} full" if label == "Load cap" else ""
    return (
        f"{subject} {units.cost_text(price, cost)} ({price / free.cost.total:.1%}). The best plan "
        f"found without {them} costs {units.cost_figure(free.cost.total, cost)}{fullest}."
    )
