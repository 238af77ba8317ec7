"""Which settings go with the planner from one table to the next."""

from dataclasses import replace
from typing import NamedTuple

from elsp.analysis.study import Inputs, Settings
from elsp.tables.plant import LABELS
from elsp.tables.table import Plant, Table, cell_text

# These describe the site. Efficiency, limits and prices belong to one line and its products.
_OF_THE_SITE = ("hours_per_week", "days_per_week", "carrying_rate")


class Next(NamedTuple):
    """`carried` names each setting that came along, with its value."""

    inputs: Inputs
    carried: str
    same_line: bool


def _same_line(old: Table, new: Table) -> bool:
    """A later export of one line has most of the same products."""
    before, after = (set(map(cell_text, table.cells("product"))) for table in (old, new))
    return old.has_units and new.has_units and 2 * len(before & after) > len(before | after)


def next_inputs(last: Inputs, table: Table, plant: Plant | None, from_example: bool) -> Next:
    """Nothing carries over from an example, to a given `plant`, or to a table with no units."""
    own = plant is None and not from_example and table.has_units and last.table.has_units
    if own and _same_line(last.table, table):
        inputs = replace(last, table=table)
        return Next(inputs, _in_words(inputs), same_line=True)
    if own:
        plant = Plant(**{name: getattr(last.plant, name) for name in _OF_THE_SITE})
    inputs = Inputs(table, plant or Plant(), _opening_settings(last, table))
    return Next(inputs, _in_words(inputs) if own else "", same_line=False)


def _opening_settings(last: Inputs, table: Table) -> Settings:
    """The search's own settings stay, since they are on show beside Run."""
    settings = replace(last.settings, max_multiplier=None)
    if table.has_units:
        return replace(settings, policy="staggered", rates="full")
    if last.table.has_units:
        return replace(settings, policy=Settings.policy, rates=Settings.rates)
    return settings


def _in_words(inputs: Inputs) -> str:
    words = inputs.described()
    labels = [*LABELS.values(), "Largest multiplier"]
    return "; ".join(f"{label.lower()} {words[label]}" for label in labels if words[label])
