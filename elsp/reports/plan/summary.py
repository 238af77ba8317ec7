"""A plan as table rows in the planner's units, and what is known of its quality."""

from elsp.analysis.plan.figures import (
    CostPart,
    first_periods,
    product_figures,
    time_use,
)
from elsp.model.plan import Plan
from elsp.model.units import Units, for_use
from elsp.reports.plan.wheel import occasional_texts
from elsp.reports.rounding import add_up, cost_places
from elsp.reports.rows import Rows

GAP_TITLE, PEAK_TITLE = "A better plan saves at most (%)", "Peak stock (pallets)"


def part_name(part: CostPart, units: Units) -> str:
    """The name of one part of the cost.

    Without money, the cost is the average stock, and so are its parts.
    """
    names: dict[CostPart, str] = {
        "setup": "Changeovers",
        "cycle_stock": "Holding" if units.money else "Cycle stock",
        "safety_stock": "Safety stock",
        "rounding_stock": "Rounding stock",
        "unreleased_stock": "Stock awaiting release",
        "slowing": "Running slower",
    }
    return names[part]


def product_rows(plan: Plan, by_cost: bool = False, rounded: bool = False) -> Rows:
    """A plan's products as the rows of a table.

    With `rounded`, the costs add up to the plan's as shown, and a plant's lots are for use.
    """
    line, units, rows = plan.line, plan.line.units, []
    everything = product_figures(plan)
    costs = [figures.cost * units.cost.factor for figures in everything]
    if rounded:
        costs = add_up(costs, cost_places(units, plan.cost.total))
    described, slowed = any(p.description for p in line.products), plan.rates != "full"
    first, occasional = first_periods(plan) if plan.basic_period else {}, occasional_texts(plan)
    stretches = any(figures.slow_stretch for figures in everything)
    quantity = for_use if rounded and units.hours_per_week else float
    for index, figures in sorted(enumerate(everything), key=lambda p: -costs[p[0]] * by_cost):
        lots = [quantity(run.quantity) for run in figures.runs]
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
            row[units.interval.title("Mean time between runs")] = (
                figures.interval * units.interval.factor
            )
            row[units.amount.title("Smallest lot")] = min(lots)
            row[units.amount.title("Largest lot")] = max(lots)
        if occasional:
            row["Occasional"] = occasional.get(figures.product.name, "")
        if plan.safety_cost:
            row[units.amount.title("Safety stock")] = quantity(figures.safety_stock)
        if plan.cost.rounding_stock:
            row[units.amount.title("Rounding stock")] = quantity(figures.product.rounding_stock)
        if slowed:
            row[units.speed.title("Slowest speed")] = figures.slowest_rate
            row["% of top speed"] = 100 * figures.slowest
        if stretches:
            row[units.time.title("Slow for up to")] = figures.slow_stretch * units.time.factor
        row[units.cost.title(units.cost_name.capitalize())] = costs[index]
        rows.append(row)
    return rows


def other_figures(plan: Plan) -> dict[str, float]:
    """A plan's figures by header, all but the cost."""
    units, use, figures = plan.line.units, time_use(plan), product_figures(plan)
    share, frequency = units.share, units.frequency
    row = {
        GAP_TITLE: plan.gap_percent,
        "Runs a cycle": len(plan.runs),
        frequency.title("Changeovers"): len(plan.runs) / plan.cycle_length * frequency.factor,
        share.title("Changing over"): use.setups * share.factor,
        share.title("Idle"): use.idle * share.factor,
        units.amount.title("Average stock"): sum(plan.mean_stock),
    }
    if plan.mean_stock_value is not None:
        row[value_title(units)] = plan.mean_stock_value
    if plan.peak_pallets is not None:
        row[PEAK_TITLE] = plan.peak_pallets
    return row | {"Slowest speed (%)": 100 * min(f.slowest for f in figures)}


def value_title(units: Units) -> str:
    """The header of the average stock value, with its currency."""
    return f"Average stock value ({units.currency or 'at unit cost'})"


def verdict(plan: Plan) -> str:
    """What is known about the plan's quality, and then why the search ended, if it was cut."""
    proof = f"It is {plan.proof}." if plan.proof else "Not proven optimal."
    among = {"full": "plan at top speed", "fixed": "plan with one speed a run"}.get(
        plan.rates, "plan"
    )
    known = (
        f"{proof} It costs at most {plan.gap_percent}% more than the best {among} under any of "
        f"elsp's four kinds of plan (lower bound {plan.line.units.cost_text(plan.lower_bound)})."
    )
    cut = {"stopped": "it was stopped", "time-limit": "it reached the time limit"}.get(plan.ended)
    return f"{known} The search was cut short: {cut}." if cut else known
