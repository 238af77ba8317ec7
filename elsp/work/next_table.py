"""Which settings go with the planner from one table to the next."""

from dataclasses import replace
from typing import NamedTuple

from elsp.model.attributes import SETTINGS
from elsp.model.units import shorten
from elsp.model.week import WorkingWeek
from elsp.tables.table import Plant, Table, cell_text
from elsp.work.study import Inputs, Settings

# These describe the site. Efficiency, limits and prices belong to one line and its products.
_OF_THE_SITE = ("hours_per_week", "days_per_week", "shifts", "stops", "carrying_rate")


class Next(NamedTuple):
    """`carried` names all that came along, for the planner to be told."""

    inputs: Inputs
    week: WorkingWeek
    carried: str = ""


def next_table(
    last: Inputs, week: WorkingWeek, table: Table, plant: Plant | None, from_example: bool
) -> Next:
    """A later export of the same line keeps everything, and another line the site's calendar.

    Nothing carries over from an example, to a given `plant`, or where a table has no units.
    """
    settings = _opening_settings(last, table)
    if plant or from_example or not (table.has_units and last.table.has_units):
        return Next(Inputs(table, plant or Plant(), settings), WorkingWeek())
    if _same_line(last.table, table):
        matrices = table.changeovers or last.table.changeovers
        inputs = replace(last, table=replace(table, changeovers=matrices))
    else:
        site = Plant(**{name: getattr(last.plant, name) for name in _OF_THE_SITE})
        inputs = Inputs(table, site, settings)
        week = WorkingWeek(days=week.days, day_start=week.day_start, closed=week.closed)
    return Next(inputs, week, _in_words(inputs, week, table))


def _same_line(old: Table, new: Table) -> bool:
    """Most of the products are the same."""
    before, after = (set(map(cell_text, table.cells("product"))) for table in (old, new))
    return 2 * len(before & after) > len(before | after)


def _opening_settings(last: Inputs, table: Table) -> Settings:
    """The search's own settings stay, since they are on show beside Run."""
    settings = replace(last.settings, max_multiplier=None)
    if table.has_units:
        return replace(settings, policy="staggered", rates="full")
    if last.table.has_units:
        return replace(settings, policy=Settings.policy, rates=Settings.rates)
    return settings


def _in_words(inputs: Inputs, week: WorkingWeek, as_loaded: Table) -> str:
    values = {setting.label: getattr(inputs.plant, name) for name, setting in SETTINGS.items()}
    values["Largest multiplier"] = inputs.settings.max_multiplier
    words = [f"{label.lower()} {shorten(str(value))}" for label, value in values.items() if value]
    words += ["the changeover tables"] * (inputs.table.changeovers != as_loaded.changeovers)
    words += ["the closed dates"] * bool(week.closed)
    words += ["the wheel and its schedule"] * bool(week.issued)
    return "; ".join(words)
