"""The third stage: from the table as typed to a line, with an account of what was understood."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from elsp.model import ceilings
from elsp.model.attributes import ATTRIBUTES, SETTINGS, Field, kinds
from elsp.model.errors import Fault, InputError
from elsp.model.line import Line, Product
from elsp.model.units import Units
from elsp.tables import layout
from elsp.tables.attachments import ChangeoverKind, LeftOut
from elsp.tables.fields import STOCK_LIMITS
from elsp.tables.questions import Question, plant_answer, setting_question, table_answer
from elsp.tables.reading import column_questions, machines
from elsp.tables.reading.assumptions import assumptions
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.changeovers import combining
from elsp.tables.reading.converting import Converter
from elsp.tables.reading.plant import PlantValues, read_plant, wheel_length
from elsp.tables.reading.products import (
    launch_of,
    product_of,
    read_figures,
    speed_share,
    stock_limit_faults,
)
from elsp.tables.reading.routes import routes_of
from elsp.tables.reading.rows import LAUNCH, NO_DEMAND, check_names, in_words
from elsp.tables.reading.unit_questions import cell_currencies, setting_currencies, unit_faults
from elsp.tables.table import Plant, Table, is_blank
from elsp.tables.vocabulary import SMALL_CHANGE

_LINE_SETTINGS = [field.name for field in fields(Line) if field.name in SETTINGS]


@dataclass(frozen=True)
class Reading:
    """The line that a table and its settings give, with notes on how they were read.

    `rows` gives each product's place in the table; `left_out_rows` the others, and why.

    `period` is in the line's time unit, and `wheel_length` in periods. `machine` is empty where
    every row is on the line. `speed_shares` gives each product's production rate as a share of
    the speed that the machine is set to. `launch_rows` has the place of each of the line's
    launches, and `cannot_be_made` says what each other product with no usual demand lacks.
    """

    table: Table
    line: Line
    period: float | None
    rows: tuple[int, ...]
    left_out_rows: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    plant: PlantValues
    wheel_length: int | None
    machine: str
    speed_shares: dict[str, float]
    launch_rows: tuple[int, ...]
    cannot_be_made: dict[str, Fault]

    @property
    def left_out(self) -> tuple[str, ...]:
        return in_words(self.left_out_rows)

    def side_column(self, field: Field) -> list[float | None]:
        """By product: a column that no plan depends on, such as the stock on hand."""
        values, faults = side_values(self.table, self.plant, field, self.rows)
        if faults:
            raise InputError(*faults)
        return values


def side_values(
    table: Table, plant: PlantValues, field: Field, rows: Iterable[int]
) -> tuple[list[float | None], list[Fault]]:
    """Read a column that no plan depends on.

    None for a cell that is empty or cannot be read, and the faults of the latter.
    """
    cells, rows, column = CellReader(table), list(rows), table.column(field)
    values: list[float | None] = [None] * len(rows)
    if column is None or all(is_blank(cells.cells[field][row]) for row in rows):
        return values, []
    timed = table.has_units and ATTRIBUTES[field].kind is kinds.AGE
    if column.unit not in (ATTRIBUTES[field].units if timed else ("",)):
        return values, [Fault(f"The unit of {column.name} does not go with the others. Set it.")]
    units = Converter(cells, plant)
    for at, row in enumerate(rows):
        faults = len(cells.faults)
        value = (figure := cells.read(row, field)) and units.value(row, field, figure)
        values[at] = value if len(cells.faults) == faults else None
    return values, _distinct(cells.faults)


def _distinct(faults: Iterable[Fault]) -> list[Fault]:
    """A question is asked once, however many cells raise it."""
    first: dict[object, Fault] = {}
    for fault in faults:
        first.setdefault(fault.key if isinstance(fault, Question) else fault, fault)
    return list(first.values())


def _stop_at(faults: Iterable[Fault]) -> None:
    if found := _distinct(faults):
        raise InputError(*found)


def interpret(table: Table, plant: Plant) -> Reading:
    """Read a table and its settings as a line. Raises InputError with everything that is wrong."""
    table = column_questions.with_chosen_holding_cost(table, plant)
    mapping = list(column_questions.mapping_faults(table, plant))
    limiting = [field for name, field in STOCK_LIMITS.items() if getattr(plant, name).strip()]
    faults = list(unit_faults(table, limiting))
    values = read_plant(plant, table, faults)
    if mapping:  # with those other questions that do not hang on its answers
        unsure = {
            fault.key.removeprefix("column-") for fault in mapping if isinstance(fault, Question)
        }
        _stop_at(
            [*mapping, *(f for f in faults if isinstance(f, Question) and f.field not in unsure)]
        )
    faults[:0] = column_questions.doubtful_columns(table)
    routes = routes_of(table)
    if unclear := list(machines.demand_faults(routes)):
        _stop_at(unclear + faults)
    try:
        machine = machines.chosen_machine(table, plant)
    except InputError as question:
        raise InputError(*question.faults, *_distinct(faults)) from None
    cells = CellReader(table := routes.filled_table())
    rows, left_out = machines.product_rows(cells, routes, machine)
    changeovers = combining.has_rules(cells, values)
    figures = [read_figures(cells, row, changeovers, limiting) for row in rows]
    check_names(cells, rows)
    if len(rows) < (1 if machine else 2):
        where = f"{machine} has" if machine else "the table has"
        message = f"A cycle needs two products or more, and {where} {len(rows)} with demand."
        faults += map(Fault, (f"{message} Add a row for each product.", *in_words(left_out)[:5]))
    _stop_at(faults + cells.faults)

    idle = machines.rows_with_no_demand(cells, routes, machine, left_out)
    aside = Converter(CellReader(table), values)
    tried = {row: launch_of(aside, row, changeovers, limiting) for row in idle}
    room = (ceilings.CHANGEOVER_PRODUCTS if changeovers else ceilings.PRODUCTS) - len(rows)
    launches = {row: each for row, each in tried.items() if not isinstance(each, Fault)}
    launches = dict(list(launches.items())[: max(0, room)])
    too_many = Fault("The line has too many products. Remove the rows that are no longer made.")
    cannot_be_made = {
        cells.name(row): each if isinstance(each, Fault) else too_many
        for row, each in tried.items()
        if row not in launches
    }
    launched = {cells.name(row) for row in launches}
    left_out = [
        replace(each, reason=LAUNCH)
        if each.product in launched and each.reason == NO_DEMAND
        else each
        for each in left_out
    ]

    rules = combining.read_rules(cells, rows, tuple(launches), values, machine)
    families = combining.families_of(cells, (*rows, *launches), rules)
    converter = Converter(cells, values)
    products = [product_of(converter, *each) for each in zip(rows, figures, families, strict=False)]
    _stop_at([*cells.faults, *_service_faults(products, values), *_clean_faults(products, values)])
    _stop_at(stock_limit_faults(table, products, values))
    _stop_at(cell_currencies(converter.currencies, table))
    _stop_at(setting_currencies(plant, values, _currency(converter)))
    names = [product.name for product in products]
    for (launch, given), family in zip(launches.values(), families[len(rows) :], strict=True):
        clean_after = launch.clean_after if values.value("clean_time") else None
        products.append(replace(launch, family=family, clean_after=clean_after))
        figures.append(given)
    own: dict[ChangeoverKind, list[float | None]] = {
        kind: [
            getattr(product, f"setup_{kind}") if f"setup_{kind}" in given else None
            for product, given in zip(products, figures, strict=True)
        ]
        for kind in ("time", "cost")
    }
    add = "changeovers_add" in values.switches
    pairs = combining.combine(cells, names, rules, own, add) if rules else (None, None)
    settings: dict[str, Any] = {name: values.value(name) for name in _LINE_SETTINGS}
    line = Line(
        tuple(products[: len(rows)]),
        _units(converter, rows, plant),
        pairs[0],
        launches=tuple(products[len(rows) :]),
        launch_changeovers=pairs[1],
        **settings | {"clean_periods": "clean_periods" in values.switches},
    )
    return Reading(
        table,
        line,
        values.value("period"),
        rows,
        tuple(left_out),
        assumptions(cells, plant, line, [rule.column for rule in rules]),
        values,
        wheel_length(plant, values),
        machine,
        {p.name: speed_share(own, values) for p, own in zip(products, figures, strict=True)},
        tuple(launches),
        cannot_be_made,
    )


def _clean_faults(products: list[Product], plant: PlantValues) -> Iterable[Fault]:
    due = plant.value("clean_after") or any(product.clean_after for product in products)
    if due and not plant.value("clean_time"):
        message = "The line is cleaned after so many running hours. Say how long a clean takes."
        yield setting_question(message, "clean_time", "90 min")


def _service_faults(products: list[Product], plant: PlantValues) -> Iterable[Fault]:
    if any(product.demand_sd is not None for product in products):
        return
    problem = "needs to know how demand varies. Add a demand history or a 'Demand deviation' column"
    if plant.value("service_level"):
        answers = (plant_answer("Plan with no service level", service_level=""),)
        message = f"A service level {problem}, or leave the service level out."
        yield Question(message, "", "service-level", answers)
    if any(product.service_level for product in products):
        unused = partial(layout.without, field="service_level")
        yield Question(
            f"The service level column {problem}, or leave that column unused.",
            "--column service_level= to leave it unused",
            "service-column",
            (table_answer("Leave the column unused", unused),),
        )


def _currency(converter: Converter) -> str:
    """The first that the table's headers, cells or changeover tables show."""
    table = converter.cells.table
    signs = [c.currency for c in table.columns if c.field] + list(converter.currencies)
    signs += [matrix.currency for matrix in table.changeovers]
    return next(filter(None, (SMALL_CHANGE.get(sign, sign) for sign in signs)), "")


def _units(converter: Converter, rows: tuple[int, ...], plant: Plant) -> Units:
    table, time = converter.cells.table, converter.plant.time
    return Units(
        hours_per_week=time.hours_per_week,
        days_per_week=time.days_per_week,
        quantity=converter.quantity(rows),
        currency=plant.currency.strip() or _currency(converter),
        money=table.has_money,
        time_name=plant.time_name.strip() or Units.time_name,
        pattern=time.pattern,
    )
