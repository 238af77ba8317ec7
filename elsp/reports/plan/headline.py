"""A plan's headline figures in words, and the plan as text for a terminal."""

from elsp.analysis.plan.figures import cost_parts, is_plant, time_use
from elsp.analysis.plan.prices import limit_prices
from elsp.model.plan import Plan
from elsp.model.search import Options, Watcher
from elsp.reports.line.capacity import capacity_message
from elsp.reports.plan.limits import binding_limits
from elsp.reports.plan.prices import price_detail, price_label
from elsp.reports.plan.run_order import changeover_warning, order_message, order_rows
from elsp.reports.plan.run_rules import allowances_message, clean_message
from elsp.reports.plan.slowing import speed_warning, two_speeds_demand
from elsp.reports.plan.stock import stock_message
from elsp.reports.plan.summary import part_name, product_rows, verdict
from elsp.reports.plan.wheel import loads_message, skipping_message, wheel_message
from elsp.reports.rounding import cost_figures
from elsp.reports.rows import text_table

_MOST_RUNS = 400  # a longer order is for the plan file or the workbook, not for a terminal


def cost_with_parts(plan: Plan) -> str:
    """Word a plan's cost, with its parts."""
    units, parts = plan.line.units, cost_parts(plan)
    cost = units.cost_text(plan.cost.total)
    if len(parts) == 1:
        return cost
    figures = cost_figures(units, parts, plan.cost.total).items()
    each = (f"{part_name(part, units).lower()} {figure}" for part, figure in figures)
    return f"{cost} ({', '.join(each)})"


def facts(plan: Plan, options: Options) -> list[tuple[str, str]]:
    """What there is to say about the plan itself, each under a label."""
    units, use, plant = plan.line.units, time_use(plan), is_plant(plan.line)
    found = [
        (units.cost_name.capitalize(), cost_with_parts(plan)),
        ("Period", units.duration(plan.basic_period) if plan.basic_period else ""),
        ("Wheel", wheel_message(plan)),
        ("Skipped turns", skipping_message(plan)),
        ("Cycle", f"{units.duration(plan.cycle_length)}, with {len(plan.runs):,} runs"),
        ("Changeovers", units.share(use.setups) if plant else ""),
        ("Order", order_message(plan)),
        ("Clean", clean_message(plan)),
        ("Run rules", allowances_message(plan)),
        ("Load", loads_message(plan) if plant else ""),
        ("Stock", stock_message(plan)),
        ("Extra running", units.share(use.slowing) if use.slowing else ""),
        ("Two speeds", two_speeds_demand(plan)),
        ("Quality", verdict(plan)),
        ("Limits", " ".join(binding_limits(plan, options))),
    ]
    return [(label, text) for label, text in found if text]


def headline(plan: Plan, options: Options) -> list[tuple[str, str]]:
    """A plan's name, its facts and its check, each under a label."""
    found = [
        ("Plan", f"{plan.title} ({plan.policy}, {plan.rates})"),
        *facts(plan, options),
        ("Check", "The stock simulation passed this plan."),
        ("Line", capacity_message(plan.line)),
        ("Warning", f"{speed_warning(plan)} {changeover_warning(plan)}".strip()),
    ]
    return [(label, text) for label, text in found if text]


def plan_text(plan: Plan, options: Options, watcher: Watcher | None = None) -> str:
    """Write a plan out for the terminal.

    Pricing a limit takes a search of its own, so a plan under a time limit goes without.
    """
    said = headline(plan, options)
    if options.time_limit is None:
        said += [(price_label(p), price_detail(p)) for p in limit_prices(plan, options, watcher)]
    parts = [
        "\n".join(f"{label + ':':15}{text}" for label, text in said),
        text_table(product_rows(plan, rounded=True)),
    ]
    if plan.line.changeovers or plan.wheel_length:
        rows = order_rows(plan)
        parts.append(text_table(rows[:_MOST_RUNS]))
        if len(rows) > _MOST_RUNS:
            parts.append(f"And {len(rows) - _MOST_RUNS:,} more runs: see --json.")
    return "\n\n".join(parts)
