"""What must be settled about which column holds what, before any cell can be read."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.model.errors import Fault
from elsp.model.units import listing, shorten, singular
from elsp.tables import layout, numbers, vocabulary
from elsp.tables.fields import RATES, REPEATABLE, ROUNDS, SIDE_FIELDS
from elsp.tables.questions import Answer, Question, table_answer
from elsp.tables.reading import changeovers
from elsp.tables.table import Column, Plant, Table, is_blank
from elsp.tables.vocabulary import headers, words

_NEEDED: tuple[tuple[Field, ...], ...] = (("product",), ("demand",), RATES)
_HOLDING: tuple[Field, ...] = ("holding_cost", "unit_cost")
_HOLDING_FLAG = "--column holding_cost=HEADER or --column unit_cost=HEADER"
_MONEY_WORDS = re.compile(r"cost|price|value|kost|preis|co[uû]t|prix|custo|[$€£¥]", re.IGNORECASE)
_SETUP_WORDS = re.compile(r"set.?up|change|r[uü]e?st|umbau|lancement|cambio|omstel", re.IGNORECASE)
_EXAMPLES: dict[Field, tuple[str, str]] = {
    "demand": ("500", "500 per week"),
    "production_rate": ("900", "900 per hour, or a cycle time of 4 s"),
    "setup_time": ("0.5", "45 min"),
    "setup_cost": ("200", "200"),
    "holding_cost": ("0.2", "1.5 per year"),
}


_AS: dict[Field, str] = {
    "scrap_rate": "The share that is lost, as scrap",
    "yield_rate": "The share that is good, as a yield or an efficiency",
    "teardown_time": "A time that adds to each changeover",
    "clean_after": "The longest run between two cleans",
    "demand": "The demand, in place of the other column",
}


def names_of(columns: list[Column]) -> str:
    """Name these columns in one phrase."""
    return listing([column.name for column in columns], 12)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def unknown_columns(table: Table) -> list[Column]:
    """The columns that hold no field, and that the planner has not settled."""
    return [c for c in table.columns if c.field is None and not c.settled]


def column_answer(table: Table, column: Column, field: Field, say_field: bool = False) -> Answer:
    """The answer that says that this column holds the field."""
    at = table.columns.index(column)
    first = next((row[at] for row in table.rows if not is_blank(row[at])), "")
    label = shorten(column.header, 40) or f"Column {column.letter} ({shorten(str(first), 20)}, …)"
    label += f" in {shorten(column.sheet, 30)}" if column.sheet else ""
    label += f" as {ATTRIBUTES[field].label.lower()}" if say_field else ""
    return table_answer(label, partial(layout.assign, index=at, field=field))


def column_answers(table: Table, field: Field) -> list[Answer]:
    """If no column holds this field, an answer for each unused column of figures."""
    free = [] if table.column(field) else unknown_columns(table)
    return [column_answer(table, c, field, True) for c in free if _has_figures(table, c)]


def with_chosen_holding_cost(table: Table, plant: Plant) -> Table:
    """A unit cost that the user chose, with a carrying rate, outranks a holding cost column."""
    holding, unit = map(table.column, _HOLDING)
    if holding and unit and unit.settled and not holding.settled and plant.carrying_rate.strip():
        return table.with_column(table.columns.index(holding), layout.released(holding))
    return table


def _which_column(
    table: Table,
    message: str,
    flag: str,
    fields: tuple[Field, ...],
    among: list[Column],
    none: bool,
) -> Question:
    """Asks which column `among` these holds one of `fields`.

    With `none`, the answer may be that no column does. One value for all products may be typed.
    """
    answers = [
        column_answer(table, column, field, len(fields) > 1)
        for field in fields
        for column in among
        if ATTRIBUTES[field].kind is kinds.TEXT or _has_figures(table, column, plain=False)
    ]
    if none:
        answers.append(table_answer("There is none", partial(layout.without, field=fields[-1])))
    fitting = [
        (c, field)
        for field in fields
        for c in among
        if _unit_fits(c, field) and _has_figures(table, c)
    ]
    likely = column_answer(table, *fitting[0], len(fields) > 1).value if len(fitting) == 1 else ""
    question = Question(message, flag, f"column-{fields[0]}", tuple(answers), likely=likely)
    if fields[0] not in _EXAMPLES:
        return question
    return replace(
        question,
        typed=lambda table, plant, text: (_with_typed(table, fields[0], text), plant),
        example=f"One value for all products, such as {_EXAMPLES[fields[0]][table.has_units]}",
    )


def _unit_fits(column: Column, field: Field) -> bool:
    """Whether the unit in an unknown header is one that only such a figure has."""
    read = headers.column_for(column.header, field)
    usual: dict[Field, tuple[str, ...]] = {
        "demand": ("per day", "per week", "per month", "per year"),
        "production_rate": ("per minute", "per hour"),
        "setup_time": ("minutes", "hours"),
    }
    return (
        bool(read.currency and read.quantity)
        if field == "unit_cost"
        else read.unit in usual.get(field, ())
    )


def _with_typed(table: Table, field: Field, text: str) -> Table:
    """'12 s' given for the speed is a time per piece."""
    timed = field == "production_rate" and layout.unit_in_cells([text], kinds.PIECE_TIME)
    return layout.with_value(table, "time_per_piece" if timed else field, text)


def mapping_faults(table: Table, plant: Plant) -> Iterator[Fault]:
    """Fields with no column, or with two."""
    unknown = unknown_columns(table)
    free = [column for column in table.columns if column.field is None]
    spare = f" Not recognised: {names_of(unknown)}." if unknown else ""
    if not any(column.header for column in table.columns):
        spare = " The table has no header row: add one, or name each column by its letter."
    missing, by_machine = False, table.column("machine_speed")
    for group in (
        *_NEEDED,
        *((f,) for f in ATTRIBUTES if not any(f in group for group in _NEEDED)),
    ):
        holders = [column for column in table.columns if column.field in group]
        what, flag = ATTRIBUTES[group[0]].label.lower(), f"--column {group[0]}=HEADER"
        if len(holders) > 1 and group[0] not in (*SIDE_FIELDS, *REPEATABLE):
            message = f"{_sentence(names_of(holders))} both fit as the {what}. Choose one."
            answers = tuple(column_answer(table, c, c.field) for c in holders if c.field)
            yield Question(message, flag, f"column-{group[0]}", answers)
        if not holders and group in _NEEDED and not (group == RATES and by_machine):
            if group == RATES:
                what += ", or a cycle time or time per piece"
                flag += " or --column time_per_piece=HEADER"
            message = f"No column holds the {what}. Add it, or say which it is.{spare}"
            yield _which_column(table, message, flag, group, free, none=False)
            spare, missing = "", True
    if table.column("product"):
        unknown = changeovers.not_labels(table, unknown)
    yield from _setup_time(table, plant, unknown, spare)
    yield from _costs(table, plant, unknown, spare)
    if not missing:
        yield from _rounds(table)
    if (plant.within_family + plant.between_families).strip() and not table.column("family"):
        message = "Changeovers within and between families need a family column. Say which it is."
        yield _which_column(table, message, "--column family=HEADER", ("family",), free, none=False)


def doubtful_columns(table: Table) -> Iterator[Question]:
    """Unknown columns that could change a figure: a share, a time or a second demand.

    Any other unknown column only describes the products.
    """
    offered = " ".join(offer.where for offer in table.offers)
    for column in changeovers.not_labels(table, unknown_columns(table)):
        at = table.columns.index(column)
        known = words.meanings(column.header) & {"money", "date", "stock", "delivered", "forecast"}
        if (
            known
            or words.has(words.BESIDE_THE_POINT, column.header)
            or f"'{column.header}'" in offered
        ):
            continue
        typed = [each for row in table.rows if (each := numbers.parse(row[at])) and each.value(".")]
        fields = _could_hold(table, column, typed) if typed else ()
        if fields := tuple(
            f for f in fields if f not in table.absent and (f == "demand" or not table.column(f))
        ):
            unused = partial(Table.with_column, index=at, column=layout.released(column))
            answers = (
                replace(table_answer("Something else: do not use it", unused), value="unused"),
                *(replace(column_answer(table, column, f), label=_AS[f], value=f) for f in fields),
            )
            message = f"The figures in {column.name} could change the plan. What are they?"
            yield Question(message, "", f"table.{column.header}", answers, likely="unused")


def _could_hold(table: Table, column: Column, typed: list[numbers.Typed]) -> tuple[Field, ...]:
    if words.has(words.SHARE, column.header) or all(each.suffix == "%" for each in typed):
        return "scrap_rate", "yield_rate"
    unit = " ".join(vocabulary.split(column.header)[1]) or typed[0].suffix
    if table.column("setup_time") and vocabulary.unit_of(unit, kinds.DURATION).time in (
        "minutes",
        "hours",
    ):
        return ("teardown_time", "clean_after") if unit != "m" else ()
    flow = vocabulary.unit_of(unit, kinds.DEMAND)
    timed = flow.time in ("per day", "per week", "per month", "per year")
    return ("demand",) if table.column("demand") and timed and flow.quantity else ()


def machine_column(table: Table) -> Iterator[Fault]:
    """Products cannot be assigned unless a column says where they are made today."""
    if not table.column("machine"):
        message = "No column says which machine makes each product. Add it, or say which it is."
        free = [column for column in table.columns if column.field is None]
        yield _which_column(
            table, message, "--column machine=HEADER", ("machine",), free, none=False
        )


def _setup_time(table: Table, plant: Plant, unknown: list[Column], spare: str) -> Iterator[Fault]:
    if table.column("setup_time") or changeovers.gives(table, plant, "time"):
        return
    costed = bool(table.column("setup_cost")) or changeovers.gives(table, plant, "cost")
    suspects = [c for c in unknown if _has_figures(table, c) and not _MONEY_WORDS.search(c.header)]
    flag = "--column setup_time=HEADER, or --value setup_time=TIME for all products"
    if not costed:
        message = f"No column holds the changeover time. Add it, or say which it is.{spare}"
        yield _which_column(table, message, flag, ("setup_time",), unknown, none=False)
    elif suspects and "setup_time" not in table.absent:
        message = (
            f"No column is known as the changeover time, but {names_of(suspects)} may hold it."
        )
        flag = "--column setup_time=HEADER, or --column setup_time= if there is none"
        yield _which_column(
            table, f"{message} Say which.", flag, ("setup_time",), suspects, none=True
        )


def _costs(table: Table, plant: Plant, unknown: list[Column], spare: str) -> Iterator[Fault]:
    setup, holding, unit = map(table.column, ("setup_cost", *_HOLDING))
    if holding and unit and plant.carrying_rate.strip() and not holding.settled:
        yield Question(
            f"{_sentence(holding.name)}, and {unit.name} with the carrying rate, both give the "
            "holding cost. Choose one.",
            _HOLDING_FLAG,
            "column-holding_cost",
            (
                column_answer(table, holding, "holding_cost"),
                column_answer(table, unit, "unit_cost"),
            ),
        )
    priced = changeovers.gives(table, plant, "cost")
    labelled = priced or changeovers.gives(table, plant, "time")
    # Leaving out a cost that is there under another name would give a wrong plan.
    suspects = [column for column in unknown if _may_be_money(table, column, labelled)]
    if (setup or priced or plant.running_cost.strip("0 ")) and not table.has_money:
        what = "changeover" if setup or priced else "running"
        message = (
            f"There is a {what} cost, but no holding cost or unit cost to weigh it against. "
            f"Add one, or say which column it is.{spare}"
        )
        yield _which_column(table, message, _HOLDING_FLAG, _HOLDING, unknown, none=False)
    elif not setup and suspects and "setup_cost" not in table.absent:
        message = (
            f"No column is known as the changeover cost, but {names_of(suspects)} may hold costs. "
            "Say what they hold, or that they are not used."
        )
        flag = "--column setup_cost=HEADER, or --column setup_cost= if there is none"
        question = _which_column(table, message, flag, ("setup_cost",), suspects, none=True)
        yield _with_other_costs(question, table, suspects)
    elif not table.has_money and not set(_HOLDING) & set(table.absent):  # noqa: SIM102
        if suspects := [column for column in suspects if not _SETUP_WORDS.search(column.header)]:
            message = (
                f"No column is known as the holding or unit cost, but {names_of(suspects)} may "
                "hold one. Say which, or that there is none."
            )
            flag = f"{_HOLDING_FLAG}, or --column unit_cost= if there is none"
            yield _which_column(table, message, flag, _HOLDING, suspects, none=True)


def _with_other_costs(question: Question, table: Table, suspects: list[Column]) -> Question:
    """A cost that is not named as a setup's may as well be a unit cost or a holding cost."""
    lacking = [f for f in reversed(_HOLDING) if not table.column(f) and f not in table.absent]
    lacking = [field for field in lacking if field == "unit_cost" or not table.has_money]
    vague = [column for column in suspects if not _SETUP_WORDS.search(column.header)]
    if not (lacking and vague):
        return question
    answers = [column_answer(table, c, field, True) for field in lacking for c in vague]
    answers += [column_answer(table, column, "setup_cost", True) for column in suspects]
    flags = ", ".join(f"--column {field}=HEADER" for field in lacking)
    prices = [c for c in vague if "unit_cost" in lacking and _unit_fits(c, "unit_cost")]
    likely = column_answer(table, prices[0], "unit_cost", True).value if len(prices) == 1 else ""
    answers.append(question.answers[-1])
    return replace(
        question, flag=f"{flags}, {question.flag}", answers=tuple(answers), likely=likely
    )


def _has_figures(table: Table, column: Column, plain: bool = True) -> bool:
    """With `plain`, a number with a word after it counts only under a header about setups."""
    index = table.columns.index(column)
    cells = (row[index] for row in table.rows)
    spelled = not plain or _SETUP_WORDS.search(column.header)
    return any(numbers.is_figure(cell) or (spelled and numbers.parse(cell)) for cell in cells)


def _may_be_money(table: Table, column: Column, labelled: bool) -> bool:
    """Whether an unknown column may hold a cost. `labelled` says there are changeover tables.

    If the user had to name the demand or setup column, the headers are in a language that the
    reader does not know, and then any column of numbers may.
    """
    index = table.columns.index(column)
    signed = any((typed := numbers.parse(row[index])) and typed.currency for row in table.rows)
    foreign = any(
        c.settled and c.letter for c in table.columns if c.field in ("demand", "setup_time")
    )
    hinted = signed or bool(_MONEY_WORDS.search(column.header))
    # Beside changeover tables, or on a joined sheet, other numbers are usual. Only a name can tell.
    if labelled or (column.sheet and not signed):
        telling = bool(_SETUP_WORDS.search(column.header)) or not table.has_money
        return hinted and telling and _has_figures(table, column)
    return bool(hinted or foreign or table.column("holding_cost")) and _has_figures(table, column)


def rounds_column(table: Table) -> Field | None:
    """The column that says how much a cycle or a batch makes, if the speed counts those."""
    rate = next(filter(None, map(table.column, RATES)), None)
    rate = rate or table.column("machine_speed")
    if rate is None:
        return None
    if rate.quantity in ROUNDS:
        return next(filter(table.column, (ROUNDS[rate.quantity], *ROUNDS.values())), None)
    timed_cycle = rate.field == "time_per_piece" and not rate.quantity
    return "pieces_per_cycle" if timed_cycle and table.column("pieces_per_cycle") else None


def idle_fields(table: Table) -> set[Field | None]:
    """A column with one of these is not used: a batch size counts only for a speed in batches."""
    return {None, *(field for field in ROUNDS.values() if field != rounds_column(table))}


def _rounds(table: Table) -> Iterator[Fault]:
    """Beside a batch size, a bare 'Run time' may be for one piece or for the batch."""
    rate = next(filter(None, map(table.column, RATES)), None)
    if rate is None:
        return
    name = "batches" if rate.field == "time_per_piece" else "cycles"
    field = ROUNDS[name]
    size = table.column(field)
    if size and not rate.quantity and not rounds_column(table):
        word = singular(name)
        counted = partial(
            Table.with_column, index=table.columns.index(rate), column=replace(rate, quantity=name)
        )
        yield Question(
            f"{_sentence(rate.name)} may count single pieces, or each {word} of {size.name}. "
            "Say which.",
            f"--unit {rate.field}={word}, or --column {field}= if it counts pieces",
            "rounds",
            (
                table_answer(f"Each {word}", counted),
                table_answer("Single pieces", partial(layout.without, field=field)),
            ),
        )
