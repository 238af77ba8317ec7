"""What if one figure were different? Plans along a range of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from elsp.analysis.summary import Rows
from elsp.model.errors import CutShortError, ElspError
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.policies import Policy
from elsp.model.search import Options, Watcher
from elsp.planning import Planner

Quantity = Literal["demand", "setup_time", "setup_cost", "holding_cost", "min_speed"]
QUANTITIES: dict[Quantity, str] = {
    "demand": "Demand",
    "setup_time": "Changeover time",
    "setup_cost": "Setup cost",
    "holding_cost": "Holding cost",
    "min_speed": "Minimum speed",
}
POINTS = 15


@dataclass(frozen=True)
class Sweep:
    """Values are shares: of today's figure, or of top speed. No `products` means all."""

    line: Line
    quantity: Quantity
    low: float
    high: float
    policy: Policy = "staggered"
    products: tuple[str, ...] = ()

    @property
    def axis(self) -> str:
        of = "top speed" if self.quantity == "min_speed" else "today's"
        return f"{QUANTITIES[self.quantity]} (% of {of})"

    @property
    def values(self) -> list[float]:
        """Evenly spaced, but the nearest points move to 100% and to 50%, which people ask about."""
        values = np.linspace(self.low, self.high, POINTS)
        for wanted in (0.5, 1.0):
            if self.low < wanted < self.high:
                values[1 + abs(values[1:-1] - wanted).argmin()] = wanted
        return sorted(set(values.round(6).tolist()))

    def _chosen(self, product: Product) -> bool:
        return not self.products or product.name in self.products

    def line_at(self, value: float) -> Line:
        def changed(product: Product) -> Product:
            if self.quantity == "min_speed":
                return replace(product, min_rate=product.production_rate * value)
            return replace(product, **{self.quantity: getattr(product, self.quantity) * value})

        products = (changed(p) if self._chosen(p) else p for p in self.line.products)
        return replace(self.line, products=tuple(products))

    @property
    def overload_at(self) -> float | None:
        """The demand at which the line is full before any changeover."""
        if self.quantity != "demand":
            return None
        swept = sum(product.load for product in self.line.products if self._chosen(product))
        return (1 - self.line.load + swept) / swept


def usual_range(line: Line, quantity: Quantity, products: tuple[str, ...]) -> tuple[float, float]:
    if full := Sweep(line, quantity, 0, 0, products=products).overload_at:
        return 0.5, min(5.0, max(1.1, math.ceil(full * 20 + 0.01) / 20))
    return (0.3, 1.0) if quantity == "min_speed" else (0.25, 2.0)


@dataclass(frozen=True)
class Point:
    value: float
    plans: tuple[Plan, ...]  # traditional and fixed rate, or none
    reason: str = ""

    @property
    def saving(self) -> float:
        return max(0.0, 1 - self.plans[1].cost.total / self.plans[0].cost.total)


def run_sweep(sweep: Sweep, options: Options, watcher: Watcher | None = None) -> Iterator[Point]:
    """Each point starts from its neighbour's plans: first upwards, then back down.

    So a good plan found anywhere spreads both ways, and luck in the search leaves no bumps. A
    point comes twice; the second replaces the first. A point that is cut short is not given.
    """
    points: dict[float, Point] = {}
    neighbour: tuple[Plan, ...] = ()
    for value in [*sweep.values, *sweep.values[-2::-1]]:
        earlier = points[value].plans if value in points else ()
        if value in points and not (earlier or neighbour):
            continue
        settings = replace(options, start=earlier + neighbour, polish_only=value in points)
        try:
            planner = Planner(sweep.line_at(value), settings, watcher)
            plans = planner.plan(sweep.policy, "full"), planner.plan(sweep.policy, "fixed")
        except CutShortError:
            return
        except ElspError as error:
            points.setdefault(value, Point(value, (), error.faults[0].message))
        else:
            if planner.monitor.stopped:
                return
            pairs = zip(earlier or plans, plans, strict=True)
            points[value] = Point(
                value, tuple(min(two, key=lambda p: p.cost.total) for two in pairs)
            )
        neighbour = points[value].plans
        yield points[value]


def latest(points: Sequence[Point]) -> list[Point]:
    return sorted({point.value: point for point in points}.values(), key=lambda point: point.value)


def stops_coping(sweep: Sweep, points: Sequence[Point]) -> float | None:
    """The lowest value above all plans at which there is none."""
    fitted = max((point.value for point in points if point.plans), default=-math.inf)
    failed = [point.value for point in points if not point.plans and point.value > fitted]
    return min([*failed, sweep.overload_at or math.inf]) if failed else None


def sweep_rows(sweep: Sweep, points: Sequence[Point]) -> Rows:
    cost = sweep.line.units.cost
    return [
        {
            sweep.axis: 100 * point.value,
            "Line load (%)": 100 * sweep.line_at(point.value).load if point.plans else None,
            cost.title("Traditional"): point.plans[0].cost.total * cost.factor
            if point.plans
            else None,
            cost.title("Fixed rate"): point.plans[1].cost.total * cost.factor
            if point.plans
            else None,
            "Saving (%)": 100 * point.saving if point.plans else None,
            "Note": point.reason,
        }
        for point in points
    ]


def sweep_message(sweep: Sweep, points: Sequence[Point]) -> str:
    fitted = {point.value: point for point in points if point.plans}
    if not fitted:
        return "No plan was found anywhere in this range. The table gives the reasons."
    units, name = sweep.line.units, QUANTITIES[sweep.quantity].lower()
    first, last = fitted[min(fitted)], fitted[max(fitted)]
    if sweep.quantity == "demand":
        low, high = (f"{p.saving:.1%} at {p.plans[0].line.load:.0%} load" for p in (first, last))
        said = f"As the line fills, the saving from slowing goes from {low} to {high}."
    elif sweep.quantity != "min_speed" and {0.5, 1.0} <= set(fitted):
        now, halved = ([plan.cost.total for plan in fitted[value].plans] for value in (1.0, 0.5))
        worth = [
            f"{units.cost_text(a - b, a)} ({1 - b / a:.1%})"
            for a, b in zip(now, halved, strict=True)
        ]
        said = f"Halving the {name} is worth {worth[1]} with slowing, and {worth[0]} without."
    else:
        low, high = (f"{p.saving:.1%} at {p.value:.0%}" for p in (first, last))
        said = f"As the {name} rises, the saving from slowing goes from {low} to {high}."
    if (end := stops_coping(sweep, points)) is not None:
        said += f" The line stops coping when the {name} reaches {end:.0%} of today's."
    return said
