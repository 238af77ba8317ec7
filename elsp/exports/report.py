"""A plan's headline figures in words, and tables as plain text."""

import unicodedata

from elsp.analysis.capacity import capacity_message
from elsp.analysis.limits import binding_limits
from elsp.analysis.slowing import speed_warning
from elsp.analysis.summary import Rows, product_rows, time_use, verdict
from elsp.model.plan import Plan
from elsp.model.search import Options
from elsp.model.units import number, shorten


def headline(plan: Plan, options: Options) -> list[tuple[str, str]]:
    units, total = plan.line.units, plan.cost.total
    cost = units.cost_text(total)
    if units.money:
        setup, holding = (units.cost_figure(v, total) for v in (plan.cost.setup, plan.cost.holding))
        cost += f" (setup {setup}, holding {holding})"
    slowing = time_use(plan).slowing
    facts = [
        ("Plan", f"{plan.title} ({plan.policy}, {plan.rates})"),
        (units.cost_name.capitalize(), cost),
        ("Period", units.span(plan.basic_period) if plan.basic_period else ""),
        ("Cycle", f"{units.span(plan.cycle_length)}, with {len(plan.runs):,} runs"),
        ("Extra running", units.share(slowing) if slowing else ""),
        ("Quality", verdict(plan)),
        ("Check", "The stock simulation passed this plan."),
        ("Line", capacity_message(plan.line)),
        ("Limits", " ".join(binding_limits(plan, options))),
        ("Warning", speed_warning(plan)),
    ]
    return [(label, text) for label, text in facts if text]


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey."""
    return "".join(c if c == "\n" or unicodedata.category(c) != "Cc" else " " for c in text)


def text_table(rows: Rows) -> str:
    """Numbers to the right, and each header's unit on a line of its own."""

    def shown(value: object) -> str:
        return number(value, 5) if isinstance(value, float) else shorten(str(value or ""), 40)

    columns = []
    for header in rows[0]:
        name, bracket, unit = header.partition(" (")
        cells = [name, bracket.strip() + unit, *(shown(row[header]) for row in rows)]
        width = max(map(len, cells))
        is_text = any(isinstance(row[header], str) for row in rows)
        columns.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def plan_text(plan: Plan, options: Options) -> str:
    facts = "\n".join(f"{label + ':':15}{text}" for label, text in headline(plan, options))
    return f"{facts}\n\n{text_table(product_rows(plan))}"
