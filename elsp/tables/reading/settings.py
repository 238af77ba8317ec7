"""From what is typed for one setting of the line to a number with its units."""

from elsp.model import ceilings, rules
from elsp.model.attributes import SETTINGS, kinds
from elsp.model.units import Units
from elsp.tables import numbers, vocabulary
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.reading.figures import TypedFigure
from elsp.tables.table import Plant, Table

PERIODS = "periods"


class BadSettingError(Exception):
    """A setting cannot be read. Its text says how to put the setting right."""


def read_setting(name: str, text: str, table: Table, plant: Plant) -> TypedFigure:
    """Read one setting's text as a number with its units."""
    kind, rule = SETTINGS[name].kind, SETTINGS[name].rule
    fix, text = _fix(name, table.has_units), numbers.as_meant(text, table)
    hours = numbers.clock_hours(text) or numbers.spelled_hours(text)
    if hours and table.has_units and kind in (kinds.DURATION, kinds.RUN_AMOUNT):
        return TypedFigure(hours, "hours")
    typed = numbers.parse(text)
    if typed is None or (typed.currency and not kind.money):
        raise BadSettingError(fix)
    # Only an amount of product or of money is likely to run to thousands.
    plain_point = "," not in text and not (kind.quantity or kind.money)
    value = typed.value("." if plain_point else "" if "," in text else table.decimal)
    if value is None:
        raise BadSettingError(
            "That can be read in two ways. Write it with no thousands mark, or add a decimal."
        )
    suffix = typed.suffix.lower()
    if kind is kinds.WHEEL:
        return _wheel_length(value, suffix, table, plant)
    if kind is kinds.SHARE:
        unit = vocabulary.Unit("" if suffix == "%" or (not suffix and value <= 1) else UNKNOWN_UNIT)
        value /= 100 if suffix else 1
    else:
        unit = _unit(name, suffix, table.has_units, plant.time_name.strip() or Units.time_name)
    handy = not value or ceilings.SMALLEST_NUMBER <= value <= ceilings.LARGEST_NUMBER
    if (unit.time == UNKNOWN_UNIT and (value or suffix)) or not (handy and rule.holds(value)):
        raise BadSettingError(fix)
    words = [word for part in vocabulary.split(suffix) for word in part]
    signs = [word for word in words if vocabulary.is_currency(word)]
    currency = typed.currency or vocabulary.read_unit(kinds.MONEY, signs).currency
    return TypedFigure(value, unit.time if value else "", unit.quantity, currency)


def _wheel_length(value: float, suffix: str, table: Table, plant: Plant) -> TypedFigure:
    """A count of periods has the unit PERIODS. Anything else is a time."""
    if suffix in ("", "period", PERIODS):
        if not rules.PERIODS.holds(value):
            raise BadSettingError(f"As a count of periods, it must be {rules.PERIODS.words}.")
        return TypedFigure(value, PERIODS)
    unit = _unit("period", suffix, table.has_units, plant.time_name.strip() or Units.time_name)
    if unit.time == UNKNOWN_UNIT or not 0 < value <= ceilings.LARGEST_NUMBER:
        raise BadSettingError(_fix("wheel_length", table.has_units))
    return TypedFigure(value, unit.time)


def _unit(name: str, suffix: str, timed: bool, time_name: str) -> vocabulary.Unit:
    kind, none, unknown = SETTINGS[name].kind, vocabulary.Unit(), vocabulary.Unit(UNKNOWN_UNIT)
    own_time = suffix.removesuffix("s") == time_name.lower().removesuffix("s")
    if not suffix:  # a length needs its unit, except that a bare period is in working hours
        return unknown if timed and kind.time and name != "period" else none
    if kind.time and not timed:
        return none if own_time else unknown
    if not kind.units:  # '80 hours a week', '310 an hour'
        times = set(map(vocabulary.TIME_WORDS.get, vocabulary.split(suffix)[0])) - {None}
        usual = {"hour"} if kind.money else {name.split("s_")[0], "week"}
        known = vocabulary.is_unit(suffix.replace("an ", "")) and times <= usual
        return none if known or suffix.endswith(time_name.lower()) else unknown
    working = suffix.startswith("working ")
    unit = vocabulary.unit_of(suffix.removeprefix("working "), kinds.AGE if kind.time else kind)
    if kind is kinds.DURATION and unit.time == UNKNOWN_UNIT:
        unit = vocabulary.unit_of(suffix, kind)
    if not any(unit) or (unit.time and not timed):
        return unknown
    aged = working and kind.calendar and unit.time != UNKNOWN_UNIT
    return unit._replace(time=f"working {unit.time}") if aged else unit


def _fix(name: str, timed: bool) -> str:
    kind, words = SETTINGS[name].kind, SETTINGS[name].rule.words
    if kind is kinds.SHARE:
        return f"Give a share with its % sign, {words}."
    if kind is kinds.WHEEL:
        return "Give a number of periods" + ", or a time such as '4 weeks'" * timed + "."
    if kind.time and not timed:
        return f"The table has no units, so give a plain number {words}, in its own time unit."
    if kind.time:
        short = SETTINGS[name].group in ("changeovers", "cleaning")
        examples = "'20 min' or '2 hours'" if short else "'2 weeks' or '10 days'"
        return f"Give a length {words}, such as {examples}."
    return f"Give a number {words}." if kind is kinds.NUMBER else f"Give a number, {words}."
