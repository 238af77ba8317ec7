"""Any two plans: which is cheaper, and where the difference lies."""

from collections.abc import Sequence

from elsp.analysis.plan.figures import product_figures
from elsp.model.plan import Plan
from elsp.model.units import Units
from elsp.reports.rounding import cost_difference
from elsp.reports.rows import Rows


def unit_names(units: Units) -> tuple[str, ...]:
    """Figures may share a column only if these are the same."""
    return units.cost.unit, units.time.unit, units.amount.unit


def by_units(plans: dict[str, Plan]) -> Sequence[dict[str, Plan]]:
    """The named plans, in groups that can share a table."""
    groups: dict[tuple[str, ...], dict[str, Plan]] = {}
    for name, plan in plans.items():
        groups.setdefault(unit_names(plan.line.units), {})[name] = plan
    return list(groups.values())


def difference_rows(first: Plan, second: Plan) -> Rows:
    """The products of both plans, the largest change first. Each plan keeps its own units."""
    others = {figures.product.name: figures for figures in product_figures(second)}
    rows = []
    for one in product_figures(first):
        if other := others.get(one.product.name):
            row: dict[str, object] = {"Product": one.product.title}
            costs = []
            for side, figures, plan in (("A", one, first), ("B", other, second)):
                span, units = plan.line.units.interval, plan.line.units
                costs.append(figures.cost * units.cost.factor)
                row[span.title(f"{side}: every")] = figures.interval * span.factor
                row[f"{side}: slowest speed (%)"] = 100 * figures.slowest
                row[units.cost.title(f"{side}: {units.cost_name}")] = costs[-1]
            change = 0.0 if abs(costs[1] - costs[0]) < 1e-9 * costs[0] else costs[1] - costs[0]
            rows.append((-abs(change), row | {"B minus A": change}))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]


def two_plans_message(name: str, plan: Plan, other_name: str, other: Plan) -> str:
    """Say how the second plan compares with the first."""
    units, others = plan.line.units, other.line.units
    if units.cost.unit != others.cost.unit:
        return f"“{name}” and “{other_name}” are in different units, so their costs do not compare."
    before = plan.cost.total * units.cost.factor / others.cost.factor
    like = max(before, other.cost.total)
    change = cost_difference(others, other.cost.total, before, like)
    size = f"{others.cost_text(abs(change), like)} ({abs(change) / before:.1%})"
    verdict = f"{size} {'higher' if change > 0 else 'lower'} than" if change else "the same as"
    return f"The {units.cost_name} of “{other_name}” is {verdict} that of “{name}”."
