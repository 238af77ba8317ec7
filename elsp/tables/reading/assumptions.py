"""What the reader took for granted, or passed over, in words."""

from collections.abc import Iterator, Sequence

from elsp.model.attributes import SETTINGS
from elsp.model.line import Line
from elsp.model.units import listing, number, shorten
from elsp.tables.reading import changeovers, column_questions, machines
from elsp.tables.reading.cells import CellReader
from elsp.tables.table import Plant, Table
from elsp.tables.vocabulary import plain
from elsp.tables.vocabulary.words import CREW, TOOL

_MOST_CELL_NOTES = 8
_MOST_PRODUCTS = 3


def assumptions(
    cells: CellReader, plant: Plant, line: Line, labels: Sequence[int]
) -> tuple[str, ...]:
    """Say what the reader took for granted, or passed over.

    `labels` are the places of the columns that changeovers go by.
    """
    table, of_cells = cells.table, list(dict.fromkeys(cells.cell_notes))
    if (more := len(of_cells) - _MOST_CELL_NOTES) > 1:
        of_cells[_MOST_CELL_NOTES:] = [f"There are {more:,} more cells like these."]
    return (
        *of_cells,
        *dict.fromkeys(cells.notes),
        *_columns(table, plant, line, labels),
        *_settings(table, plant, line),
        *_shared_means(table),
    )


def _shared_means(table: Table) -> Iterator[str]:
    """Each machine is planned as if it had its own crew, and its own tool for every product."""
    several = len(machines.plant_machines(table)) > 1
    named = [c.header for c in table.columns if c.field in (None, "family")]
    named += table.unused_settings
    shared = [
        f"'{shorten(name.partition(' (')[0])}'"
        for name in named
        if (CREW.search(text := plain(name)) and "cost" not in text)
        or (several and TOOL.search(text))
    ]
    if shared:
        yield (
            f"Shared crews and tools are not modelled, though the file names {listing(shared)}. "
            "A schedule may need one of them in two places at once, or outside its hours."
        )


def _few(products: Sequence[str]) -> str:
    return listing([shorten(product) for product in products], _MOST_PRODUCTS)


def _columns(table: Table, plant: Plant, line: Line, labels: Sequence[int]) -> Iterator[str]:
    idle = column_questions.idle_fields(table)
    titles = table.titles_by_name()
    unused = [
        column.name
        for at, column in enumerate(table.columns)
        if column.field in idle and column.letter and at not in labels
    ]
    if unused:
        yield f"Not used: {listing(unused, 12)}."
    if passed := [
        f"'{source.name}'" for source in table.sources if not (source.gave or source.problem)
    ]:
        yield f"Nothing is taken from {listing(passed, 12)}."
    for source in table.sources:
        if source.problem:
            yield f"Not used: sheet '{source.name}': {source.problem}."
        if source.lacks:
            lacking = [titles.get(name, name) for name in source.lacks]
            yield f"'{source.name}' has no row for {_few(lacking)}."
        if source.extra:
            yield f"Left out, as only '{source.name}' has them: {_few(source.extra)}."
    if not line.units.money:
        yield "The table has no costs, so the plan keeps the average stock low."
    elif not (table.column("setup_cost") or changeovers.gives(table, plant, "cost")):
        yield "There is no changeover cost column, so a changeover costs only its time."
    if not table.column("setup_time") and line.changeovers is None:
        yield "There is no changeover time column, so a changeover takes no time."
    if table.column("holding_cost") and table.column("unit_cost") and plant.carrying_rate.strip():
        yield "The carrying rate is not used, as the table has a holding cost."
    if (stock := table.column("safety_stock")) and stock.unit == "days":
        yield f"The days in {stock.name} are working days of demand."
    levels = [p for p in line.products if (p.service_level or line.service_level)]
    if blind := [p.title for p in levels if p.demand_sd is None and not p.make_to_order]:
        yield f"With no demand deviation, the service level is not applied to {_few(blind)}."


def _settings(table: Table, plant: Plant, line: Line) -> Iterator[str]:
    if plant.carrying_rate.strip() and not table.column("unit_cost"):
        yield "The carrying rate is not used, as there is no unit cost column."
    if (plant.hours_per_week + plant.shifts).strip() and not table.has_units:
        yield "The working time is not used, as the columns have no units."
    elif line.units.pattern and plant.hours_per_week.strip():
        hours = number(line.units.pattern.hours_per_week)
        if hours != plant.hours_per_week.strip():
            yield f"The shifts give {hours} working hours a week, in place of the hours typed."
    if plant.efficiency.strip() and not table.has_units:
        yield f"Every speed is reduced to the line efficiency of {plant.efficiency.strip()}."
    if plant.line.strip() and not table.column("machine"):
        yield "No line is picked out, as the table has no column of lines or machines."
    if stated := stated_settings(table, plant):
        yield stated
    offered = Plant(line=plant.line).with_offers(table.offers)
    if waiting := [n for n in SETTINGS if getattr(offered, n) and not getattr(plant, n).strip()]:
        said = _listed(offered, waiting)
        yield f"The workbook also lists settings that are not in force: {said}."
    if table.unused_settings:
        yield f"Settings in the workbook that are not used: {listing(table.unused_settings, 10)}."


def stated_settings(table: Table, plant: Plant) -> str:
    """A sentence on those that are in force as the workbook has them. Empty if there are none."""
    offered = Plant(line=plant.line).with_offers(table.offers)
    used = [n for n in SETTINGS if n != "line" and getattr(offered, n) == getattr(plant, n) != ""]
    return f"Settings from the workbook: {_listed(offered, used)}." if used else ""


def _listed(plant: Plant, names: Sequence[str]) -> str:
    said = [f"{SETTINGS[name].label.lower()} {shorten(getattr(plant, name), 80)}" for name in names]
    return listing(said, len(SETTINGS))
