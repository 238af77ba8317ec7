"""What falls to one machine of the plant's products, stock and demand."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from elsp.model.errors import Fault
from elsp.model.facts import Facts, Stock
from elsp.model.week import Batch, FirmRun, Forecast, Order
from elsp.tables.labels import Labels
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.line import side_values
from elsp.tables.reading.machines import ALL, machine_names, plant_machines
from elsp.tables.reading.plant import read_plant
from elsp.tables.reading.routes import routes_of
from elsp.tables.table import Plant, Table
from elsp.tables.vocabulary.words import SUMMARY

Entry = TypeVar("Entry", Forecast, Order, Batch)
_TABLES_KEPT = 8  # every draw of a page asks several times, for each machine


def spelled(table: Table, machine: str) -> str:
    """A machine's name as the table has it."""
    name = machine.strip()
    return name and (
        Labels(plant_machines(table)).find(name) or (ALL if name.lower() == ALL else name)
    )


def open_machine(table: Table, plant: Plant) -> str:
    """The open machine, which is the one that the settings name.

    Beside spare ones, the only one in use needs no naming.
    """
    if name := spelled(table, plant.line):
        return name
    in_use = machine_names(table)
    return in_use[0] if len(in_use) == 1 < len(plant_machines(table)) else ""


@lru_cache(_TABLES_KEPT)
def _split(table: Table) -> dict[str, dict[str, float]]:
    """For each product that several machines make: each one's share of its demand."""
    routes, found = routes_of(table), {}
    for route in filter(routes.is_split, routes.all):
        cells = CellReader(table)
        demand = {routes.machine_of[row]: cells.peek(row, "demand") or 0.0 for row in route.made}
        if (total := sum(demand.values())) > 0:
            found[route.product] = {machine: own / total for machine, own in demand.items()}
    return found


def of_product(table: Table, product: str) -> dict[str, float]:
    """Each machine's share of a product's demand, the largest first.

    Empty if one machine makes it all.
    """
    return _split(table).get(product, {})


def of_machine(table: Table, machine: str) -> dict[str, float]:
    """A machine's share of each product that it makes together with other machines."""
    return {name: own[machine] for name, own in _split(table).items() if machine in own}


def leads(table: Table, machine: str, product: str) -> bool:
    """Whether this machine ships a product's orders.

    False where another machine has a larger share of the product, and so ships its orders.
    """
    return next(iter(of_product(table, product)), machine) == machine


def scaled(entries: tuple[Entry, ...], share: Mapping[str, float]) -> tuple[Entry, ...]:
    """The entries, with each shared product's quantity cut to this machine's share."""
    if not share:
        return entries
    return tuple(
        replace(each, quantity=each.quantity * share[each.product])
        if each.product in share
        else each
        for each in entries
    )


def able_machines(table: Table, product: str) -> list[str]:
    """The machines that can make a run of the product, with its own machine first."""
    routes = routes_of(table)
    for route in routes.all:
        if route.product == product and route.made and not routes.is_split(route):
            return list(dict.fromkeys([routes.machine_of[route.made[0]], *route.options]))
    return []


def guests(
    table: Table, machine: str, firm: Iterable[FirmRun], on_line: str = ""
) -> tuple[str, ...]:
    """Other machines' products of which this one has a frozen run, or that it is set up for."""
    products = dict.fromkeys([*(run.product for run in firm), on_line]) if machine else ()
    return tuple(name for name in products if machine in able_machines(table, name)[1:])


def made_for_others(facts: Facts, machine: str, firm: Iterable[FirmRun]) -> dict[str, str]:
    """Of a machine's frozen runs, those for another's share of a product: its name, by number."""
    owners = {run.number: facts.made_for.get(run.number, machine) for run in firm}
    return {number: owner for number, owner in owners.items() if owner != machine}


def is_spare(table: Table, machine: str) -> bool:
    """Whether the machine has no product of its own."""
    return machine not in machine_names(table)


@lru_cache(_TABLES_KEPT)
def table_stock(table: Table, plant: Plant) -> tuple[dict[str, float], list[Fault]]:
    """The stock on hand that the table gives, by product, and the cells that cannot be read."""
    names = table.names()
    rows = [row for row, name in enumerate(names) if name and not SUMMARY.fullmatch(name)]
    values, faults = side_values(table, read_plant(plant, table, []), "on_hand", rows)
    figures: dict[str, list[float]] = {}
    for row, value in zip(rows, values, strict=True):
        if value is not None:
            figures.setdefault(names[row], []).append(value)

    def total(name: str, own: list[float]) -> float:
        """The rows for other machines that could make a product may just repeat its stock."""
        return own[0] if len(set(own)) == 1 and name not in _split(table) else sum(own)

    return {name: total(name, own) for name, own in figures.items()}, faults


def plant_stock(table: Table, plant: Plant, facts: Facts) -> dict[str, Stock]:
    """The plant's stock, by product.

    The table's figure holds only until another has been recorded.
    """
    return {name: Stock(q) for name, q in table_stock(table, plant)[0].items()} | facts.stock


def machine_stock(table: Table, plant: Plant, facts: Facts, machine: str) -> dict[str, Stock]:
    """The plant's stock, with only this machine's part of a product that it shares."""
    stock = plant_stock(table, plant, facts)
    for name in of_machine(table, machine):
        if (whole := stock.get(name)) and whole.quantity is not None:
            split, parts = _split(table)[name], whole.parts
            if parts.keys() != split.keys():
                parts = {other: whole.quantity * share for other, share in split.items()}
            dated = sum(batch.quantity for batch in whole.batches)
            batches = scaled(whole.batches, {name: _share_of_batches(dated, parts, split)[machine]})
            stock[name] = replace(whole, quantity=parts[machine], batches=batches, parts={})
    return stock


def _share_of_batches(
    dated: float, parts: Mapping[str, float], split: Mapping[str, float]
) -> Mapping[str, float]:
    """By machine: as its share of the demand, so that all sell out together, within its stock."""
    held = {machine: max(0.0, part) for machine, part in parts.items()}
    if not 0 < dated <= sum(held.values()):
        return split
    own = {machine: min(held[machine], share * dated) for machine, share in split.items()}
    rest, room = dated - sum(own.values()), sum(held.values()) - sum(own.values())
    filled = rest / room if room > 0 else 0.0
    return {name: (own[name] + filled * (held[name] - own[name])) / dated for name in split}
