"""The line's own settings, read from what was typed, and the working time that units rest on."""

import math
from dataclasses import dataclass, replace

from elsp.model import rules
from elsp.model.attributes import SETTINGS, kinds
from elsp.model.attributes.kinds import CLOCK, SHORT_CLOCK
from elsp.model.calendar import WorkPattern, read_pattern
from elsp.model.errors import Fault, InputError
from elsp.model.units import WEEKS_PER_YEAR, number, shorten
from elsp.tables.questions import Answer, Question, setting_question
from elsp.tables.reading.figures import TypedFigure
from elsp.tables.reading.quantities import Ratio, read_conversions
from elsp.tables.reading.settings import PERIODS, BadSettingError, read_setting
from elsp.tables.table import WORKING_TIME, Plant, Table
from elsp.tables.vocabulary import SWITCH_WORDS

HOURS_IN_WEEK = 168
_WEEKS = {"week": 1, "month": WEEKS_PER_YEAR / 12, "year": WEEKS_PER_YEAR}
_HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, CLOCK: 1, SHORT_CLOCK: 1, "day": 24}
LABELS = {name: setting.label for name, setting in SETTINGS.items()}
_NO_DAYS = setting_question(
    "A column or setting counts working days. Give the line's working days a week.",
    "days_per_week",
    "5",
)


@dataclass(frozen=True)
class WorkingTime:
    """The line's hours and days in a week, on which its units rest."""

    hours_per_week: float | None = None
    days_per_week: float | None = None
    pattern: WorkPattern | None = None

    def hours(self, unit: str, calendar: bool = False) -> float:
        """The working hours in one 'week', 'per day' or 'minutes'; 1 where there is no unit."""
        if not unit or self.hours_per_week is None:
            return 1.0
        span = unit if unit == SHORT_CLOCK else unit.split()[-1].removesuffix("s")
        if span in _WEEKS:
            return _WEEKS[span] * self.hours_per_week
        if (calendar or "calendar" in unit) and "working" not in unit:
            return _HOURS[span] * self.hours_per_week / HOURS_IN_WEEK
        if span != "day":
            return _HOURS[span]
        if self.days_per_week is None:
            raise InputError(_NO_DAYS)
        return self.hours_per_week / self.days_per_week


@dataclass(frozen=True)
class PlantValues:
    """The line's settings, once they have been read.

    `figures` has every setting that is a number, and was given. `switches` are those on.
    """

    time: WorkingTime
    figures: dict[str, TypedFigure]
    conversions: tuple[Ratio, ...] = ()
    switches: frozenset[str] = frozenset()

    def value(self, name: str) -> float | None:
        """A length of time comes in the line's own time unit."""
        figure, kind = self.figures.get(name), SETTINGS[name].kind
        return (
            None if figure is None else figure.value * self.time.hours(figure.unit, kind.calendar)
        )


def wheel_length(plant: Plant, values: PlantValues) -> int | None:
    """The wheel's length in periods. A time must be a whole number of given periods."""
    figure, period = values.figures.get("wheel_length"), values.value("period")
    if figure is None or figure.unit == PERIODS:
        return figure and round(figure.value)
    typed = f"{LABELS['wheel_length']} is '{shorten(plant.wheel_length.strip())}'"
    if period is None:
        message = f"{typed}, so give the period too, such as '1 week'. Or give a number of periods."
        raise InputError(setting_question(message, "period", "1 week"))
    periods = (values.value("wheel_length") or 0) / period
    if not (math.isclose(periods, round(periods)) and rules.PERIODS.holds(round(periods))):
        raise InputError(
            Fault(
                f"{typed}, which is {number(periods)} periods of {shorten(plant.period.strip())}. "
                f"That must be {rules.PERIODS.words}. Change the length or the period.",
                SETTINGS["wheel_length"].option,
                setting="wheel_length",
            )
        )
    return round(periods)


def unused_settings(table: Table) -> set[str]:
    """The settings that this table has no use for. Pages hide them, so they are not checked."""
    unused = {"time_name"} if table.has_units else set(WORKING_TIME)
    if not table.column("unit_cost"):
        unused.add("carrying_rate")
    if not table.column("machine"):
        unused.add("line")
    return unused


def read_plant(plant: Plant, table: Table, faults: list[Fault]) -> PlantValues:
    """The settings as numbers. What is wrong or missing is added to `faults`."""
    plant = replace(plant, **dict.fromkeys(unused_settings(table), ""))
    figures = {}
    for name, setting in SETTINGS.items():
        text = getattr(plant, name).strip()
        if text and setting.kind not in (kinds.TEXT, kinds.SWITCH):
            try:
                figures[name] = read_setting(name, text, table, plant)
            except BadSettingError as fix:
                message = f"{setting.label} is '{shorten(text)}'. {fix}"
                faults.append(Fault(message, setting.option, setting=name))
    switches = set()
    for name in (name for name, setting in SETTINGS.items() if setting.kind is kinds.SWITCH):
        if on := SWITCH_WORDS.get(getattr(plant, name).strip().lower()):
            switches.add(name)
        elif on is None:
            message = f"{LABELS[name]} must be yes or no."
            faults.append(Fault(message, SETTINGS[name].option, setting=name))
    if table.column("unit_cost") and not table.column("holding_cost"):
        if not table.has_units:
            message = "A unit cost and a yearly carrying rate need units on the other columns."
            faults.append(
                Fault(f"{message} Add them, or give a holding cost.", "--unit FIELD=UNIT")
            )
        if not plant.carrying_rate.strip():
            message = "The table has a unit cost, so give the yearly carrying rate, such as 25%."
            faults.append(_ask(table, plant, message, "carrying_rate", "25%"))
    time = _working_time(plant, table, figures, faults) if table.has_units else WorkingTime()
    conversions = read_conversions(plant.conversions, table.decimal, faults)
    return PlantValues(time, figures, conversions, frozenset(switches))


def _ask(table: Table, plant: Plant, message: str, name: str, example: str, *also: str) -> Question:
    """Where the workbook lists the setting, one answer takes all that it lists."""
    offered = Plant(line=plant.line).with_offers(table.offers)
    found = [each for each in (name, *also) if getattr(offered, each)]
    if not found:
        return setting_question(message, name, example)
    said = " and ".join(f"{SETTINGS[each].option} '{getattr(offered, each)}'" for each in found)
    answer = Answer(
        "Use the workbook's settings", "workbook", lambda t, p: (t, p.with_offers(t.offers))
    )
    question = setting_question(message, name, example, answer)
    return replace(question, flag=f"{question.flag}, or as the workbook has it, {said}")


def _working_time(
    plant: Plant, table: Table, figures: dict[str, TypedFigure], faults: list[Fault]
) -> WorkingTime:
    hours, days = (f and f.value for f in map(figures.get, ("hours_per_week", "days_per_week")))
    pattern = None
    try:
        pattern = read_pattern(plant.shifts, plant.stops, plant.cleans)
    except InputError as error:
        by_option = {SETTINGS[name].option: name for name in WORKING_TIME}
        faults += [
            replace(f, setting=by_option.get(f.flag.split(" ")[0], "")) for f in error.faults
        ]
    if pattern:
        hours, days = pattern.hours_per_week, days or float(pattern.days_per_week)
    elif not (plant.hours_per_week + plant.shifts).strip():
        message = "How many hours a week does the line work? The plan needs its working hours."
        faults.append(
            _ask(table, plant, message, "hours_per_week", "80", "shifts", "stops", "cleans")
        )
    if hours and days and hours / days > 24:
        faults.append(
            Fault(
                f"{number(hours)} hours in {number(days)} days is {number(hours / days)} hours a "
                "day. Correct the working hours or the working days a week."
            )
        )
    counted: tuple[str, ...] = (
        "demand",
        "production_rate",
        "machine_speed",
        "min_rate",
        "setup_time",
    )
    counted += ("min_lot", "safety_stock", "max_lot", "clean_after", "teardown_time")
    units = [column.unit for column in table.columns if column.field in counted]
    units += [figure.unit for name, figure in figures.items() if name != "max_cover"]
    if {"per day", "days"} & set(units) and not (plant.days_per_week + plant.shifts).strip():
        faults.append(_NO_DAYS)
    return WorkingTime(hours, days, pattern)


def in_force(table: Table, plant: Plant) -> list[str]:
    """A short phrase for each setting that bears on this table's plan."""
    skipped = unused_settings(table) | {"currency", "time_name"}
    skipped |= {"hours_per_week"} if plant.shifts.strip() else set()
    wordings = {
        "hours_per_week": "{} hours a week",
        "days_per_week": "{} days a week",
        "line": "line {}",
        "conversions": "{}",
        "clean_periods": "every period starts clean",
        "changeovers_add": "changeover tables added up",
    }
    return [
        wordings.get(name, f"{setting.label.lower()} {{}}").format(shorten(text))
        for name, setting in SETTINGS.items()
        if name not in skipped and (text := getattr(plant, name).strip())
    ]
