"""A change to the limits, as words and as the line that typing those words would give."""

from dataclasses import dataclass, replace
from typing import Literal

from elsp.model.line import Line, Product
from elsp.model.search import Options
from elsp.model.units import Measure, Rounding, typed_number, typed_share
from elsp.planning.conflicts.naming import in_full
from elsp.solvers.arrays import ROUNDING
from elsp.solvers.limits import longest_cover, shortest_cover

Limit = Literal["min_lot", "lot_multiple", "max_cover", "pin"]
_NAMES = {"min_lot": "minimum lot", "lot_multiple": "lot multiple", "max_cover": "maximum cover"}


def as_typed(measure: Measure, value: float, rounding: Rounding = "nearest") -> float:
    """The value that `measure.typed` stands for."""
    return float(typed_number(value * measure.factor, rounding=rounding)) / measure.factor


@dataclass(frozen=True)
class Change:
    """One limit of the product at `place`, or of every product. A pin is cleared."""

    place: int | None
    limit: Limit
    value: float | None = None


def changes_for(line: Line, place: int, cover: float) -> list[Change]:
    """What lets this product be made in lots of this cover, rounded to the side that fits."""
    product, units, changes = line.products[place], line.units, []
    lot = product.demand * cover
    if cover < shortest_cover(product) * (1 - ROUNDING):
        smaller = as_typed(units.amount, lot, "down")
        limits: tuple[Limit, ...] = ("min_lot", "lot_multiple")
        changes += [Change(place, x, smaller) for x in limits if (getattr(product, x) or 0) > lot]
    if cover > longest_cover(line, product) * (1 + ROUNDING):
        lasts = cover + line.safety_stock_for(product, lot) / product.demand
        changes.append(Change(place, "max_cover", as_typed(units.cover, lasts, "up")))
    return changes


@dataclass(frozen=True)
class Remedy:
    """None leaves a setting as it is."""

    changes: tuple[Change, ...] = ()
    period: float | None = None
    max_load: float | None = None

    @property
    def products(self) -> set[int | None]:
        return {change.place for change in self.changes}

    def applied(self, line: Line, options: Options) -> tuple[Line, Options]:
        products = list(line.products)
        for change in self.changes:
            for place in range(len(products)) if change.place is None else [change.place]:
                products[place] = _changed(products[place], change)
        return (
            replace(line, products=tuple(products), max_load=self.max_load or line.max_load),
            replace(options, period=self.period or options.period),
        )

    def for_all(self, line: Line) -> "Remedy | None":
        """With one value for each limit, if all products share one now, as from a setting."""
        changes = []
        for limit in sorted({change.limit for change in self.changes}):
            if limit not in ("min_lot", "max_cover"):
                return None
            if len({getattr(product, limit) for product in line.products}) > 1:
                return None
            values = [change.value or 0 for change in self.changes if change.limit == limit]
            changes.append(Change(None, limit, (min if limit == "min_lot" else max)(values)))
        return replace(self, changes=tuple(changes)) if changes else None

    def text(self, line: Line) -> str:
        """Such as 'a period of 96 working hours, and a minimum lot of 1100 cases for Tartare'."""
        units, parts = line.units, []
        if self.period:
            parts.append(f"a period of {units.time.typed(self.period)}")
        if self.max_load:
            parts.append(f"a maximum load of {typed_share(self.max_load)}")
        for limit, name in _NAMES.items():
            measure = units.cover if limit == "max_cover" else units.amount
            if values := [
                f"{measure.typed(change.value or 0)} for {_whose(line, change)}"
                for change in self.changes
                if change.limit == limit
            ]:
                parts.append(f"a {name} of {in_full(values)}")
        if unpinned := [_whose(line, change) for change in self.changes if change.limit == "pin"]:
            parts.append(f"no pin on {in_full(unpinned)}")
        return ", and ".join(parts)


def _whose(line: Line, change: Change) -> str:
    return "every product" if change.place is None else line.products[change.place].label


def _changed(product: Product, change: Change) -> Product:
    if change.limit == "pin":
        return replace(product, multiplier=None, first_period=None)
    return replace(product, **{change.limit: change.value})  # type: ignore[arg-type]
