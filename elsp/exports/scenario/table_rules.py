"""Migrates tables of up to version 3, which named the rules that they were read by.

Now all are read by the same.

So that they keep their figures, what those rules took for granted is written into them.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pydantic import TypeAdapter, ValidationError

from elsp.model.attributes import ATTRIBUTES, SETTINGS, kinds
from elsp.model.errors import InputError
from elsp.tables import numbers
from elsp.tables.fields import RATES
from elsp.tables.reading.column_questions import doubtful_columns
from elsp.tables.reading.rows import may_be_summary
from elsp.tables.table import Table
from elsp.tables.vocabulary import SMALL_CHANGE

Record = dict[str, Any]
_UNLESS_NAMED = 2
_COUNTING = {field for field, attribute in ATTRIBUTES.items() if attribute.kind.quantity}
_PRICED = {field for field, attribute in ATTRIBUTES.items() if attribute.kind.money}


def without_rules(record: Record) -> Record:
    """Rewrite a record's tables so that today's rules read them as their own rules did."""
    parts = list(_parts(record))
    tables = [part for part in parts if _is_table(part)]
    rules = [table.pop("rules", _UNLESS_NAMED) for table in tables]
    for table, own in zip(tables, rules, strict=True):
        _pass_over_as_before(table)
        if own == 1:
            _as_first_read(table)
        if own in (1, 2):
            _in_one_currency(table)
    if rules and rules[0] in (1, 2):
        for plant in (part for part in parts if "carrying_rate" in part):
            for name in (n for n in plant if n in SETTINGS and SETTINGS[n].kind.money):
                plant[name] = _unsigned(plant[name])
    return record


def _parts(value: object) -> Iterator[Record]:
    """Tables and settings are held by name, and never in a list."""
    if isinstance(value, dict):
        yield value
        for part in value.values():
            yield from _parts(part)


def _is_table(part: Record) -> bool:
    """A damaged one is left for the check after the migration to name."""
    columns, rows = part.get("columns"), part.get("rows")
    return (
        isinstance(columns, list)
        and isinstance(rows, list)
        and all(isinstance(c, dict) and isinstance(c.get("field"), str | None) for c in columns)
        and all(isinstance(row, list) and len(row) == len(columns) for row in rows)
    )


def _pass_over_as_before(table: Record) -> None:
    """An unknown column that would now be asked about stays unused."""
    with suppress(ValidationError, InputError):
        asked = {q.key for q in doubtful_columns(TypeAdapter(Table).validate_python(table))}
        for column in table["columns"]:
            if not column.get("field") and f"table.{column['header']}" in asked:
                column["settled"] = True


def _as_first_read(table: Record) -> None:
    """35:00 among minutes was hours, an 'Average' row a product, and any column named the unit."""
    columns = table["columns"]
    for at, column in enumerate(columns):
        if column.get("unit") == "minutes":
            column["clock"] = column.get("clock") or kinds.CLOCK
        if column.get("field") == "product":
            names = (str(row[at]).strip() for row in table["rows"])
            table["not_summaries"] = [name for name in names if may_be_summary(name)]
    counted = [c for c in columns if c.get("quantity") and c.get("field") in _COUNTING]
    if counted and not any(c["field"] in ("demand", *RATES) for c in counted):
        for column in (c for c in columns if c.get("field") == "demand"):
            column["quantity"] = counted[0]["quantity"]


def _in_one_currency(table: Record) -> None:
    """The signs in cells were not compared. The first is the table's."""
    priced = [at for at, column in enumerate(table["columns"]) if column.get("field") in _PRICED]
    signs = [table["columns"][at].get("currency") for at in priced]
    signs += [_sign(row[at]) for row in table["rows"] for at in priced]
    own = next((sign for sign in signs if sign and sign not in tuple(SMALL_CHANGE)), "")
    for row in table["rows"]:
        for at in (at for at in priced if _sign(row[at]) != own):
            row[at] = _unsigned(row[at])


def _sign(cell: object) -> str:
    typed = numbers.parse(cell) if isinstance(cell, str) else None
    return typed.currency if typed else ""


def _unsigned(cell: Any) -> Any:
    return cell.replace(sign, "").strip() if (sign := _sign(cell)) else cell
