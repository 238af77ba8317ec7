"""A plan's headline figures in words, and tables as plain text."""

import unicodedata

from elsp.model.plan import Plan
from elsp.model.search import Options, Watcher
from elsp.model.units import number, shorten
from elsp.reports.line.capacity import capacity_message
from elsp.reports.plan.limits import binding_limits
from elsp.reports.plan.prices import price_messages
from elsp.reports.plan.run_order import changeover_warning, loads_message, order_message, order_rows
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.plan.summary import Rows, cost_parts, is_plant, product_rows, time_use, verdict
from elsp.reports.rounding import cost_figures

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


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey."""
    return "".join(c if c == "\n" or unicodedata.category(c) != "Cc" else " " for c in text)


def text_table(rows: Rows) -> str:
    """Numbers to the right, and each header's unit on a line of its own."""

    def shown(value: object) -> str:
        return number(value, 5) if isinstance(value, float) else shorten(str(value or ""), 40)

    columns = []
    for header in dict.fromkeys(header for row in rows for header in row):
        name, bracket, unit = header.partition(" (")
        cells = [name, bracket.strip() + unit, *(shown(row.get(header)) for row in rows)]
        width = max(map(len, cells))
        is_text = any(isinstance(row.get(header), str) for row in rows)
        columns.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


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
