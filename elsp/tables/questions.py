"""What must be settled about a table's columns before any cell can be read."""

import re
from collections.abc import Iterator

from elsp.model.errors import Fault
from elsp.model.units import listing
from elsp.tables import numbers
from elsp.tables.fields import MONEY, SIDE_FIELDS, SPECS, UNKNOWN_UNIT, Field
from elsp.tables.table import Column, Plant, Table, is_blank

_NEEDED: tuple[tuple[Field, ...], ...] = (
    ("product",),
    ("demand",),
    ("production_rate", "time_per_piece"),
    ("setup_time",),
)
_MONEY_WORDS = re.compile(r"cost|price|value|kost|preis|co[uû]t|prix|custo|[$€£¥]", re.IGNORECASE)
_SAME_CURRENCY = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}


def _names(columns: list[Column]) -> str:
    return listing([column.name for column in columns], 12)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def unknown_columns(table: Table) -> list[Column]:
    return [c for c in table.columns if c.field is None and not c.settled]


def mapping_faults(table: Table, plant: Plant) -> Iterator[Fault]:
    """Fields with no column, or with two."""
    unknown = unknown_columns(table)
    spare = f" Not recognised: {_names(unknown)}." if unknown else ""
    groups = [*_NEEDED, *((f,) for f in SPECS if not any(f in group for group in _NEEDED))]
    for group in groups:
        holders = [column for column in table.columns if column.field in group]
        what, flag = group[0].replace("_", " "), f"--column {group[0]}=HEADER"
        if len(holders) > 1 and group[0] not in SIDE_FIELDS:
            yield Fault(f"{_sentence(_names(holders))} both fit as the {what}. Choose one.", flag)
        if not holders and group in _NEEDED:
            yield Fault(f"No column holds the {what}. Add it, or say which it is.{spare}", flag)
            spare = ""
    setup, holding, unit = (table.column(field) for field in MONEY)
    if holding and unit and plant.carrying_rate.strip():
        yield Fault(
            f"{_sentence(holding.name)}, and {unit.name} with the carrying rate, both give the "
            "holding cost. Choose one.",
            "--column holding_cost=HEADER or --column unit_cost=HEADER",
        )
    if setup and not (holding or unit):
        yield Fault(
            f"There is a setup cost, but no holding cost or unit cost to weigh it against. "
            f"Add one, or say which column it is.{spare}",
            "--column holding_cost=HEADER or --column unit_cost=HEADER",
        )
    elif not setup:
        # Leaving out a cost that is there under another name would give a wrong plan.
        suspects = [c for c in unknown if _may_be_money(table, c)]
        if suspects:
            yield Fault(
                f"No column is known as the setup cost, but {_names(suspects)} may hold costs. "
                "Say what they hold, or that they are not used.",
                "--column setup_cost=HEADER, or --column setup_cost= if there is none",
            )


def _may_be_money(table: Table, column: Column) -> bool:
    index = table.columns.index(column)
    typed = [found for row in table.rows if (found := numbers.parse(row[index]))]
    foreign = any(c.settled for c in table.columns if c.field in ("demand", "setup_time"))
    hinted = _MONEY_WORDS.search(column.header) or any(number.currency for number in typed)
    return bool(typed and (hinted or foreign or table.column("holding_cost")))


def unit_faults(table: Table) -> Iterator[Fault]:
    """Units that are unknown, missing from some columns, or at odds."""
    used = [
        c
        for c in table.columns
        if c.field and c.field not in SIDE_FIELDS and not all(map(is_blank, table.cells(c.field)))
    ]
    if table.column("holding_cost"):
        used = [column for column in used if column.field != "unit_cost"]
    for column in used:
        assert column.field is not None
        if column.unit and column.unit not in SPECS[column.field].units:
            choices = ", ".join(SPECS[column.field].units) or "a plain amount, with no time in it"
            yield Fault(
                f"The unit of {column.name} is not understood. It can be: {choices}.",
                f"--unit {column.field}=UNIT",
            )
    timed = [c for c in used if c.field and SPECS[c.field].units and not _in_percent(table, c)]
    bare = [column for column in timed if not column.unit]
    if bare and any(column.unit not in ("", UNKNOWN_UNIT) for column in timed):
        yield Fault(
            f"There is a unit on {_names([c for c in timed if c.unit])}, but none on "
            f"{_names(bare)}. Give every one of them a unit, as in 'Setup time (min)'.",
            f"--unit {bare[0].field}=UNIT",
        )
    counted = [column for column in used if column.quantity]
    if len({column.quantity for column in counted}) > 1:
        parts = listing([f"{c.name} in {c.quantity}" for c in counted], 12)
        yield Fault(f"The columns count different things: {parts}. Convert them to one quantity.")
    priced = [column for column in used if column.currency]
    if len({_SAME_CURRENCY.get(c.currency, c.currency) for c in priced}) > 1:
        yield Fault(
            f"{_sentence(_names(priced))} are in different currencies. Convert them to one."
        )


def _in_percent(table: Table, column: Column) -> bool:
    cells = [cell for cell in table.cells("min_rate") if not is_blank(cell)]
    marked = all(str(cell).rstrip().endswith("%") for cell in cells)
    return column.field == "min_rate" and (column.unit.startswith("%") or marked)
