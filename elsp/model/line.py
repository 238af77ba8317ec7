"""The line and its products, all in one time unit."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import Units, shorten

POSITIVE = ("demand", "production_rate", "holding_cost")
NOT_NEGATIVE = ("setup_cost", "setup_time")
LIMITS = ("min_rate", "min_lot", "max_cover", "safety_stock")
# Wider than what a cell may hold, since a change of units scales it.
_RANGE = (ceilings.SMALLEST_NUMBER**2, ceilings.LARGEST_NUMBER**2)


@dataclass(frozen=True)
class Product:
    """One product. In the paper's symbols the five figures are d, p, a, s and h."""

    name: str
    demand: float
    production_rate: float
    setup_cost: float
    setup_time: float
    holding_cost: float
    min_rate: float | None = None
    min_lot: float | None = None
    max_cover: float | None = None
    safety_stock: float | None = None

    @property
    def load(self) -> float:
        """The share of the line's time that its demand takes at top speed (ρ)."""
        return self.demand / self.production_rate

    @property
    def label(self) -> str:
        """The name for a sentence, where a bare '4' would read as a quantity."""
        return f"product {self.name}" if len(self.name) <= 2 else shorten(self.name)

    def faults(self) -> Iterator[str]:
        for column in (*POSITIVE, *NOT_NEGATIVE, *LIMITS):
            value = getattr(self, column)
            zero_allowed = column not in (*POSITIVE, "max_cover")
            if (value is None and column in LIMITS) or (value == 0 and zero_allowed):
                continue
            if not isinstance(value, int | float) or not _RANGE[0] <= value <= _RANGE[1]:
                rule = "0 or more" if zero_allowed else "above 0"
                yield f"{self.label}: {column} is {value}. Give a number {rule}, of ordinary size."
                return
        if self.setup_cost == 0 and self.setup_time == 0:
            yield f"{self.label}: setup cost and setup time are both 0. Give one of them."
        if (self.min_rate or 0) > self.production_rate * (1 + 1e-12):
            yield f"{self.label}: min_rate {self.min_rate} is above its production rate. Lower it."


@dataclass(frozen=True)
class Line:
    """Two or more products that share one machine. It is checked when it is made."""

    products: tuple[Product, ...]
    units: Units = field(default_factory=Units)

    def __post_init__(self) -> None:
        object.__setattr__(self, "products", tuple(self.products))
        count = len(self.products)
        if count < 2:
            raise InputError(f"A cycle needs two products or more, and there are {count}.")
        if count > ceilings.PRODUCTS:
            raise InputError(
                f"There are {count:,} products, and the limit is {ceilings.PRODUCTS:,}. "
                "Plan one line at a time, or group products into families."
            )
        faults = [fault for product in self.products for fault in product.faults()]
        faults += [
            f"{shorten(name)} is listed {times} times. Give each product its own name."
            for name, times in Counter(self.names).items()
            if times > 1
        ]
        if faults:
            raise InputError(*faults)

    @property
    def names(self) -> list[str]:
        return [product.name for product in self.products]

    @property
    def load(self) -> float:
        return sum(product.load for product in self.products)

    @property
    def shortest_cycle(self) -> float:
        """Every part every interval (EPEI): Σs/(1 − Σρ). Only for a load under 1."""
        return sum(product.setup_time for product in self.products) / (1 - self.load)
