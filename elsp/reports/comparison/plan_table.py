"""Several plans in the same units, as the rows of one table."""

from collections.abc import Sequence
from typing import get_args

from elsp.analysis.plan.figures import CostPart, cost_parts
from elsp.model.plan import Plan
from elsp.reports.plan.summary import GAP_TITLE, PEAK_TITLE, other_figures, part_name, value_title
from elsp.reports.rounding import cost_places, rounded_parts


def places_of(plans: Sequence[Plan]) -> int:
    """The decimals for all their costs."""
    dearest = max(plans, key=lambda plan: plan.cost.total * plan.line.units.cost.factor)
    return cost_places(dearest.line.units, dearest.cost.total)


def _parts(plans: Sequence[Plan]) -> list[CostPart]:
    found = {part for plan in plans if plan.line.units.money for part in cost_parts(plan)}
    return [part for part in get_args(CostPart) if part in found]


def cost_headers(plans: Sequence[Plan]) -> list[str]:
    """The cost's header, then those of its parts."""
    units = plans[0].line.units
    parts = [f"of which {part_name(part, units).lower()}" for part in _parts(plans)]
    return [units.cost.title(units.cost_name.capitalize()), *parts]


def main_headers(plans: Sequence[Plan]) -> list[str]:
    """The few columns that a plan is chosen by, the cost first."""
    first, units = plans[0], plans[0].line.units
    stock = [value_title(units)] * (first.mean_stock_value is not None)
    stock += [PEAK_TITLE] * (first.peak_pallets is not None)
    stock = stock or [units.amount.title("Average stock")] * units.money
    return [cost_headers(plans)[0], GAP_TITLE, units.share.title("Changing over"), *stock]


def plan_table(plans: Sequence[Plan], rounded: bool = True) -> list[dict[str, float]]:
    """Lay plans out as a table, with a row for each.

    The cost comes first in every row. Rounded, its parts add up to it.
    """
    if not plans:
        return []
    wanted, headers, places, rows = _parts(plans), cost_headers(plans), places_of(plans), []
    for plan in plans:
        factor, own = plan.line.units.cost.factor, cost_parts(plan)
        total, parts = plan.cost.total * factor, [own.get(part, 0.0) * factor for part in wanted]
        if rounded:
            shown = rounded_parts(plan.line.units, own, places)
            total, parts = round(total, places), [shown.get(part, 0.0) for part in wanted]
        rows.append(dict(zip(headers, [total, *parts], strict=True)) | other_figures(plan))
    return rows
