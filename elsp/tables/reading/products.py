"""From one row of the table to a product."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from typing import Any

from elsp.model.attributes import ATTRIBUTES, SETTINGS, Field, kinds
from elsp.model.attributes.kinds import PERCENT
from elsp.model.errors import Fault
from elsp.model.line import Product
from elsp.model.units import listing, number, shorten
from elsp.tables.fields import RATES, ROUNDS, RUN_RULE_FIELDS, STOCK_LIMITS
from elsp.tables.questions import Question, plant_answer
from elsp.tables.reading import column_questions
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.converting import Converter
from elsp.tables.reading.figures import TypedFigure
from elsp.tables.reading.plant import PlantValues
from elsp.tables.table import Table, is_blank

TypedFigures = dict[Field, TypedFigure]
_SETUPS: tuple[Field, ...] = ("setup_cost", "setup_time")
# A product takes these straight from their columns, each converted as its kind says.
_OWN = [
    name
    for name, spec in ATTRIBUTES.items()
    if name in {field.name for field in fields(Product)} and spec.kind not in kinds.WORDED
]
# These change another figure, and are no fields of a product themselves.
_SHARES: tuple[Field, ...] = ("scrap_rate", "yield_rate")
_FOLDED_IN: tuple[Field, ...] = (*_SHARES, "teardown_time", "fixed_lot")
# An ERP writes 0 in these where there is none.
_NONE_IF_ZERO = ("lot_multiple", "pallet_size", *(f for f in RUN_RULE_FIELDS if f != "fixed_lot"))
# What a product with no usual demand has no use for.
_OF_THE_WHEEL: tuple[Field, ...] = (
    "demand",
    "demand_sd",
    "safety_stock",
    "service_level",
    "multiplier",
    "first_period",
)


def read_figures(
    cells: CellReader,
    row: int,
    changeovers: bool,
    limiting: Collection[Field],
    launch: bool = False,
) -> TypedFigures:
    """Read one row's figures. With `changeovers`, a product need not have a setup of its own.

    `limiting` are the fields that a limit on all stock needs. A `launch` has no usual demand.
    """
    holding: Field = "holding_cost" if "holding_cost" in cells.columns else "unit_cost"
    by_machine = not is_blank(cells.cell(row, "machine_speed"))
    needed: set[Field] = {"demand", holding, *(("machine_speed",) if by_machine else RATES)}
    if not by_machine and not any(field in cells.columns for field in RATES):
        cells.faults.append(_no_speed(cells, row))
    needed |= set() if changeovers else set(_SETUPS)
    rounds = column_questions.rounds_column(cells.table)
    needed |= {rounds} if rounds else set()
    figures = {}
    for field in (field for field in ATTRIBUTES if field in cells.columns):
        if launch and field in _OF_THE_WHEEL:
            continue
        faults = len(cells.faults)
        wanted = field in (*_OWN, *_FOLDED_IN, *needed) and not (by_machine and field in RATES)
        if wanted and (found := cells.read(row, field, field in needed)):
            figures[field] = found
        if field in STOCK_LIMITS.values() and field not in (*needed, *limiting):
            del cells.faults[faults:]  # it is only shown, so a bad one stops nothing
    given = [field for field in _SETUPS if field in cells.columns]
    free = not changeovers and not figures.get("teardown_time", TypedFigure(0)).value
    if free and given and all(f in figures and not figures[f].value for f in given):
        other = "changeover cost" if given[-1] == "setup_time" else "changeover time"
        cells.refuse(row, given[-1], f"is 0, and so is the {other}. Give one of them.")
    pin, first = (figures.get(field) for field in ("multiplier", "first_period"))
    if first and first.value > (pin.value if pin else 0):
        fix = f"Give one from 1 to {pin.value:.0f}." if pin else "Give its pinned multiplier too."
        cells.refuse(row, "first_period", f"is {first.value:.0f}. {fix}")
    return figures


def _no_speed(cells: CellReader, row: int) -> Fault:
    machine = shorten(cells.text(row, "machine")) or "any machine"
    return Fault(
        f"{cells.place(row)} has no speed on {machine}. Give it one, or put it on a machine where "
        "it has one.",
        row=row,
        field="machine",
    )


def speed_share(figures: TypedFigures, plant: PlantValues) -> float:
    """The share of the speed that the machine is set to that ends as good product."""
    scrap = figures["scrap_rate"].value if "scrap_rate" in figures else 0.0
    good = figures["yield_rate"].value if "yield_rate" in figures else 1.0
    # A table with both says one thing twice if they add up to the whole.
    share = good if math.isclose(good + scrap, 1) else good * (1 - scrap)
    return (plant.value("efficiency") or 1.0) * share


def product_of(units: Converter, row: int, figures: TypedFigures, family: str) -> Product:
    """Make a product from one row's figures, in the line's own units."""
    cells, plant = units.cells, units.plant
    if rounds := column_questions.rounds_column(cells.table):
        name = next(name for name, field in ROUNDS.items() if field == rounds)
        for field in ("production_rate", "time_per_piece", "machine_speed", "min_rate"):
            if field in figures and not figures[field].quantity:
                figures[field] = figures[field]._replace(quantity=name)
    if "demand_sd" in figures:
        spread, demand = figures["demand_sd"], figures["demand"]
        figures["demand_sd"] = spread._replace(unit=spread.unit or demand.unit)
    values: dict[str, Any] = {"demand": 0.0}
    limiting = [field for name, field in STOCK_LIMITS.items() if name in plant.figures]
    for field, figure in figures.items():
        faults = len(cells.faults)
        if figure.unit != PERCENT and field not in (*ROUNDS.values(), *_SHARES):
            values[field] = units.value(row, field, figure)
        only_shown = field == "pallet_size" or (field == "unit_cost" and "holding_cost" in figures)
        if only_shown and field not in limiting and len(cells.faults) > faults:
            del cells.faults[faults:], values[field]

    top = (
        values.pop("machine_speed", 0)
        or values.get("production_rate")
        or 1 / values.pop("time_per_piece")
    )
    share = plant.value("min_speed")
    if "min_rate" in figures and figures["min_rate"].unit == PERCENT:
        values["min_rate"] = top * figures["min_rate"].value / 100
    slowest = values.get("min_rate", share and share * top)
    if slowest and slowest > top * (1 + 1e-9):
        value = number(figures["min_rate"].value)
        cells.refuse(row, "min_rate", f"is {value}, above the top speed. Lower it.")
    good = speed_share(figures, plant)
    values["production_rate"] = top * good
    values["min_rate"] = min(slowest, top) * good if slowest else None

    for field, spec in ATTRIBUTES.items():
        limit = figures.get(field)
        if (
            spec.setting
            and not limit
            and (limit := plant.figures.get(spec.setting))
            and limit.value
        ):
            what = f"the line's {SETTINGS[spec.setting].label.lower()}"
            values[field] = units.convert(row, limit, spec.kind, what)
        if limit and limit.unit and spec.kind in (kinds.RUN_AMOUNT, kinds.STOCK_AMOUNT):
            pace = values["production_rate" if spec.kind is kinds.RUN_AMOUNT else "demand"]
            values[field] = limit.value * plant.time.hours(limit.unit) * pace
    if "holding_cost" not in values:
        rate, price = plant.value("carrying_rate") or 0, values.get("unit_cost")
        values["holding_cost"] = price * rate / plant.time.hours("year") if price else 1.0
    if not values["demand"]:
        values["safety_stock"] = None
    if fixed := values.pop("fixed_lot", None):
        values |= dict.fromkeys(("min_lot", "lot_multiple", "max_lot"), fixed)
    values |= {field: values.get(field) or None for field in _NONE_IF_ZERO}
    if "pallet_size" in limiting and not values["pallet_size"]:
        values["pallet_size"] = units.pallet(row)
    for field in _SETUPS:
        values.setdefault(field, 0.0)
    values["setup_time"] += values.pop("teardown_time", 0.0)
    return Product(
        name=cells.name(row),
        **values,
        make_to_order=cells.switch(row, "make_to_order"),
        description=cells.text(row, "description"),
        family=family,
        last_date=cells.last_date(row),
        discontinued=cells.is_discontinued(row),
    )


def stock_limit_faults(
    table: Table, products: Sequence[Product], plant: PlantValues
) -> Iterator[Question]:
    """A limit on all stock cannot be kept unless every product has the figure that it counts."""
    for name, field in STOCK_LIMITS.items():
        lacking = [shorten(product.title) for product in products if not getattr(product, field)]
        if name not in plant.figures or not lacking:
            continue
        limit, figure = SETTINGS[name].label.lower(), ATTRIBUTES[field].label.lower()
        column = table.column(field)
        fix = (
            f"Fill in {column.name}"
            if column
            else f"Add a column headed '{ATTRIBUTES[field].label}'"
        )
        yield Question(
            f"The {limit} needs each product's {figure}, and there is none for "
            f"{listing(lacking, 12)}. {fix}, or leave the limit out.",
            f"--column {field}=HEADER, or --value {field}=NUMBER for all that have none",
            f"limit-{name}",
            (
                *column_questions.column_answers(table, field),
                plant_answer(f"Plan with no {limit}", **{name: ""}),
            ),
        )


def launch_of(
    units: Converter, row: int, changeovers: bool, limiting: Collection[Field]
) -> tuple[Product, TypedFigures] | Fault:
    """A row with no usual demand as a product, or else why it cannot be made.

    Such a row is often a dead one, so what it lacks stops nothing.
    """
    cells = units.cells
    cells.faults.clear()
    figures = read_figures(cells, row, changeovers, limiting, launch=True)
    if not cells.faults:
        product = product_of(units, row, figures, cells.text(row, "family"))
        cells.faults += map(Fault, product.faults(launch=True))
        cells.faults += stock_limit_faults(cells.table, [product], units.plant)
    return cells.faults[0] if cells.faults else (product, figures)
