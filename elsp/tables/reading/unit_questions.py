"""Units that are unknown, missing from some columns, or at odds."""

import statistics
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from elsp.model.attributes import ATTRIBUTES, SETTINGS, Field
from elsp.model.attributes.kinds import AS_FRACTION, CLOCK, IN_PERCENT, PERCENT, SHORT_CLOCK
from elsp.model.errors import Fault
from elsp.model.units import listing, shorten
from elsp.tables import layout, numbers
from elsp.tables.fields import RUN_RULE_FIELDS, SIDE_FIELDS, UNKNOWN_UNIT
from elsp.tables.questions import Question, table_answer
from elsp.tables.reading.column_questions import names_of
from elsp.tables.reading.plant import PlantValues
from elsp.tables.table import Column, Plant, Table, is_blank
from elsp.tables.vocabulary import SMALL_CHANGE

_SIGNS = {"EUR": "€", "GBP": "£", "PENCE": "£", "JPY": "¥", "CNY": "¥", "INR": "₹", "PLN": "ZŁ"}
_SIGNS |= dict.fromkeys(("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "BRL"), "$")
_SIGNS |= dict.fromkeys(("SEK", "NOK", "DKK"), "KR")


def _with_unit(table: Table, column: Column, unit: str) -> Table:
    """One answer serves all columns of a matrix of speeds."""
    alike = (column.field, column.unit)
    columns = (replace(c, unit=unit) if (c.field, c.unit) == alike else c for c in table.columns)
    return replace(table, columns=tuple(columns))


def _ask_unit(table: Table, column: Column, message: str) -> Question:
    field = column.field
    assert field is not None
    kind = ATTRIBUTES[field].kind
    units = [unit for unit in kind.units if unit not in (CLOCK, SHORT_CLOCK)]
    answers = tuple(
        table_answer(unit or "A plain amount", partial(_with_unit, column=column, unit=unit))
        for unit in units + [""] * (not kind.needs_unit or not table.has_units)
    )
    if field in RUN_RULE_FIELDS:
        answers += (table_answer("Leave the column unused", partial(layout.without, field=field)),)
    flag, likely = f"--unit {field}=UNIT", _likely_unit(table, field)
    return Question(message, flag, f"unit-{field}", answers, field=field, likely=likely)


def _likely_unit(table: Table, field: Field) -> str:
    """Only a changeover's size gives its unit away. A demand could be for any length of time."""
    sizes = [typed.value(".") or 0 for cell in table.cells(field) if (typed := numbers.parse(cell))]
    if field not in ("setup_time", "teardown_time") or not sizes:
        return "days" * (field in ("max_cover", "release_time", "remaining_life"))
    return "minutes" if statistics.median(sizes) >= numbers.LONG_HOURS else "hours"


def _ask_share(column: Column) -> Question:
    ways = {"Percent: 2 is 2%": IN_PERCENT, "Fractions: 0.02 is 2%": AS_FRACTION}
    return Question(
        f"The numbers in {column.name} could be percent or fractions. Say which.",
        f"--unit scrap_rate={IN_PERCENT} or --unit scrap_rate={AS_FRACTION}",
        "unit-scrap_rate",
        tuple(
            table_answer(label, partial(_with_unit, column=column, unit=unit))
            for label, unit in ways.items()
        ),
        field="scrap_rate",
    )


def unit_faults(table: Table, limiting: Collection[Field] = ()) -> Iterator[Fault]:
    """Find the units that are unknown, missing or at odds.

    `limiting` are the fields that a limit on all stock needs.
    """
    shown_only = {*SIDE_FIELDS, "pallet_size", "last_date"}
    shown_only |= {"unit_cost"} if table.column("holding_cost") else set()
    shown_only -= set(limiting)
    used = [
        c
        for at, c in enumerate(table.columns)
        if c.field
        and c.field not in shown_only
        and not all(is_blank(row[at]) for row in table.rows)
    ]
    kinds = {column: ATTRIBUTES[column.field].kind for column in used if column.field}
    for column, kind in kinds.items():
        if column.unit and column.unit not in kind.units:
            choices = ", ".join(kind.units) or "a plain amount, with no time in it"
            message = f"The unit of {column.name} is not understood. It can be: {choices}."
            yield _ask_unit(table, column, message)
    yield from (_ask_share(c) for c in used if c.field == "scrap_rate" and not c.unit)
    timed = [c for c in used if (c.unit or kinds[c].needs_unit) and not _is_share(table, c)]
    if given := [column for column in timed if column.unit not in ("", UNKNOWN_UNIT)]:
        for column in (column for column in timed if not column.unit):
            yield _ask_unit(
                table,
                column,
                f"There is a unit on {names_of(given[:2])}, but none on {column.name}. Give every "
                "column with time in it a unit, as in 'Changeover (min)'.",
            )
    yield from _currencies([column for column in used if kinds[column].money], table)


def _currencies(priced: list[Column], table: Table) -> Iterator[Fault]:
    signs = {c.name: c.currency for c in priced if c.currency}
    signs |= {f"'{each.name}'": each.currency for each in table.changeovers if each.currency}
    if _differ(signs.values()):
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


def cell_currencies(found: Mapping[str, Field], table: Table) -> Iterator[Fault]:
    """Check the currencies that the cells show.

    `found` has each currency that a cell shows, with the first field in which it stands.
    """
    if _differ(found):
        columns = [c for field in dict.fromkeys(found.values()) if (c := table.column(field))]
        yield Fault(
            f"There are costs in {listing(list(found))}, in {names_of(columns)}. "
            "Convert them to one."
        )


def _differ(currencies: Iterable[str]) -> bool:
    """A sign, such as $ or kr, goes with any one of the codes that it may stand for."""
    given = {each.upper().rstrip(".") for each in currencies} - {"", "CENTS"}
    given = {"$" if each.endswith("$") else each for each in given}
    signs = {_SIGNS.get(each, each) for each in given}
    return len(signs) > 1 or len(given & _SIGNS.keys() - {"PENCE"}) > 1


def setting_currencies(plant: Plant, values: PlantValues, currency: str) -> Iterator[Fault]:
    """Settings whose money is not in `currency`, which is the table's."""
    for name, figure in values.figures.items():
        if _differ((figure.currency, currency)) or figure.currency in SMALL_CHANGE:
            yield Fault(
                f"{SETTINGS[name].label} is '{shorten(getattr(plant, name))}', but the table's "
                f"costs are in {currency or 'another currency'}. Convert it.",
                SETTINGS[name].option,
                setting=name,
            )


def _is_share(table: Table, column: Column) -> bool:
    cells = [cell for cell in table.cells("min_rate") if not is_blank(cell)]
    marked = all(str(cell).rstrip().endswith("%") for cell in cells)
    in_percent = column.field == "min_rate" and (column.unit == PERCENT or marked)
    return in_percent or column.field == "scrap_rate"
