"""Two ways of running one line, in the figures that a manager asks for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from elsp.analysis.comparison.today import Today
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.reports.plan.summary import peak_stock, product_figures, time_use
from elsp.reports.rounding import add_up, cost_places

_COST_PARTS = ("changeovers", "cycle stock", "safety stock", "running slower")
_DIGITS = 3  # that a figure other than a cost shows at least


@dataclass(frozen=True)
class Footprint:
    """`costs` follow `_COST_PARTS`, times are shares of the line's, and stocks are by product.

    Only a way of running that has start times has a `plan`.
    """

    costs: tuple[float, float, float, float]
    changing_over: float
    load: float
    average_stock: list[float]
    highest_stock: list[float]
    plan: Plan | None = None

    @classmethod
    def of_plan(cls, plan: Plan) -> "Footprint":
        cost, safety, use = plan.cost, plan.safety_cost, time_use(plan)
        curves = [figures.curve for figures in product_figures(plan)]
        return cls(
            (cost.setup, cost.holding - safety, safety, cost.slowing),
            use.setups,
            1 - use.idle,
            [curve.average for curve in curves],
            [max(curve.stock) for curve in curves],
            plan,
        )

    @classmethod
    def of_today(cls, today: Today) -> "Footprint":
        holding = [product.holding_cost for product in today.line.products]
        setups = sum(changeover.cost for changeover in today.changeovers)
        cycle, safety = _sum(today.swings, holding) / 2, _sum(today.safety_stock, holding)
        return cls(
            (setups, cycle, safety, 0.0),
            today.load - today.line.load,
            today.load,
            today.average_stock,
            [s + swing for s, swing in zip(today.safety_stock, today.swings, strict=True)],
        )


@dataclass(frozen=True)
class Figure:
    """Both values are rounded to `places` already. Less is better. A `part` is one of the cost."""

    label: str
    unit: str
    before: float
    after: float
    places: int
    part: bool = False

    @property
    def change(self) -> float:
        return round(self.after - self.before, self.places) + 0.0

    def text(self, value: float) -> str:
        return f"{value:,.{self.places}f}"

    @property
    def change_text(self) -> str:
        """Such as '+12.5 (+40%)'. A share changes by points, and has no percentage of its own."""
        if not self.change:
            return "no change"
        sign = "+" if self.change > 0 else "−"
        size = f"{sign}{self.text(abs(self.change))}"
        if self.unit.startswith("%"):
            return f"{size} points"
        return f"{size} ({sign}{self.percent})" if self.before and not self.part else size

    @property
    def percent(self) -> str:
        share = abs(self.change) / self.before
        return f"{share:.1%}" if share >= 0.001 else "<0.1%"


def pallets_known(line: Line) -> bool:
    return all(product.pallet_size for product in line.products)


def values_known(line: Line) -> bool:
    return all(product.unit_cost for product in line.products)


def peak_weights(line: Line) -> tuple[list[float], str]:
    """What a unit of each product counts in the peak stock, and what that is then measured in."""
    if pallets_known(line):
        return [1 / (product.pallet_size or 1) for product in line.products], "pallets"
    return [1.0] * len(line.products), line.units.quantity


def side_by_side(line: Line, before: Footprint, after: Footprint) -> list[Figure]:
    units, sides = line.units, (before, after)
    changing_over = [side.changing_over * units.share.factor for side in sides]
    figures = [
        *_costs(line, before, after),
        _figure("Changing over", units.share.unit, changing_over),
    ]
    if values_known(line):
        worth = [product.unit_cost or 0.0 for product in line.products]
        values = [_sum(side.average_stock, worth) for side in sides]
        figures.append(_figure("Average stock value", units.currency or "at unit cost", values))
    elif units.money:  # without money, the cost is the average stock
        figures.append(
            _figure("Average stock", units.quantity, [sum(s.average_stock) for s in sides])
        )
    weights, unit = peak_weights(line)
    if before.plan and after.plan:
        peaks = [peak_stock(plan, weights) for plan in (before.plan, after.plan)]
        figures.append(_figure("Peak stock", unit, peaks))
    else:  # with no start times, nobody knows which peaks fall together
        peaks = [_sum(side.highest_stock, weights) for side in sides]
        figures.append(_figure("Peak stock, summed", unit, peaks))
    return [*figures, _figure("Load", "% of the time", [100 * side.load for side in sides], 1)]


def _costs(line: Line, before: Footprint, after: Footprint) -> Iterator[Figure]:
    units = line.units
    places = cost_places(units, max(sum(before.costs), sum(after.costs)))
    old, new = (add_up([c * units.cost.factor for c in s.costs], places) for s in (before, after))
    totals = round(sum(old), places), round(sum(new), places)
    yield Figure(units.cost_name.capitalize(), units.cost.unit, *totals, places)
    parts = [row for row in zip(_COST_PARTS, old, new, strict=True) if any(row[1:])]
    for name, was, now in parts if len(parts) > 1 else []:
        yield Figure(name, units.cost.unit, was, now, places, part=True)


def _figure(label: str, unit: str, values: Sequence[float], places: int | None = None) -> Figure:
    if places is None:
        places = max(0, _DIGITS - 1 - math.floor(math.log10(max(values)))) if any(values) else 0
    before, after = (round(value, places) + 0.0 for value in values)
    return Figure(label, unit, before, after, places)


def _sum(amounts: Sequence[float], weights: Sequence[float]) -> float:
    return sum(amount * weight for amount, weight in zip(amounts, weights, strict=True))
