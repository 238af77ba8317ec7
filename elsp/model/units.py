"""From the plan's one time unit back to the planner's own words."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from elsp.model.calendar import WorkPattern

WEEKS_PER_YEAR = 52
_NEARLY_WHOLE = 1.0005  # a time that would be shown as 1 week is given in weeks
Rounding = Literal["nearest", "up", "down"]


def number(value: float, digits: int = 4, rounding: Rounding = "nearest") -> str:
    """Round for reading. A suggested limit is rounded towards the side on which it holds."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    if rounding != "nearest":
        shifted = round(value * 10**places, 9)
        value = (math.ceil(shifted) if rounding == "up" else math.floor(shifted)) / 10**places
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def for_use(quantity: float, rounding: Rounding = "nearest") -> float:
    """A quantity as a planner would write it: whole from 100 up, and three digits below that."""
    return float(number(quantity, 3, rounding).replace(",", ""))


def typed_number(value: float, digits: int = 4, rounding: Rounding = "nearest") -> str:
    """Like `number`, but with one reading when it is typed back: not 1,457, and not 1.457."""
    text = number(value, digits, rounding).replace(",", "")
    return f"{text}0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text


def typed_share(share: float, rounding: Rounding = "nearest") -> str:
    """Word a share as a percentage that has one reading when it is typed back."""
    return f"{typed_number(100 * share, rounding=rounding)}%"


def round_number_above(value: float) -> float:
    """The nearest at or above it that is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= value)


def count_text(count: int, noun: str) -> str:
    """Word a count with its noun, such as '1 run' or '1,200 runs'."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def singular(quantity: str) -> str:
    """Give a unit's singular: 'case' for 'cases', and 'box' for 'boxes'."""
    return re.sub(r"(?<=x)es$|(?<=[cs]h)es$|(?<!s)s$", "", quantity)


def decimals_for(values: Sequence[float]) -> int:
    """The decimals at which a column of figures reads well."""
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value))
    if all(math.isclose(size, round(size)) for size in sizes):
        return 0
    largest, small = (math.floor(math.log10(size)) for size in (sizes[-1], sizes[len(sizes) // 4]))
    if largest >= 3:
        return min(2, max(0, 1 - small))
    return min(12, max(3, 2 - largest) if largest < 2 else 1 + (small < 1))


def shorten(text: str, width: int = 60) -> str:
    """Cut a long name down to what a message or an axis has room for."""
    text = " ".join(text.split())
    if len(text) <= width:
        return text
    tail = width // 3  # codes often differ only at the end
    return f"{text[: width - tail - 1]}…{text[-tail:]}"


def listing(items: Sequence[str], most: int = 5) -> str:
    """Join as 'A, B and C', or 'A, B and 7 more'. One more is named, since that is as short."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


@dataclass(frozen=True)
class Measure:
    """How one kind of figure is shown: multiply by `factor`, and call the result `unit`."""

    factor: float
    unit: str

    def __call__(self, value: float, rounding: Rounding = "nearest", digits: int = 4) -> str:
        return self._with_unit(number(value * self.factor, digits, rounding))

    def typed(self, value: float, rounding: Rounding = "nearest") -> str:
        """For a value that a message suggests: the setting takes exactly this text."""
        return self._with_unit(typed_number(value * self.factor, rounding=rounding))

    def _with_unit(self, figure: str) -> str:
        return figure + self.unit if self.unit.startswith("%") else f"{figure} {self.unit}"

    def title(self, name: str) -> str:
        return f"{name} ({self.unit})"


@dataclass(frozen=True)
class Units:
    """The line's time unit, and how each kind of figure is shown in the planner's own units.

    With `hours_per_week`, time is in working hours; without, in the table's own unit.
    """

    hours_per_week: float | None = None
    days_per_week: float | None = None
    quantity: str = "units"
    currency: str = ""
    money: bool = True
    time_name: str = "time unit"
    pattern: WorkPattern | None = None

    @property
    def time_unit(self) -> str:
        """The plan file's name for the unit."""
        return "working hour" if self.hours_per_week else "period"

    def _either(self, factor: Callable[[float], float], unit: str, plain: str) -> Measure:
        if self.hours_per_week:
            return Measure(factor(self.hours_per_week), unit)
        return Measure(1, plain)

    @property
    def time(self) -> Measure:
        return self._either(lambda _: 1, "working hours", f"{self.time_name}s")

    @property
    def cover(self) -> Measure:
        """Calendar time, since stock ages at weekends too."""
        return self._either(lambda hours: 7 / hours, "days", f"{self.time_name}s")

    @property
    def interval(self) -> Measure:
        return self._either(lambda hours: 1 / hours, "weeks", f"{self.time_name}s")

    @property
    def speed(self) -> Measure:
        return Measure(1, f"{self.quantity}/{'hour' if self.hours_per_week else self.time_name}")

    @property
    def amount(self) -> Measure:
        return Measure(1, self.quantity)

    @property
    def share(self) -> Measure:
        """A share of the line's time."""
        if self.hours_per_week:
            return Measure(self.hours_per_week, "hours a week")
        return Measure(100, "% of the time")

    @property
    def frequency(self) -> Measure:
        return self._either(lambda hours: hours, "a week", f"per {self.time_name}")

    @property
    def cost(self) -> Measure:
        """A cost per time unit. With no costs in the table it is the average stock."""
        if not self.money:
            return self.amount
        return self._either(
            lambda hours: hours * WEEKS_PER_YEAR,
            f"{self.currency} a year" if self.currency else "per year",
            f"{self.currency} per {self.time_name}".strip(),
        )

    @property
    def cost_name(self) -> str:
        return "cost" if self.money else "average stock"

    def cost_figure(self, value: float, like: float | None = None) -> str:
        """About five digits, or the same decimals as `like`, so that parts visibly add up."""
        size = abs((value if like is None else like) * self.cost.factor)
        places = max(0, 4 - math.floor(math.log10(size))) if size else 0
        return f"{round(value * self.cost.factor, places) + 0.0:,.{min(places, 12)}f}"

    def cost_text(self, value: float, like: float | None = None) -> str:
        return f"{self.cost_figure(value, like)} {self.cost.unit}"

    def quantity_text(self, quantity: float, rounding: Rounding = "nearest") -> str:
        """Rounded for use, with its unit: '8,905 cases'."""
        return f"{number(quantity, 3, rounding)} {self.quantity}"

    def time_scale(self, time: float) -> Measure:
        """The unit that suits this length of line time: minutes, hours, working days or weeks."""
        week = self.hours_per_week
        if not week:
            return self.time
        day = week / self.days_per_week if self.days_per_week else week
        nearly = abs(time) * _NEARLY_WHOLE
        if nearly >= week:
            return self.interval
        if nearly >= day:
            return Measure(1 / day, "working days")
        return Measure(1, "hours") if nearly >= 1 or not time else Measure(60, "minutes")

    def duration(self, time: float, rounding: Rounding = "nearest") -> str:
        """A length of line time in the planner's words: '16 weeks', '6.5 hours', '11 minutes'."""
        scale = self.time_scale(time)
        if not self.hours_per_week:
            return scale(time, rounding)
        count = number(time * scale.factor, 3, rounding)
        return f"{count} {singular(scale.unit) if count == '1' else scale.unit}"
