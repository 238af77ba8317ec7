"""The whole plant: where each product runs today, where else it can, and what a move changes.

Each product is on one machine here. Demand that the table splits is added up, and counts as made
on the machine with the largest share.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from elsp.model import ceilings
from elsp.model.attributes import Field
from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables.reading import column_questions, machines
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.routes import Route, Routes, routes_of
from elsp.tables.reading.rows import sort_rows
from elsp.tables.table import Cell, Plant, Table, with_unit

# The shares of a split demand are taken to vary independently, so their variances add up.
_TOTALS: dict[Field, Callable[[list[float]], float]] = {
    "demand": math.fsum,
    "demand_sd": lambda deviations: math.hypot(*deviations),
}


@dataclass(frozen=True)
class Placement:
    """Where one product is made today, and where else it can be.

    `machines` can make the product, `today` among them. `split` lists the machines that share its
    demand in the table, if several do.
    """

    product: str
    today: str
    machines: tuple[str, ...]
    split: tuple[str, ...] = ()


def placements(table: Table, plant: Plant) -> list[Placement]:
    """Place each product that has a demand, in the table's order. Raises InputError."""
    table = column_questions.with_chosen_holding_cost(table, plant)
    if faults := [
        *column_questions.mapping_faults(table, plant),
        *column_questions.machine_column(table),
    ]:
        raise InputError(*faults)
    routes = _settled_routes(table)
    cells = CellReader(routes.filled_table())
    products = set(sort_rows(cells, range(len(table.rows)))[0])
    planned = [route for route in routes.all if not products.isdisjoint(route.rows)]
    if faults := list(_homeless(routes, planned)):
        raise InputError(*faults)
    planned.sort(key=lambda route: route.rows[0])
    order = machines.plant_machines(table)
    if len(order) > ceilings.MACHINES:
        raise InputError(
            f"The table has {len(order):,} machines, and the limit is {ceilings.MACHINES}. Plan "
            "each group of machines that share products on its own."
        )
    return [
        Placement(
            route.product,
            routes.machine_of[route.made[0]],
            tuple(name for name in order if name in route.options),
            tuple(routes.machine_of[row] for row in route.made) if routes.is_split(route) else (),
        )
        for route in planned
    ]


def _homeless(routes: Routes, planned: list[Route]) -> Iterator[Fault]:
    if unable := [shorten(route.product) for route in planned if not route.made]:
        yield Fault(
            f"No machine can make {listing(unable, 12)}. Mark a machine as capable, or clear the "
            "demand.",
            field="capable",
        )
    made = (route for route in planned if route.made)
    if lacking := [shorten(r.product) for r in made if not routes.machine_of[r.made[0]]]:
        yield Fault(
            f"No machine is given for {listing(lacking, 12)}. Say where each is made today, or "
            "clear its demand.",
            field="machine",
        )


def _settled_routes(table: Table) -> Routes:
    routes = routes_of(table)
    if fault := next(machines.demand_faults(routes), None):
        raise InputError(fault)
    return routes


def with_moves(table: Table, moves: Mapping[str, str]) -> Table:
    """Move these products to these machines, with each one's whole demand on one machine.

    The machine that a product leaves can still make it.
    """
    return _unsplit(table).moved(moves)


def _unsplit(table: Table) -> Routes:
    routes = _settled_routes(table)
    split = [route for route in routes.all if routes.is_split(route)]
    if not split:
        return routes
    cells = CellReader(table)
    changes: list[tuple[int, Field, Cell]] = []
    for route in split:
        changes += [(r, "runs_today", "yes" if r == route.made[0] else "no") for r in route.rows]
        for field, total in _TOTALS.items():
            figures = [figure for row in route.made if (figure := cells.read(row, field))]
            if len({(figure.unit, figure.quantity) for figure in figures}) > 1:
                cells.refuse(route.made[0], field, "has another unit on another machine. Use one.")
            elif figures and (column := table.column(field)):
                cell: Cell = total([figure.value for figure in figures])
                own = replace(column, unit=figures[0].unit, quantity=figures[0].quantity)
                cell = cell if own == column else with_unit(cell, own.unit_text)
                changes += [(row, field, cell) for row in route.rows]
    if cells.faults:
        raise InputError(*cells.faults)
    table = table.with_field("runs_today").with_cells(changes)
    return routes_of(replace(table, machine_demand="repeated"))
