"""The line and its products, all in one time unit."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Integral, Real
from statistics import NormalDist

from elsp.model import buffer, ceilings
from elsp.model.attributes import ATTRIBUTES, SETTINGS, kinds
from elsp.model.changeovers import FORBIDDEN, Changeover, Changeovers
from elsp.model.errors import InputError
from elsp.model.rules import Rule
from elsp.model.units import Units, listing, number, shorten

# Wider than what a cell may hold, since a change of units scales it.
_RANGE = (ceilings.SMALLEST_NUMBER**2, ceilings.LARGEST_NUMBER**2)

_NONE = Changeovers((), ())


def _plain(value: object) -> object:
    """NumPy's numbers, and the like, as Python's own."""
    if value is None or type(value) in (float, int, bool) or not isinstance(value, Real):
        return value
    return int(value) if isinstance(value, Integral) else float(value)


def _fault(name: str, value: object, rule: Rule) -> str:
    sound = isinstance(value, int | float) and (value == 0 or _RANGE[0] <= value <= _RANGE[1])
    if sound and rule.holds(value):  # type: ignore[arg-type]
        return ""
    note = "written as a share such as 0.95" if "%" in rule.words else "and of ordinary size"
    shown = repr(value) if isinstance(value, str) else value
    return f"{name} is {shown}. It must be {rule.words}, {note}."


@dataclass(frozen=True)
class Product:
    """One product. In the paper's symbols the five figures are d, p, a, s and h.

    `demand_sd` is the standard deviation of demand over one time unit. `multiplier` and
    `first_period` (from 1) pin the product in a plan that has periods. `pallet_size` is how many
    fit one pallet, and `unit_cost` what one is worth; the line's two limits on stock need them.
    There is no demand after `last_date`, and a `discontinued` product is not made again.
    `run_rules` says what the fields from `max_lot` on mean.
    """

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
    demand_sd: float | None = None
    service_level: float | None = None
    make_to_order: bool = False
    multiplier: int | None = None
    first_period: int | None = None
    lot_multiple: float | None = None
    pallet_size: float | None = None
    description: str = ""
    family: str = ""
    unit_cost: float | None = None
    last_date: dt.date | None = None
    discontinued: bool = False
    max_lot: float | None = None
    startup_loss: float | None = None
    release_time: float | None = None
    remaining_life: float | None = None
    clean_after: float | None = None

    def __post_init__(self) -> None:
        for name in _FIGURES:
            value = _plain(getattr(self, name))
            if (
                ATTRIBUTES[name].kind is kinds.NUMBER
                and isinstance(value, float)
                and value % 1 == 0
            ):
                value = int(value)
            object.__setattr__(self, name, value)
        for text in ("name", "description", "family"):
            object.__setattr__(self, text, str(getattr(self, text)))
        for switch in _SWITCHES:
            if getattr(self, switch) in (True, False):
                object.__setattr__(self, switch, bool(getattr(self, switch)))

    @property
    def slow_rate(self) -> float:
        """The slowest that a run can go: as fast as it sells, or its minimum speed if higher."""
        return max(self.min_rate or 0, self.demand)

    @property
    def smallest_lot(self) -> float:
        """Of a turn of the wheel. A lot multiple is none: a turn that needs no tank is skipped."""
        return self.min_lot or 0.0

    @property
    def _least_whole_lot(self) -> float:
        least, multiple = self.min_lot or 0.0, self.lot_multiple
        return multiple * max(1, math.ceil(least / multiple - 1e-9)) if multiple else least

    @property
    def rounding_stock(self) -> float:
        """Real lots are whole multiples, which leaves half a multiple over on average.

        A wheel holds this at all times, on top of the safety stock.
        """
        return (self.lot_multiple or 0.0) / 2

    @property
    def least_safety_stock(self) -> float:
        """What is held however often the product is made."""
        return 0.0 if self.make_to_order else self.safety_stock or 0.0

    @property
    def title(self) -> str:
        """The code with its description, for tables, keys and hover text."""
        return f"{self.name} {self.description}".strip()

    @property
    def load(self) -> float:
        """The share of the line's time that its demand takes at top speed (ρ)."""
        return self.demand / self.production_rate

    @property
    def label(self) -> str:
        """The name for a sentence, where a bare '4' would read as a quantity."""
        return f"product {self.name}" if len(self.name) <= 2 else shorten(self.name)

    def faults(self, launch: bool = False) -> Iterator[str]:
        """What is wrong with its figures. Only a `launch` may have no usual demand."""
        for name, optional in _FIGURES.items():
            value = getattr(self, name)
            if launch and name == "demand" and value == 0:
                continue
            if (value is not None or not optional) and (
                fault := _fault(name, value, ATTRIBUTES[name].rule)
            ):
                yield f"{self.label}: {fault}"
                return
        for switch in _SWITCHES:
            if not isinstance(value := getattr(self, switch), bool):
                yield f"{self.label}: {switch} is {value!r}. Give True or False."
        if self.last_date is not None and type(self.last_date) is not dt.date:
            yield f"{self.label}: last_date is {self.last_date!r}. Give a datetime.date."
        if self.max_lot and self.max_lot < (least := self._least_whole_lot) * (1 - 1e-9):
            yield (
                f"{self.label}: its maximum lot of {number(self.max_lot)} is below the smallest "
                f"lot that it can be made in, {number(least)}. Raise the maximum lot, or lower "
                "the minimum lot or the lot multiple."
            )
        if (self.first_period or 1) > (self.multiplier or math.inf):
            yield (
                f"{self.label}: first_period is {self.first_period}, but it is made every "
                f"{self.multiplier}. Give a first period from 1 to {self.multiplier}."
            )
        if self.first_period and not self.multiplier:
            yield f"{self.label}: first_period is pinned, so give its multiplier too."
        if (self.min_rate or 0) > self.production_rate * (1 + 1e-12):
            yield f"{self.label}: min_rate {self.min_rate} is above its production rate. Lower it."


def named(product: Product) -> str:
    """Name a product for a sentence: its code, with its description if it has one."""
    return shorten(product.title) if product.description else product.label


_SWITCHES = ("make_to_order", "discontinued")
# The numbers that a product holds, and whether each may be left out.
_FIGURES = {
    name: own.default is None
    for own in fields(Product)
    for name, attribute in ATTRIBUTES.items()
    if name == own.name and name not in (*_SWITCHES, "last_date")
    if attribute.kind is not kinds.TEXT
}


@dataclass(frozen=True)
class Line:
    """The products that share one machine. It is checked when it is made.

    `changeover_hour_cost` is added to a changeover's cost for each time unit of it, and
    `running_cost` is the price of each time unit that slowing adds. `max_load` is the share of a
    period that runs and changeovers may fill. `max_pallets` limits all stock together at every
    moment, and `max_stock_value` its mean worth at unit cost.

    At most `clean_after` of running time passes between two cleans, each of which takes
    `clean_time`. With `clean_periods`, every period of a wheel begins on a clean line.

    `launches` have no usual demand, and so no turn on the wheel. `launch_changeovers` has a row
    and a column for each of the products and then for each launch.
    """

    products: tuple[Product, ...]
    units: Units = field(default_factory=Units)
    changeovers: Changeovers | None = None
    changeover_hour_cost: float = 0.0
    running_cost: float | None = None
    service_level: float | None = None
    max_load: float | None = None
    max_pallets: float | None = None
    max_stock_value: float | None = None
    clean_after: float | None = None
    clean_time: float | None = None
    clean_periods: bool = False
    launches: tuple[Product, ...] = ()
    launch_changeovers: Changeovers | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "products", tuple(self.products))
        object.__setattr__(self, "launches", tuple(self.launches))
        object.__setattr__(self, "clean_periods", bool(self.clean_periods))
        count = len(self.products)
        if not count:
            raise InputError("A line needs at least one product, and there are none.")
        if count > ceilings.PRODUCTS:
            raise InputError(
                f"There are {count:,} products, and the limit is {ceilings.PRODUCTS:,}. "
                "Plan one line at a time, or group products into families."
            )
        launched = {launch.name for launch in self.launches}
        every = (*self.products, *self._launches_left_out)
        faults = [fault for each in every for fault in each.faults(each.name in launched)]
        faults += [
            f"{shorten(name)} is listed {times} times. Give each product its own name."
            for name, times in Counter(each.name for each in every).items()
            if times > 1
        ]
        if self.changeovers is None:
            faults += [
                f"{p.label}: changeover cost and time are both 0. Give one of them."
                for p in every
                if p.setup_cost == 0 and p.setup_time == 0
            ]
        elif len(self.changeovers.time) != count:
            faults.append(f"The changeovers must have a row for each of the {count} products.")
        elif len(every) > count and len(every) != len((self.launch_changeovers or _NONE).time):
            faults.append("The launches' changeovers must have a row for each product and launch.")
        faults += [*self._setting_faults(), *self._stock_limit_faults(), *self._clean_faults()]
        if faults:
            raise InputError(*faults)

    @property
    def _launches_left_out(self) -> tuple[Product, ...]:
        return tuple(each for each in self.launches if each not in self.products)

    def with_launches(self) -> "Line":
        """The line that a dated schedule is made for: the launches are its last products."""
        if not (added := self._launches_left_out):
            return self
        changeovers = self.changeovers and self.launch_changeovers
        return replace(self, products=(*self.products, *added), changeovers=changeovers)

    def _clean_faults(self) -> Iterator[str]:
        if not self.clean_time and (self.clean_after or any(p.clean_after for p in self.products)):
            yield (
                "The line must be cleaned after so many running hours, so give the time that a "
                "clean takes too, such as '90 min'."
            )

    def _setting_faults(self) -> Iterator[str]:
        for own in fields(self):
            if own.name in SETTINGS and SETTINGS[own.name].kind is not kinds.SWITCH:
                value = _plain(getattr(self, own.name))
                object.__setattr__(self, own.name, own.default if value is None else value)
                if value is not None and (
                    fault := _fault(own.name, value, SETTINGS[own.name].rule)
                ):
                    yield fault
        wanted = self.service_level or any(p.service_level for p in self.products)
        if wanted and all(p.demand_sd is None for p in self.products):
            yield (
                "A service level needs to know how demand varies. Give a demand_sd or a demand "
                "history, or leave the service level out."
            )

    def _stock_limit_faults(self) -> Iterator[str]:
        for setting, limit, figure in (
            ("max_pallets", "A limit on pallets", "pallet_size"),
            ("max_stock_value", "A limit on stock value", "unit_cost"),
        ):
            if getattr(self, setting) is None:
                continue
            if lacking := [p.label for p in self.products if getattr(p, figure) is None]:
                yield (
                    f"{limit} needs every product's {figure}, and there is none for "
                    f"{listing(lacking)}. Fill it in, or leave the limit out."
                )

    @property
    def names(self) -> list[str]:
        return [product.name for product in self.products]

    @cached_property
    def load(self) -> float:
        return sum(product.load for product in self.products)

    @property
    def rounding_cost(self) -> float:
        """Holding the rounding stock, per time unit. It is the same in every wheel."""
        return sum(product.holding_cost * product.rounding_stock for product in self.products)

    def unreleased_stock(self, product: Product) -> float:
        """What is made but may not be sold yet, on average. A wheel holds this at all times.

        A wheel's runs come early in its week, when more of their wait falls in working time.
        """
        wait, pattern = product.release_time or 0.0, self.units.pattern
        if wait and pattern:
            wait = pattern.hours_worked_within(wait / pattern.hours_per_week, min(1.0, self.load))
        return product.demand * wait

    def standing_stock(self, product: Product) -> float:
        """What is the same in every wheel, and so is left out of the searches."""
        return product.rounding_stock + self.unreleased_stock(product)

    @property
    def unreleased_cost(self) -> float:
        """Holding the stock that waits for its release, per time unit."""
        return sum(p.holding_cost * self.unreleased_stock(p) for p in self.products)

    @property
    def standing_cost(self) -> float:
        return self.rounding_cost + self.unreleased_cost

    @cached_property
    def index(self) -> dict[str, int]:
        """Each product's place in the table, by its name."""
        return {name: place for place, name in enumerate(self.names)}

    def changeover(self, before: int, after: int) -> Changeover:
        """From one product to another, by their places. A forbidden one takes for ever."""
        time, cost = own = self.products[after].setup_time, self.products[after].setup_cost
        if self.changeovers is not None:
            time, cost = self.changeovers.time[before][after], self.changeovers.cost[before][after]
            if before == after:  # its own setup; the diagonal counts only where it has none
                time = own[0] or (0.0 if time == FORBIDDEN else time)
                cost = own[1] or (0.0 if cost == FORBIDDEN else cost)
        if FORBIDDEN in (time, cost):
            return Changeover(FORBIDDEN, FORBIDDEN)
        return Changeover(time, cost + self.changeover_hour_cost * time)

    def service_level_of(self, product: Product) -> float | None:
        """The level in force. There is none for a product made to order, or with no `demand_sd`."""
        if product.make_to_order or product.demand_sd is None:
            return None
        return product.service_level or self.service_level

    def safety_factor(self, product: Product) -> float:
        """z·σ: with no other buffer, service needs this much stock times the root of the cover."""
        level = self.service_level_of(product)
        return NormalDist().inv_cdf(level) * (product.demand_sd or 0.0) if level else 0.0

    def has_curved_safety(self, product: Product) -> bool:
        """Whether a lot multiple or a release time changes what the service level asks for."""
        return bool((product.lot_multiple or product.release_time) and self.safety_factor(product))

    def plain_safety_factor(self, product: Product) -> float:
        return 0.0 if self.has_curved_safety(product) else self.safety_factor(product)

    def service_stock(self, product: Product, cover: float, skewed: bool = True) -> float:
        """The safety stock that the service level asks for, if a turn's lot lasts so long.

        The lot is decided before it is made, so demand can also surprise it until its release.
        Unless it is `skewed`, it is the least that normal demand needs from turn to turn, which a
        bound can count on.
        """
        if not (level := self.service_level_of(product)):
            return 0.0
        spread = (product.demand_sd or 0.0) * math.sqrt(cover + (product.release_time or 0.0))
        if not (skewed and product.lot_multiple and product.demand):
            return buffer.safety_stock(level, spread, product.lot_multiple or 0.0)
        by_turn = buffer.level_by_turn(
            level, min(1.0, product.demand * cover / product.lot_multiple)
        )
        least = buffer.safety_stock(by_turn, spread, product.lot_multiple)
        dispersion = (product.demand_sd or 0.0) ** 2 / product.demand
        held = buffer.skew_held(dispersion, product.demand * (self.units.hours_per_week or 0.0))
        more = held * buffer.for_skew(by_turn, dispersion)
        return min(least + more, buffer.safety_stock(by_turn, spread))

    def safety_stock_for(self, product: Product, largest_lot: float) -> float:
        needed = self.service_stock(product, largest_lot / product.demand if largest_lot else 0.0)
        return max(product.least_safety_stock, needed)


def title_of(line: Line, name: str) -> str:
    """A product's code with its description. One that has left the line has only its code."""
    return line.products[line.index[name]].title if name in line.index else name


def is_overloaded(line: Line) -> bool:
    """Whether runs alone take all of its time. Loads that add up to 1 may fall a hair short."""
    return line.load >= 1 - 1e-9


def by_family(line: Line) -> list[Product]:
    """The products with each family side by side, and otherwise in the table's order."""
    families = list(dict.fromkeys(product.family for product in line.products))
    return sorted(line.products, key=lambda product: families.index(product.family))


def per_pallet(line: Line) -> list[float]:
    """By product, the share of a pallet that one unit fills. 0 where there is no pallet size."""
    return [1 / product.pallet_size if product.pallet_size else 0.0 for product in line.products]
