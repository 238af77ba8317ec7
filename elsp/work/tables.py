"""The step of taking a table, and what goes with the planner from the last one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from elsp.model.attributes import SETTINGS, Field
from elsp.model.errors import InputError
from elsp.model.facts import WHOLE_PLANT
from elsp.model.line import Line
from elsp.model.units import listing, shorten
from elsp.model.week import MachineWeek
from elsp.tables import matching
from elsp.tables.fields import RATES
from elsp.tables.questions import questions_in, with_saved
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.routes import routes_of
from elsp.tables.sheets.totals import without_totals
from elsp.tables.table import WORKING_TIME, Cell, Plant, Table, label_key
from elsp.work import machines
from elsp.work.facts import record_table_stock
from elsp.work.joining import joined, scaled
from elsp.work.machines import names
from elsp.work.own_entries import OwnEntry, as_loaded, keep_own_entries, with_earlier_answers
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Settings

_FEW_COLUMNS = 4  # with more, and none of them known, a file is a whole table in other words
# These describe the site. Efficiency, limits and prices belong to one line and its products.
_OF_THE_SITE = (*WORKING_TIME, "carrying_rate")


@dataclass(frozen=True)
class TakenTable:
    """The new work. `carried` says whether anything came along from the last table.

    `own_entries` were kept over the file's. `loses_schedule` says that a schedule which was handed
    over is gone. The file may be a `later` one about the same line: a whole export, or a part with
    only some columns. A page shows either of these before it counts. `strangers` are the products
    of a part that the table lacks, and `notes` say how the part was read.
    """

    work: Scenario
    carried: bool = False
    own_entries: tuple[OwnEntry, ...] = ()
    loses_schedule: bool = False
    later: Literal["", "export", "part"] = ""
    strangers: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def begin(table: Table, plant: Plant | None = None, settings: Settings | None = None) -> Scenario:
    """New work on a table."""
    inputs = Inputs(table, plant or Plant(), settings or Settings())
    answers = with_saved({}, table.shape, dict(table.answers))
    return Scenario(inputs, as_loaded=as_loaded(table), answers=answers)


def take_table(
    work: Scenario, table: Table, plant: Plant | None = None, from_example: bool = False
) -> TakenTable:
    """Take a newly read table into the work.

    A later file about the same line keeps everything, and another line the site's calendar.

    Nothing carries over to a given `plant`, and from an example only if the file is a part.
    """
    mine = work.inputs.table
    answered = with_earlier_answers(work.as_loaded, mine, table)
    if plant is None and _is_part(mine, answered):
        return _with_part(_with_answers_of(work, table), answered)
    if plant is None and not from_example and _is_later_export(work, answered):
        return later_export(work, table)
    return another_line(work, table, plant, from_example)


def another_line(
    work: Scenario, table: Table, plant: Plant | None = None, from_example: bool = False
) -> TakenTable:
    """Take the table of another line, with what may come along from the last."""
    last = work.inputs
    new = replace(begin(table, plant, _opening_settings(last, table)), pinned=work.pinned)
    new = replace(new, answers=_with_answers_of(work, table).answers)
    if carried := not (plant or from_example) and table.has_units and last.table.has_units:
        own = MachineWeek(days=work.own.days, day_start=work.own.day_start)
        closed = {name: each for name, each in work.facts.closures.items() if name == WHOLE_PLANT}
        inputs = replace(new.inputs, plant=_site_settings(last.plant, table))
        new = replace(new, inputs=inputs, own=own).with_facts(closures=closed)
    return TakenTable(new, carried, loses_schedule=bool(work.records.machines))


def with_other_reading(work: Scenario, table: Table) -> Scenario:
    """The same files, read in another way. The settings stay."""
    return replace(_with_answers_of(work, table).with_table(table), as_loaded=as_loaded(table))


def _with_answers_of(work: Scenario, table: Table) -> Scenario:
    return replace(work, answers=with_saved(work.answers, table.shape, dict(table.answers)))


def _products(table: Table) -> set[str]:
    return set(map(label_key, table.cells("product"))) - {""}


def _is_part(mine: Table, new: Table) -> bool:
    """Whether it adds columns to the products that the table has, and is no whole table itself."""
    fields = {column.field for column in new.columns} - {None, "product", "description"}
    costed = "demand" in fields and fields & {"setup_time", "setup_cost", "holding_cost"}
    unread = not fields and not 1 < len(new.columns) <= _FEW_COLUMNS
    ours, theirs = _products(mine), _products(new)
    whole = costed or unread or fields & {*RATES, "machine_speed"}
    return not whole and 2 * len(ours & theirs) > min(len(ours), len(theirs))


def _is_later_export(work: Scenario, new: Table) -> bool:
    """Most of the products are the same. With no units, there must also be something to keep."""
    mine = work.inputs.table
    before, after = _products(work.as_loaded or mine) | _products(mine), _products(new)
    if 2 * len(before & after) <= len(before | after):
        return False
    if mine.has_units:  # a header may have lost its unit, which is then asked for
        return any(column.unit for column in new.columns if column.field in ("demand", *RATES))
    untouched = work.inputs.plant == Plant() and as_loaded(mine) == work.as_loaded
    return not (new.has_units or untouched)


def later_export(work: Scenario, table: Table) -> TakenTable:
    """Lay a later export over the work.

    The file's news come in, and all that the planner has entered or answered stays.
    """
    mine = work.inputs.table
    answered = matching.in_order_of(mine, with_earlier_answers(work.as_loaded, mine, table))
    merged, exported, entries = keep_own_entries(work.as_loaded, mine, answered)
    new = _with_later_table(_with_answers_of(work, table), merged, exported)
    disputed = tuple(_disputed_settings(new, mine))
    return TakenTable(new, True, disputed + entries, later="export")


def _with_part(work: Scenario, part: Table) -> TakenTable:
    """It is laid over the table as it was loaded too, since its figures are a file's."""
    mine, loaded = work.inputs.table, work.as_loaded
    if loaded:
        loaded = joined(with_earlier_answers(loaded, mine, replace(loaded, shape=mine.shape)), part)
    new = _with_later_table(work, joined(mine, part), loaded)
    if not _faults(work) and (faults := _faults(new)) and not questions_in(faults):
        raise faults
    known = _products(mine)
    strangers = tuple(n for n in without_totals(part.names()) if label_key(n) not in known)
    headers = [f"'{shorten(c.header)}'" for c in part.columns if not (c.field or c.settled)]
    unused = [f"Added to the table, but not used so far: {listing(headers)}."] * bool(headers)
    return TakenTable(new, later="part", strangers=strangers, notes=(*part.notes, *unused))


def _faults(work: Scenario) -> InputError | None:
    try:
        _ = work.inputs.reading
    except InputError as error:
        return error
    return None


def _with_later_table(work: Scenario, table: Table, exported: Table | None) -> Scenario:
    mine = work.inputs.table
    new = replace(work.with_table(table), as_loaded=exported and as_loaded(exported))
    new = machines.with_every_plant(new, lambda plant: _with_new_settings(plant, mine, table))
    stock = [matching.cells_by_key(each, each.index("on_hand")) for each in (mine, table)]
    if stock[0] != stock[1]:
        new = record_table_stock(new)
    # Only a wheel that the floor works to waits for Run.
    if not (names(work) or work.week.issued or work.week.previous or new.fresh_result):
        new = replace(new, result=None)
    return new


def _stated(plant: Plant, table: Table) -> Plant:
    return Plant(line=plant.line).with_offers(table.offers)


def _with_new_settings(plant: Plant, old: Table, new: Table) -> Plant:
    """A setting that was the workbook's follows the workbook. One that was typed stays.

    So a setting that is new in the workbook counts if its others did.
    """
    before, after = _stated(plant, old), _stated(plant, new)
    followed = [name for name in SETTINGS if getattr(plant, name) == getattr(before, name)]
    if not any(getattr(before, name) for name in followed if name != "line"):
        return plant
    if not plant.shifts:  # then there is nothing to take a stop out of
        followed = [name for name in followed if name not in ("stops", "cleans")]
    texts = {
        n: getattr(after, n) for n in followed if getattr(after, n) not in ("", getattr(before, n))
    }
    if before.stops and before.stops == after.cleans == texts.get("cleans"):
        texts["stops"] = after.stops  # which an earlier version took the weekly clean for
    return machines.with_settings(plant, texts)


def _disputed_settings(work: Scenario, old: Table) -> Iterator[OwnEntry]:
    """Those that the workbook has changed, where the planner had typed another value."""
    plant = work.inputs.plant
    before, after = _stated(plant, old), _stated(plant, work.inputs.table)
    for name, setting in SETTINGS.items():
        own, theirs = getattr(plant, name), getattr(after, name)
        if own and theirs not in ("", own, getattr(before, name)):
            yield OwnEntry("Settings", setting.label, own, theirs)


def _site_settings(last: Plant, table: Table) -> Plant:
    """What the new workbook states for itself is left open, so that it can be taken from there."""
    offered = {offer.setting for offer in table.offers}
    if offered & {"shifts", "hours_per_week"}:
        offered.update(WORKING_TIME)
    return Plant(**{name: getattr(last, name) for name in _OF_THE_SITE if name not in offered})


def default_settings(table: Table) -> Settings:
    """The kind of plan that a new table opens on.

    A real line gets a wheel that it can work to, and a table with no units the paper's plan.
    """
    return Settings("staggered", "full") if table.has_units else Settings()


def _opening_settings(last: Inputs, table: Table) -> Settings:
    """The search's own settings stay, since they are on show beside Run."""
    usual = default_settings(table) if table.has_units or last.table.has_units else last.settings
    return replace(last.settings, max_multiplier=None, policy=usual.policy, rates=usual.rates)


def with_demand_of(work: Scenario, line: Line) -> Scenario:
    """Write this line's demand into the table, for each product for which it differs."""
    table, reading = work.inputs.table, work.inputs.reading
    cells, routes = CellReader(table), routes_of(table)
    rows = {r.product: r.rows for r in routes.all if not routes.is_split(r)}
    changes: list[tuple[int, Field, Cell]] = []
    for old, new, own in zip(reading.line.products, line.products, reading.rows, strict=True):
        for row in rows.get(old.name, (own,)):
            cell = cells.cell(row, "demand")
            factor, mark = new.demand / old.demand, cells.decimal("demand", cell)
            changes.append((row, "demand", scaled(cell, factor, mark)))
    return work.with_table(table.with_cells(changes))
