"""The step of taking a table, and what goes with the planner from the last one."""

import csv
import io
from dataclasses import dataclass, replace

from elsp.model.facts import WHOLE_PLANT
from elsp.model.line import Line
from elsp.model.week import MachineWeek
from elsp.tables.table import WORKING_TIME, Plant, Table, label_key
from elsp.tables.weekly.updates import update
from elsp.work.facts import record_table_stock
from elsp.work.machines import names
from elsp.work.own_entries import OwnEntry, as_loaded, keep_own_entries
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Settings

# These describe the site. Efficiency, limits and prices belong to one line and its products.
_OF_THE_SITE = (*WORKING_TIME, "carrying_rate")


@dataclass(frozen=True)
class TakenTable:
    """The new work. `carried` says whether anything came along from the last table.

    `own_entries` were kept over the file's. `loses_schedule` says that a schedule which was handed
    over is gone, so a page asks first.
    """

    work: Scenario
    carried: bool = False
    own_entries: tuple[OwnEntry, ...] = ()
    loses_schedule: bool = False


def begin(table: Table, plant: Plant | None = None, settings: Settings | None = None) -> Scenario:
    """New work on a table."""
    inputs = Inputs(table, plant or Plant(), settings or Settings())
    return Scenario(inputs, as_loaded=as_loaded(table))


def take_table(
    work: Scenario, table: Table, plant: Plant | None = None, from_example: bool = False
) -> TakenTable:
    """A later export of the same line keeps everything, and another line the site's calendar.

    Nothing carries over from an example, to a given `plant`, or where a table has no units.
    """
    last = work.inputs
    afresh = plant or from_example or not (table.has_units and last.table.has_units)
    if not afresh and _same_line(last.table, table):
        return _later_export(work, table)
    new = replace(begin(table, plant, _opening_settings(last, table)), pinned=work.pinned)
    if not afresh:
        own = MachineWeek(days=work.own.days, day_start=work.own.day_start)
        closed = {name: each for name, each in work.facts.closures.items() if name == WHOLE_PLANT}
        inputs = replace(new.inputs, plant=_site_settings(last.plant, table))
        new = replace(new, inputs=inputs, own=own).with_facts(closures=closed)
    return TakenTable(new, carried=not afresh, loses_schedule=bool(work.records.machines))


def _same_line(old: Table, new: Table) -> bool:
    """Most of the products are the same."""
    before, after = (set(map(label_key, table.cells("product"))) for table in (old, new))
    return 2 * len(before & after) > len(before | after)


def _later_export(work: Scenario, table: Table) -> TakenTable:
    merged, entries = keep_own_entries(work.as_loaded, work.inputs.table, table)
    new = replace(work.with_table(merged), as_loaded=as_loaded(table))
    if table.column("on_hand"):
        new = record_table_stock(new)
    if not (names(work) or work.week.issued or work.week.previous):
        new = replace(new, result=None)  # only a wheel that the floor works to waits for Run
    return TakenTable(new, carried=True, own_entries=entries)


def _site_settings(last: Plant, table: Table) -> Plant:
    """What the new workbook states for itself is left open, so that it can be taken from there."""
    offered = {offer.setting for offer in table.offers}
    if offered & {"shifts", "hours_per_week"}:
        offered.update(WORKING_TIME)
    return Plant(**{name: getattr(last, name) for name in _OF_THE_SITE if name not in offered})


def default_settings(table: Table) -> Settings:
    """A real line gets a wheel that it can work to, and a table with no units the paper's plan."""
    return Settings("staggered", "full") if table.has_units else Settings()


def _opening_settings(last: Inputs, table: Table) -> Settings:
    """The search's own settings stay, since they are on show beside Run."""
    usual = default_settings(table) if table.has_units or last.table.has_units else last.settings
    return replace(last.settings, max_multiplier=None, policy=usual.policy, rates=usual.rates)


def with_demand_of(work: Scenario, line: Line) -> Scenario:
    """With this line's demand in the table, for each product for which it differs."""
    own = work.inputs.reading.line
    week = own.units.hours_per_week or 1.0
    pairs = zip(own.products, line.products, strict=True)
    rows = [
        (new.name, f"{new.demand * week:.6g}") for old, new in pairs if new.demand != old.demand
    ]
    if not rows:
        return work
    # As a file, so that the reader converts it to whatever unit the table's column has.
    file = io.StringIO()
    csv.writer(file).writerows([("Product", f"Demand ({own.units.quantity}/week)"), *rows])
    found = update(work.inputs.table, file.getvalue().encode(), "forecast.csv", ("demand",), ".")
    return work.with_table(found.table)
