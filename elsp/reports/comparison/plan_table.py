"""Several plans in the same units, as the rows of one table."""

from collections.abc import Sequence
from typing import cast

from elsp.model.plan import Plan
from elsp.reports.plan.summary import cost_parts, plan_row
from elsp.reports.rounding import add_up, cost_places


def places_of(plans: Sequence[Plan]) -> int:
    """The decimals for all their costs."""
    dearest = max(plans, key=lambda plan: plan.cost.total * plan.line.units.cost.factor)
    return cost_places(dearest.line.units, dearest.cost.total)


def _part_names(plans: Sequence[Plan]) -> list[str]:
    parts = (name for plan in plans if plan.line.units.money for name in cost_parts(plan))
    return list(dict.fromkeys(parts))


def cost_headers(plans: Sequence[Plan]) -> list[str]:
    """The cost's header, then those of its parts."""
    units = plans[0].line.units
    parts = [f"of which {name.lower()}" for name in _part_names(plans)]
    return [units.cost.title(units.cost_name.capitalize()), *parts]


def plan_table(plans: Sequence[Plan], rounded: bool = True) -> list[dict[str, float]]:
    """Every row has the same headers, the cost first. Rounded, its parts add up to it."""
    if not plans:
        return []
    names, headers, places, rows = _part_names(plans), cost_headers(plans), places_of(plans), []
    for plan in plans:
        figures = cast(dict[str, float], plan_row(plan))
        total, parts = figures.pop(headers[0]), [figures.pop(name, 0.0) for name in names]
        if rounded:
            total, parts = round(total, places), add_up(parts, places, total)
        rows.append(dict(zip(headers, [total, *parts], strict=True)) | figures)
    return rows
