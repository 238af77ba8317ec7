"""A change to the limits, as words and as the line that typing those words would give."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from elsp.model.line import Line, Product, named
from elsp.model.search import Options
from elsp.model.stock_limits import StockSetting
from elsp.model.units import Measure, Rounding, Units, singular, typed_number, typed_share
from elsp.planning.conflicts.naming import in_full
from elsp.solvers.arrays import ROUNDING
from elsp.solvers.limits import longest_cover, shortest_cover

Limit = Literal["min_lot", "max_cover", "pin"]
_NAMES = {"min_lot": "minimum lot", "max_cover": "maximum cover"}
LiftedSetting = Literal["period", "wheel_length", "max_multiplier"]
_LIFTED = {
    "period": "no given period",
    "wheel_length": "no given wheel length",
    "max_multiplier": "no largest multiplier",
}
MOST_REMEDIES = 3
DIGITS = 2  # of a value that is advised
PERCENT = Measure(100, "%")


def round_to(value: float, digits: int, rounding: Rounding) -> float:
    """Round to this many leading digits, so that 5,964 goes down to 5,900."""
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    steps = round(value / step, 9)
    return float(f"{(math.ceil if rounding == 'up' else math.floor)(steps) * step:.{digits}g}")


def as_typed(measure: Measure, value: float, rounding: Rounding, digits: int = DIGITS) -> float:
    """The nearest value on one side that is a round number in this measure."""
    return round_to(value * measure.factor, digits, rounding) / measure.factor


def _typed_period(units: Units, period: float) -> str:
    scale = units.time_scale(period)
    count = typed_number(period * scale.factor)
    return f"{count} {singular(scale.unit) if count == '1' else scale.unit}"


@dataclass(frozen=True)
class LimitChange:
    """One limit of the product at `place`, or of every product. A pin is cleared."""

    place: int | None
    limit: Limit
    value: float | None = None


def changes_for(line: Line, place: int, cover: float) -> list[LimitChange]:
    """What lets this product be made in lots of this cover, rounded to the side that fits."""
    product, units, changes = line.products[place], line.units, []
    lot = product.demand * cover
    if cover < shortest_cover(product) * (1 - ROUNDING):
        changes.append(LimitChange(place, "min_lot", as_typed(units.amount, lot, "down")))
    if cover > longest_cover(line, product) * (1 + ROUNDING):
        lasts = cover + line.safety_stock_for(product, lot) / product.demand
        lasts += (product.release_time or 0) + (product.remaining_life or 0)
        changes.append(LimitChange(place, "max_cover", as_typed(units.cover, lasts, "up")))
    return changes


@dataclass(frozen=True)
class Remedy:
    """A set of changes to the limits that would give a plan.

    None leaves a setting as it is. Those in `lifted` are left out.
    """

    changes: tuple[LimitChange, ...] = ()
    period: float | None = None
    max_load: float | None = None
    stock_limits: tuple[tuple[StockSetting, float], ...] = ()
    lifted: tuple[LiftedSetting, ...] = ()

    @property
    def products(self) -> set[int | None]:
        return {change.place for change in self.changes}

    def applied(self, line: Line, options: Options) -> tuple[Line, Options]:
        products = list(line.products)
        for change in self.changes:
            for place in range(len(products)) if change.place is None else [change.place]:
                products[place] = _changed(products[place], change)
        limits: dict[str, Any] = {"max_load": self.max_load or line.max_load}
        settings: dict[str, Any] = {"period": self.period or options.period}
        limits.update(self.stock_limits)
        settings.update(dict.fromkeys(self.lifted))
        return replace(line, products=tuple(products), **limits), replace(options, **settings)

    def for_all(self, line: Line) -> "Remedy | None":
        """With one value for each limit, if all products share one now, as from a setting."""
        changes = []
        for limit in sorted({change.limit for change in self.changes}):
            if limit not in ("min_lot", "max_cover"):
                return None
            if len({getattr(product, limit) for product in line.products}) > 1:
                return None
            values = [change.value or 0 for change in self.changes if change.limit == limit]
            changes.append(LimitChange(None, limit, (min if limit == "min_lot" else max)(values)))
        return replace(self, changes=tuple(changes)) if changes else None

    def text(self, line: Line) -> str:
        """Such as 'a period of 2 weeks, and a minimum lot of 1100 cases for Tartare'."""
        units, parts = line.units, [_LIFTED[setting] for setting in self.lifted]
        if self.period:
            parts.append(f"a period of {_typed_period(units, self.period)}")
        if self.max_load:
            parts.append(f"a maximum load of {typed_share(self.max_load)}")
        for setting, most in self.stock_limits:
            limit = f"{typed_number(most)} pallets"
            if setting == "max_stock_value":
                limit = f"{typed_number(most)} on the stock value"
            parts.append(f"a limit of {limit}")
        for limit, title in _NAMES.items():
            measure = units.cover if limit == "max_cover" else units.amount
            if values := [
                f"{measure.typed(change.value or 0)} for {_whose(line, change)}"
                for change in self.changes
                if change.limit == limit
            ]:
                parts.append(f"a {title} of {in_full(values)}")
        if unpinned := [_whose(line, change) for change in self.changes if change.limit == "pin"]:
            parts.append(f"no pin on {in_full(unpinned)}")
        return ", and ".join(parts)


def sentences(line: Line, remedies: Iterable[Remedy | str]) -> Iterator[str]:
    """Word each remedy as a sentence. A remedy that is text is a sentence already."""
    opening = "A plan would fit"
    for remedy in remedies:
        if isinstance(remedy, str):
            yield remedy
        else:
            yield f"{opening} with {remedy.text(line)}."
            opening = "So would one"


def _whose(line: Line, change: LimitChange) -> str:
    return "every product" if change.place is None else named(line.products[change.place])


def _changed(product: Product, change: LimitChange) -> Product:
    if change.limit == "pin":
        return replace(product, multiplier=None, first_period=None)
    return replace(product, **{change.limit: change.value})  # type: ignore[arg-type]
