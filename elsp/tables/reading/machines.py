"""A table of several lines or machines, of which one is planned."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables.attachments import LeftOut
from elsp.tables.labels import Labels
from elsp.tables.questions import Question, plant_answer, table_answer
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.routes import Routes, routes_of
from elsp.tables.reading.rows import NO_DEMAND, ON_ANOTHER_LINE, sort_rows
from elsp.tables.table import Plant, Table, cell_text
from elsp.tables.vocabulary.words import SUMMARY

ALL = "all"


def machine_names(table: Table) -> list[str]:
    """The machines that make a product today, as first spelled and in the table's order."""
    if not table.column("machine"):
        return []
    routes = routes_of(table)
    made = (route.made for route in routes.all if not SUMMARY.fullmatch(route.product))
    rows = sorted(row for own in made for row in own)
    return list(dict.fromkeys(filter(None, (routes.machine_of[row] for row in rows))))


def plant_machines(table: Table) -> list[str]:
    """The machines in use, and then those that could make a product but make none today."""
    others = (name for route in routes_of(table).all for name in route.options)
    return list(dict.fromkeys((*machine_names(table), *others)))


def chosen_machine(table: Table, plant: Plant) -> str:
    """The machine that is to be planned.

    Empty if every row is on the line. Raises a question if one must still be chosen.
    """
    names, wanted = machine_names(table), plant.line.strip()
    if match := Labels(names).find(wanted):
        return match
    if wanted.lower() == ALL or not names or (len(names) == 1 and not wanted):
        return ""
    column, routes = table.column("machine"), routes_of(table)
    assert column is not None
    problem = f"'{shorten(wanted)}' is not in" if wanted else f"There are {len(names)} lines in"
    if any(routes.spelled(wanted) in route.options for route in routes.all):
        problem = f"Nothing is made on {shorten(wanted)} today. The lines in use are in"
    answers = [plant_answer(name, line=name) for name in names]
    raise InputError(
        Question(
            f"{problem} {column.name}: {listing(list(map(shorten, names)), 20)}. "
            "Choose the one to plan.",
            "--line NAME, or --line all to put every row on one line",
            "line",
            (*answers, plant_answer("All on one line", line=ALL)),
        )
    )


def rows_on_line(table: Table, plant: Plant) -> list[int]:
    """The rows of the machine that is planned.

    Every row, until a line is chosen. A row with no machine is kept, so that it can get one.
    """
    routes = routes_of(table)
    try:
        chosen = chosen_machine(table, plant)
    except InputError:
        chosen = ""
    spare = _spare_rows(routes)
    return [
        row
        for row, machine in enumerate(routes.machine_of)
        if not chosen or (machine in ("", chosen) and row not in spare)
    ]


def _spare_rows(routes: Routes) -> set[int]:
    """Rows for a machine that could make a product that another makes today."""
    shared = (route for route in routes.all if routes.is_on_several(route.rows))
    return {r for route in shared for r in route.rows if r not in (*route.made, *route.unable)}


def demand_faults(routes: Routes) -> Iterator[Fault]:
    """A product's rows for several machines each hold either its whole demand, or a share."""
    table, demands = routes.table, routes.table.cells("demand")
    for route in routes.all:
        loaded = routes.loaded(route)
        if not routes.is_on_several(loaded):
            continue
        name = shorten(route.product)
        machines = listing([shorten(routes.machine_of[row]) for row in loaded])
        ways = {"Repeated: each row has the whole demand": "repeated"}
        ways["Split: each row has its machine's share"] = "split"
        answers = [
            table_answer(label, partial(replace, machine_demand=way)) for label, way in ways.items()
        ]
        if table.machine_demand == "ask" and routes.has_one_demand(loaded):
            yield Question(
                f"{name} has the same demand, {shorten(cell_text(demands[loaded[0]]))}, in its "
                f"rows for {machines}. Say whether a product's demand is repeated in each row, or "
                "split between the machines.",
                "--machine-demand repeated or --machine-demand split",
                "machine-demand",
                tuple(answers),
            )
        elif table.machine_demand == "repeated" and not routes.has_one_demand(loaded):
            yield Question(
                f"Demand is said to be repeated for each machine, but {name} has different "
                f"demands on {machines}. Make them the same, or say that demand is split.",
                "--machine-demand split",
                "machine-demand",
                tuple(answers[1:]),
            )


def product_rows(
    cells: CellReader, routes: Routes, machine: str
) -> tuple[tuple[int, ...], list[LeftOut]]:
    """The rows that are planned on this machine, and the others with the reason for each."""
    table, spare = cells.table, _spare_rows(routes)
    unable = {row for route in routes.all for row in route.unable}
    elsewhere = {row for row, own in enumerate(routes.machine_of) if machine and own != machine}
    rows, left_out = sort_rows(cells, (row for row in range(len(table.rows)) if row not in spare))
    kept = [row for row in rows if row not in unable and row not in elsewhere]
    for row in rows:
        cells.switch(row, "capable")
        cells.switch(row, "runs_today")
        if row in elsewhere and row not in unable:
            own = routes.machine_of[row]
            reason = ON_ANOTHER_LINE if own else "it has no line or machine"
        elif row in unable and row not in elsewhere:
            reason = "the machine cannot make it"
        else:
            continue
        left_out.append(cells.left_out(row, reason))
    cells.notes += _notes(cells, routes)
    return tuple(kept), [*table.left_out, *left_out]


def rows_with_no_demand(
    cells: CellReader, routes: Routes, machine: str, left_out: Sequence[LeftOut]
) -> list[int]:
    """This machine's rows of products that have no usual demand on any. Each has one such row."""
    idle = {each.product for each in left_out if each.reason == NO_DEMAND}
    idle -= {"", *(route.product for route in routes.all)}
    first: dict[str, int] = {}
    for row in sorted(range(len(cells.table.rows)), key=lambda row: not routes.is_marked(row)):
        if cells.name(row) in idle:
            first.setdefault(cells.name(row), row)
    return sorted(row for row in first.values() if machine in ("", routes.machine_of[row]))


def _notes(cells: CellReader, routes: Routes) -> Iterator[str]:
    unmarked = [
        shorten(cells.title(route.made[0]))
        for route in routes.all
        if routes.is_on_several(routes.loaded(route))
        and not (routes.is_split(route) or routes.is_marked(route.made[0]))
    ]
    if unmarked:
        yield (
            f"The first machine listed is taken as today's for {listing(unmarked, 3)}. "
            "A 'Runs today' column can say otherwise."
        )
    rows = (row for route in routes.all for row in route.made if routes.listed_after[row])
    if listed := [f"{shorten(cells.title(r))} on {shorten(routes.machine_of[r])}" for r in rows]:
        yield (
            "Where a cell lists several machines, the product is planned on the first, and the "
            f"others can make it too: {listing(listed, 3)}."
        )
