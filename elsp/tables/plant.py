"""The line's own settings, read from what was typed, and the working time that units rest on."""

from dataclasses import dataclass

from elsp.model import ceilings
from elsp.model.attributes import SETTINGS
from elsp.model.errors import Fault, InputError
from elsp.model.units import WEEKS_PER_YEAR, number, shorten
from elsp.tables import numbers
from elsp.tables.fields import CALENDAR_DAY, CLOCK
from elsp.tables.headers import TIME_WORDS
from elsp.tables.table import Plant, Table

HOURS_IN_WEEK = 168
_WEEKS = {"week": 1, "month": WEEKS_PER_YEAR / 12, "year": WEEKS_PER_YEAR}
_HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, CLOCK: 1, "day": 24}
LABELS = {name: setting.label for name, setting in SETTINGS.items()}
_NO_DAYS = Fault(
    "Something is counted in working days. Give the line's working days a week.",
    "--days-per-week D",
)


@dataclass(frozen=True)
class WorkingTime:
    hours_per_week: float | None = None
    days_per_week: float | None = None

    def hours(self, unit: str, calendar: bool = False) -> float:
        """The working hours in one 'week', 'per day' or 'minutes'; 1 where there is no unit."""
        if not unit or self.hours_per_week is None:
            return 1.0
        span = unit.split()[-1].removesuffix("s")
        if span in _WEEKS:
            return _WEEKS[span] * self.hours_per_week
        if calendar or unit == CALENDAR_DAY:
            return _HOURS[span] * self.hours_per_week / HOURS_IN_WEEK
        if span != "day":
            return _HOURS[span]
        if self.days_per_week is None:
            raise InputError(_NO_DAYS)
        return self.hours_per_week / self.days_per_week


@dataclass(frozen=True)
class PlantValues:
    time: WorkingTime
    efficiency: float
    carrying_rate: float | None
    min_speed: float | None
    min_lot: float | None
    max_cover: float | None
    safety_stock: float | None
    period: float | None


def read_plant(plant: Plant, table: Table, faults: list[Fault]) -> PlantValues:
    """The settings as numbers. What is wrong or missing is added to `faults`."""
    typed = _Typed(plant, table.decimal, faults)
    hours, days = typed.amount("hours_per_week", HOURS_IN_WEEK), typed.amount("days_per_week", 7)
    if table.has_units and not plant.hours_per_week.strip():
        message = "The table has units, so give the line's working hours a week."
        faults.append(Fault(message, "--hours-per-week H"))
    if hours and days and hours / days > 24:
        faults.append(
            Fault(
                f"{number(hours)} hours in {number(days)} days is {number(hours / days)} hours a "
                "day. Correct the working hours or the working days a week."
            )
        )
    in_days = any(
        column.unit in ("per day", "days")
        for column in table.columns
        if column.field in ("demand", "production_rate", "min_rate", "setup_time")
    )
    if table.has_units and in_days and not plant.days_per_week.strip():
        faults.append(_NO_DAYS)
    if table.column("unit_cost") and not table.column("holding_cost"):
        if not table.has_units:
            message = "A unit cost and a yearly carrying rate need units on the other columns."
            faults.append(
                Fault(f"{message} Add them, or give a holding cost.", "--unit FIELD=UNIT")
            )
        if not plant.carrying_rate.strip():
            message = "The table has a unit cost, so give the yearly carrying rate, such as 25%."
            faults.append(Fault(message, "--carrying-rate R"))
    time = WorkingTime(hours, days) if table.has_units else WorkingTime()
    return PlantValues(
        time=time,
        efficiency=typed.share("efficiency", 1) or 1.0,
        carrying_rate=typed.share("carrying_rate", 10),
        min_speed=typed.share("min_speed", 1, zero=True),
        min_lot=typed.amount("min_lot", zero=True),
        max_cover=typed.duration("max_cover", time, table.has_units, calendar=True),
        safety_stock=typed.amount("safety_stock", zero=True),
        period=typed.duration("period", time, table.has_units, calendar=False),
    )


class _Typed:
    """Each reader gives None for a setting that is blank or refused."""

    def __init__(self, plant: Plant, decimal: str, faults: list[Fault]) -> None:
        self.plant, self.decimal, self.faults = plant, decimal, faults

    def _refuse(self, name: str, fix: str) -> None:
        message = f"{LABELS[name]} is '{shorten(getattr(self.plant, name))}'. {fix}"
        self.faults.append(Fault(message, "--" + name.replace("_", "-")))

    def _read(self, name: str, fix: str, zero: bool = False) -> tuple[float | None, str]:
        text = getattr(self.plant, name).strip()
        typed = numbers.parse(text)
        # Only a quantity of product is likely to run to thousands.
        plain_point = "," not in text and name not in ("min_lot", "safety_stock")
        value = typed.value("." if plain_point else self.decimal) if typed else None
        if not text or (value == 0 and zero):
            return None, ""
        if typed and value is None:
            fix = "That can be read in two ways. Write it with no thousands mark, or add a decimal."
        elif typed and value and ceilings.SMALLEST_NUMBER <= value <= ceilings.LARGEST_NUMBER:
            return value, typed.suffix.lower()
        self._refuse(name, fix)
        return None, ""

    def amount(self, name: str, most: float | None = None, zero: bool = False) -> float | None:
        fix = f"Give a number above 0 and up to {most}." if most else "Give a number, 0 or more."
        value, suffix = self._read(name, fix, zero)
        if value and (suffix or value > (most or value)):
            self._refuse(name, fix)
            return None
        return value

    def share(self, name: str, most: float, zero: bool = False) -> float | None:
        fix = f"Give a share with its % sign, above 0% and up to {most:.0%}."
        value, suffix = self._read(name, fix, zero)
        if value is None:
            return None
        if (suffix == "%" and value <= 100 * most) or (not suffix and value <= 1):
            return value / 100 if suffix else value
        self._refuse(name, fix)
        return None

    def duration(self, name: str, time: WorkingTime, timed: bool, calendar: bool) -> float | None:
        fix = "Give a length above 0, such as '2 weeks' or '10 days'."
        if not timed:
            fix = "The table has no units, so give a plain number above 0, in its own time unit."
        value, suffix = self._read(name, fix)
        if value is None:
            return None
        span = TIME_WORDS.get(suffix if calendar else suffix.removeprefix("working "))
        if not suffix and not (timed and calendar):
            return value
        if not span or not timed:
            self._refuse(name, fix)
            return None
        try:
            return value * time.hours(span, calendar)
        except InputError as error:
            self.faults.extend(error.faults)
            return None
