"""Two ways of running one line, side by side, rounded so that they add up."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from elsp.analysis.comparison.case import Case
from elsp.analysis.comparison.footprint import Footprint
from elsp.analysis.comparison.today import AS_MUCH
from elsp.analysis.plan.figures import CostPart, stock_weights, weighted
from elsp.model.line import Line
from elsp.model.units import Units
from elsp.reports.rounding import cost_places, rounded_parts
from elsp.reports.rows import Rows

_PART_NAMES: dict[CostPart, str] = {
    "setup": "changeovers",
    "cycle_stock": "cycle stock",
    "safety_stock": "safety stock",
    "rounding_stock": "rounding stock",
    "unreleased_stock": "stock awaiting release",
    "slowing": "running slower",
}
_DIGITS = 3  # that a figure other than a cost shows at least


@dataclass(frozen=True)
class ComparedFigure:
    """One figure of a line, before and after.

    Both values are rounded to `places`, and less is better. `before` is None if not known.

    A `part` is one of the cost's. A figure that `is_share` changes by points, not by a percentage.
    """

    label: str
    unit: str
    before: float | None
    after: float
    places: int
    part: bool = False
    is_share: bool = False

    @property
    def change(self) -> float:
        return 0.0 if self.before is None else round(self.after - self.before, self.places) + 0.0

    def text(self, value: float | None) -> str:
        return "not known" if value is None else f"{value:,.{self.places}f}".replace("-", "−")

    @property
    def change_text(self) -> str:
        """Such as '+12.5 (+40%)'."""
        if not self.change:
            return "" if self.before is None else "no change"
        sign = "+" if self.change > 0 else "−"
        size = f"{sign}{self.text(abs(self.change))}"
        if self.is_share:
            return f"{size} points"
        if self.part or not self.before:
            return size
        return f"{size} ({sign * self.percent[0].isdigit()}{self.percent})"

    @property
    def percent(self) -> str:
        share = abs(self.change) / (self.before or math.inf)
        return f"{share:.1%}" if share >= 0.001 else "under 0.1%"


def column_names(case: Case) -> tuple[str, str]:
    """The names of the two plans that are compared.

    The first is empty where the plan stands alone.
    """
    if case.today:
        return "Today", "Proposed"
    return ("Top speed", "Slowed") if case.about_slowing else ("", "Proposed")


def case_figures(case: Case) -> list[ComparedFigure]:
    """The figures by which a case is judged. The cost comes first."""
    return side_by_side(case.proposed.line, *case.footprints)


def case_rows(case: Case) -> Rows:
    """A case's figures as the rows of a table."""
    (before, after), rows = column_names(case), []
    for figure in case_figures(case):
        name = f"Cost: {figure.label}" if figure.part else f"{figure.label} ({figure.unit})"
        row: dict[str, object] = {"": name}
        if before:
            row[before] = figure.text(figure.before)
        row[after] = figure.text(figure.after)
        rows.append(row | ({"Change": figure.change_text} if before else {}))
    return rows


def side_by_side(line: Line, before: Footprint | None, after: Footprint) -> list[ComparedFigure]:
    """Set two ways of running a line against each other, figure by figure."""
    units, figures = line.units, list(_costs(line, before, after))
    worth, pallets = stock_weights(line, "max_stock_value"), stock_weights(line, "max_pallets")

    def add(
        label: str, unit: str, of: Callable[[Footprint], float | None], is_share: bool = False
    ) -> None:
        was, now = of(before) if before else None, of(after) or 0.0
        if was and was <= now <= was * AS_MUCH:  # a limit at today's stock is rounded up
            now = was
        largest = max(was or 0, now)
        places = max(0, _DIGITS - 1 - math.floor(math.log10(largest))) if largest else 0
        was, now = was and round(was, places), round(now, places)
        figures.append(ComparedFigure(label, unit, was, now, places, is_share=is_share))

    share = units.share
    add(
        "Changing over",
        share.unit,
        lambda s: s.changing_over * share.factor,
        not units.hours_per_week,
    )
    if worth:
        currency = units.currency or "at unit cost"
        add("Average stock value", currency, lambda side: weighted(side.average_stock, worth))
    if pallets:
        add("Average stock", "pallets", lambda side: weighted(side.average_stock, pallets))
    elif units.money and not worth:  # without money, the cost is the average stock
        add("Average stock", units.quantity, lambda side: sum(side.average_stock))
    add("Peak stock", "pallets" if pallets else units.quantity, lambda side: side.peak)
    add("Time in use", "% of the time", lambda side: 100 * side.load, is_share=True)
    return figures


def _costs(line: Line, before: Footprint | None, after: Footprint) -> Iterator[ComparedFigure]:
    units, sides = line.units, [before or after, after]
    places = cost_places(units, max(side.cost for side in sides))
    old, new = (_parts(units, side, places) for side in sides)
    names = [*_PART_NAMES.values(), "saved by runs left out", "extra runs when demand is high"]
    rows = [row for row in zip(names, old, new, strict=True) if any(row[1:])]
    total = units.cost_name.capitalize(), round(sum(old), places), round(sum(new), places)
    for at, (name, was, now) in enumerate([total, *rows] if len(rows) > 1 else [total]):
        yield ComparedFigure(name, units.cost.unit, was if before else None, now, places, at > 0)


def _parts(units: Units, side: Footprint, places: int) -> list[float]:
    """The parts of the plan's own cost, and then what a schedule saves and adds."""
    shown, factor = rounded_parts(units, side.costs, places), units.cost.factor
    designed = [shown.get(part, 0.0) for part in _PART_NAMES]
    if not (side.skipped or side.out_of_turn):
        return [*designed, 0.0, 0.0]
    rest = round(side.cost * factor, places) - sum(designed)
    added = round(side.out_of_turn * factor, places) if side.skipped else rest
    return [*designed, round(rest - added, places) + 0.0, round(added, places)]
