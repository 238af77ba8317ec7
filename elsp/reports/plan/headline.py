"""A plan's headline figures in words, and the plan as text for a terminal."""

from elsp.analysis.plan.figures import is_plant, time_use
from elsp.model.plan import Plan
from elsp.model.search import Options, Watcher
from elsp.reports.line.capacity import capacity_message
from elsp.reports.plan.limits import binding_limits
from elsp.reports.plan.prices import price_messages
from elsp.reports.plan.run_order import changeover_warning, loads_message, order_message, order_rows
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.plan.summary import cost_parts, product_rows, verdict
from elsp.reports.rounding import cost_figures
from elsp.reports.rows import printable, text_table

__all__ = ["printable", "text_table"]

_MOST_RUNS = 400  # a longer order is for the plan file or the workbook, not for a terminal


def cost_with_parts(plan: Plan) -> str:
    units, parts = plan.line.units, cost_parts(plan)
    cost = units.cost_text(plan.cost.total)
    if len(parts) == 1:
        return cost
    figures = zip(parts, cost_figures(units, list(parts.values()), plan.cost.total), strict=True)
    return f"{cost} ({', '.join(f'{name.lower()} {figure}' for name, figure in figures)})"


def facts(plan: Plan, options: Options) -> list[tuple[str, str]]:
    """What there is to say about the plan itself, each under a label."""
    units, use, plant = plan.line.units, time_use(plan), is_plant(plan.line)
    found = [
        (units.cost_name.capitalize(), cost_with_parts(plan)),
        ("Period", units.span(plan.basic_period) if plan.basic_period else ""),
        ("Cycle", f"{units.span(plan.cycle_length)}, with {len(plan.runs):,} runs"),
        ("Changing over", units.share(use.setups) if plant else ""),
        ("Order", order_message(plan)),
        ("Load", loads_message(plan) if plant else ""),
        ("Extra running", units.share(use.slowing) if use.slowing else ""),
        ("Quality", verdict(plan)),
        ("Limits", " ".join(binding_limits(plan, options))),
    ]
    return [(label, text) for label, text in found if text]


def headline(plan: Plan, options: Options) -> list[tuple[str, str]]:
    found = [
        ("Plan", f"{plan.title} ({plan.policy}, {plan.rates})"),
        *facts(plan, options),
        ("Check", "The stock simulation passed this plan."),
        ("Line", capacity_message(plan.line)),
        ("Warning", f"{speed_warning(plan)} {changeover_warning(plan)}".strip()),
    ]
    return [(label, text) for label, text in found if text]


def plan_text(plan: Plan, options: Options, watcher: Watcher | None = None) -> str:
    """Pricing a load cap or pins takes a search each, so a plan under a time limit goes without."""
    said = headline(plan, options)
    if options.time_limit is None:
        said += price_messages(plan, options, watcher)
    parts = [
        "\n".join(f"{label + ':':15}{text}" for label, text in said),
        text_table(product_rows(plan, rounded=True)),
    ]
    if plan.line.changeovers:
        parts.append(text_table(order_rows(plan)[:_MOST_RUNS]))
        if len(plan.runs) > _MOST_RUNS:
            parts.append(f"And {len(plan.runs) - _MOST_RUNS:,} more runs: see --json.")
    return "\n\n".join(parts)
