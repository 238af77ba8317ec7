"""Units that are unknown, missing from some columns, or at odds."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from elsp.model.errors import Fault
from elsp.model.units import listing
from elsp.tables import layout
from elsp.tables.errors import Question, table_answer
from elsp.tables.fields import CLOCK, SHORT_CLOCK, SIDE_FIELDS, SPECS, UNKNOWN_UNIT, Field
from elsp.tables.table import Column, Table, is_blank
from elsp.tables.vocabulary import SMALL_CHANGE

_SAME_CURRENCY = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "PENCE": "£"}


def _names(columns: list[Column]) -> str:
    return listing([column.name for column in columns], 12)


def _ask_unit(table: Table, column: Column, message: str) -> Question:
    field, index = column.field, table.columns.index(column)
    assert field is not None
    kind = SPECS[field].kind
    units = [unit for unit in kind.units if unit not in (CLOCK, SHORT_CLOCK)]
    answers = tuple(
        table_answer(
            unit or "A plain amount",
            partial(Table.with_column, index=index, column=replace(column, unit=unit)),
        )
        for unit in units + [""] * (not kind.needs_unit or not table.has_units)
    )
    return Question(message, f"--unit {field}=UNIT", f"unit-{field}", answers)


def unit_faults(table: Table, limiting: Collection[Field] = ()) -> Iterator[Fault]:
    """`limiting` are the fields that a limit on all stock needs."""
    shown_only = {*SIDE_FIELDS, "pallet_size"}
    shown_only |= {"unit_cost"} if table.column("holding_cost") else set()
    shown_only -= set(limiting)
    used = [
        c
        for c in table.columns
        if c.field and c.field not in shown_only and not all(map(is_blank, table.cells(c.field)))
    ]
    kinds = {column: SPECS[column.field].kind for column in used if column.field}
    for column, kind in kinds.items():
        if column.unit and column.unit not in kind.units:
            choices = ", ".join(kind.units) or "a plain amount, with no time in it"
            message = f"The unit of {column.name} is not understood. It can be: {choices}."
            yield _ask_unit(table, column, message)
    timed = [c for c in used if (c.unit or kinds[c].needs_unit) and not _in_percent(table, c)]
    if given := [column for column in timed if column.unit not in ("", UNKNOWN_UNIT)]:
        for column in (column for column in timed if not column.unit):
            yield _ask_unit(
                table,
                column,
                f"There is a unit on {_names(given[:2])}, but none on {column.name}. Give every "
                "column with time in it a unit, as in 'Setup time (min)'.",
            )
    yield from _currencies([column for column in used if kinds[column].money], table)


def _currencies(priced: list[Column], table: Table) -> Iterator[Fault]:
    signs = {c.name: c.currency for c in priced if c.currency}
    signs |= {f"'{each.name}'": each.currency for each in table.changeovers if each.currency}
    if len({_SAME_CURRENCY.get(sign, sign) for sign in signs.values()} - {"CENTS"}) > 1:
        yield Fault(f"The currencies of {listing(list(signs))} differ. Convert them to one.")
    small = next((column for column in priced if column.currency in SMALL_CHANGE), None)
    for column in priced:
        if (
            small
            and column.field
            and not column.currency
            and set(signs.values()) <= set(SMALL_CHANGE)
        ):
            coin = small.currency.lower()
            choices = [coin, *(["£"] if coin == "pence" else ["$", "€"])]
            yield Question(
                f"The money in {small.name} is {coin}. Say what it is in {column.name}.",
                " or ".join(f"--unit '{column.field}={choice}'" for choice in choices),
                f"currency-{column.field}",
                tuple(
                    table_answer(choice, partial(layout.set_unit, field=column.field, unit=choice))
                    for choice in choices
                ),
            )


def _in_percent(table: Table, column: Column) -> bool:
    cells = [cell for cell in table.cells("min_rate") if not is_blank(cell)]
    marked = all(str(cell).rstrip().endswith("%") for cell in cells)
    return column.field == "min_rate" and (column.unit.startswith("%") or marked)
