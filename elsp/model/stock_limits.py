"""What is known when no plan keeps the limit on pallets or on stock value."""

from dataclasses import dataclass, replace
from typing import Literal

from elsp.model.errors import NoPlanError
from elsp.model.line import Line, per_pallet
from elsp.model.plan import Plan

StockSetting = Literal["max_pallets", "max_stock_value"]
_JUST_OVER = 1 + 3e-7  # a plan that a search brings right up to a limit keeps it, as in the replay


def without_stock_limits(line: Line) -> Line:
    """The same line with no limit on pallets or stock value."""
    return replace(line, max_pallets=None, max_stock_value=None)


@dataclass(frozen=True)
class LeastStock:
    """How near the search came to a limit on stock.

    For one limit, in its own unit: the least that was found, and three parts of that.
    """

    setting: StockSetting
    limit: float
    least: float
    safety: float
    rounding: float
    unreleased: float = 0.0


def limits_broken(line: Line, plan: Plan) -> tuple[LeastStock, ...]:
    """The limits of this line that a plan for the same products goes over."""
    products = line.products
    found = []

    def add(setting: StockSetting, limit: float, stock: float, per_unit: list[float]) -> None:
        if stock > limit * _JUST_OVER:
            safety = sum(u * s for u, s in zip(per_unit, plan.safety_stock, strict=True))
            rounding = sum(u * p.rounding_stock for u, p in zip(per_unit, products, strict=True))
            waiting = sum(
                u * line.unreleased_stock(p) for u, p in zip(per_unit, products, strict=True)
            )
            found.append(LeastStock(setting, limit, stock, safety, rounding, waiting))

    if line.max_pallets:
        add("max_pallets", line.max_pallets, plan.peak_pallets or 0, per_pallet(line))
    if line.max_stock_value:
        per_unit = [p.unit_cost or 0 for p in products]
        add("max_stock_value", line.max_stock_value, plan.mean_stock_value or 0, per_unit)
    return tuple(found)


class StockLimitError(NoPlanError):
    """There are plans, but none was found within the limits on stock.

    `nearest` is the plan that came nearest, on the line without those limits. `least` has an entry
    for each limit that it goes over.
    """

    nearest: Plan
    least: tuple[LeastStock, ...]
