"""A plan as table rows in the planner's units, and what is known of its quality."""

from elsp.analysis.plan.figures import (
    ProductFigures,
    average_stock,
    costliest_first,
    first_periods,
    is_plant,
    is_slowed,
    peak_stock,
    product_figures,
    time_use,
)
from elsp.model.line import Product
from elsp.model.plan import Plan
from elsp.model.units import shorten
from elsp.reports.rounding import add_up, cost_places
from elsp.reports.rows import Rows

__all__ = [
    "ProductFigures", "Rows", "average_stock", "costliest_first", "first_periods", "is_plant",
    "is_slowed", "peak_stock", "product_figures", "time_use",
]  # fmt: skip


def named(product: Product) -> str:
    """For a sentence: its code with its description."""
    return shorten(product.title) if product.description else product.label


def cost_parts(plan: Plan) -> dict[str, float]:
    """They add up to the cost. Safety stock and the running cost are there only if they count."""
    parts = {"Setup": plan.cost.setup, "Holding": plan.cost.holding - plan.safety_cost}
    if not plan.line.units.money:
        parts = {"Cycle stock": parts["Holding"]} | (
            {"Setup": plan.cost.setup} if plan.cost.setup else {}
        )
    others = {"Safety stock": plan.safety_cost, "Running slower": plan.cost.slowing}
    return parts | {name: cost for name, cost in others.items() if cost > 1e-9 * plan.cost.total}


def product_rows(plan: Plan, by_cost: bool = False, rounded: bool = False) -> Rows:
    """With `rounded`, the costs are rounded as the plan's is shown, and add up to it."""
    line, units, rows = plan.line, plan.line.units, []
    everything = product_figures(plan)
    costs = [figures.cost * units.cost.factor for figures in everything]
    if rounded:
        costs = add_up(costs, cost_places(units, plan.cost.total))
    described, slowed = any(p.description for p in line.products), plan.rates == "fixed"
    first = first_periods(plan) if plan.basic_period else {}
    for index, figures in sorted(enumerate(everything), key=lambda p: -costs[p[0]] * by_cost):
        lots = [run.quantity for run in figures.runs]
        row: dict[str, object] = {"Product": figures.product.name}
        if described:
            row["Description"] = figures.product.description
        if plan.multipliers:
            row["Every (periods)"] = plan.multipliers[index]
            if plan.policy == "staggered":
                row["First period"] = first[figures.product.name]
            row[units.interval.title("Every")] = figures.interval * units.interval.factor
            row[units.amount.title("Lot")] = lots[0]
        else:
            row["Runs a cycle"] = len(lots)
            row[units.interval.title("Mean gap")] = figures.interval * units.interval.factor
            row[units.amount.title("Smallest lot")] = min(lots)
            row[units.amount.title("Largest lot")] = max(lots)
        if plan.safety_cost:
            row[units.amount.title("Safety stock")] = figures.safety_stock
        if slowed:
            row[units.speed.title("Slowest rate")] = min(run.rate for run in figures.runs)
            row["% of top speed"] = 100 * figures.slowest
        row[units.cost.title(units.cost_name.capitalize())] = costs[index]
        rows.append(row)
    return rows


def plan_row(plan: Plan) -> dict[str, object]:
    units, use, figures = plan.line.units, time_use(plan), product_figures(plan)
    cost, share = units.cost, units.share
    row: dict[str, object] = {
        cost.title(units.cost_name.capitalize()): plan.cost.total * cost.factor
    }
    if units.money:
        row |= {name: part * cost.factor for name, part in cost_parts(plan).items()}
    return row | {
        "Gap, at most (%)": plan.gap_percent,
        "Runs a cycle": len(plan.runs),
        units.frequency.title("Changeovers"): len(plan.runs)
        / plan.cycle_length
        * units.frequency.factor,
        share.title("Changing over"): use.setups * share.factor,
        share.title("Idle"): use.idle * share.factor,
        units.amount.title("Average stock"): sum(f.curve.average for f in figures),
        "Slowest speed (%)": 100 * min(f.slowest for f in figures),
    }


def verdict(plan: Plan) -> str:
    """What is known about the plan's quality, and then why the search ended, if it was cut."""
    proof = f"It is {plan.proof}." if plan.proof else "Not proven optimal."
    among = "plan at top speed" if plan.rates == "full" else "plan"
    known = (
        f"{proof} It costs at most {plan.gap_percent}% more than the best {among} under any of "
        f"elsp's four policies (lower bound {plan.line.units.cost_text(plan.lower_bound)})."
    )
    cut = {"stopped": "it was stopped", "time-limit": "it reached the time limit"}.get(plan.ended)
    return f"{known} The search was cut short: {cut}." if cut else known
