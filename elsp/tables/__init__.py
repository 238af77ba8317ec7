"""From what a person typed or saved to a line. One reader serves pages, commands and scripts.

Every file passes the same stages, once. `files` makes sheets of its bytes, and `sheets` finds their
headers, dates and totals, by the one `vocabulary`. `kinds` has the rules of each kind of file, and
gives a table as typed, or a count, a forecast or orders. `reading` makes a line of the table. What
is in doubt is one of the `questions`, and what was done goes into the `account`.
"""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from elsp.model import ceilings
from elsp.model.attributes import ATTRIBUTES, SETTINGS, Field
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.units import shorten
from elsp.tables import layout
from elsp.tables.account import answer_lines
from elsp.tables.attachments import ChangeoverKind, Offer
from elsp.tables.files import Data, collector_paused, encodings, open_sheets, open_together
from elsp.tables.files.encodings import ENCODINGS as ENCODINGS
from elsp.tables.files.sheet import Sheet
from elsp.tables.kinds import products
from elsp.tables.kinds.listed_settings import own_offers
from elsp.tables.kinds.machines import with_own_machines
from elsp.tables.kinds.speeds import with_speeds_file
from elsp.tables.labels import Labels
from elsp.tables.questions import Answers, Saved, questions_in
from elsp.tables.reading.assumptions import stated_settings
from elsp.tables.reading.line import interpret
from elsp.tables.table import SEVERAL, Decimal, MachineDemand, Plant, Table, label_key

if TYPE_CHECKING:
    import pandas as pd

Named: TypeAlias = "Sequence[tuple[Data, str]]"
Source: TypeAlias = "str | PathLike[str] | pd.DataFrame"
Sources: TypeAlias = "Source | Sequence[Source]"
# A workbook with these sheets was written by elsp. All but its inputs are results, not figures.
_OWN_SHEETS, _OWN_INPUTS = {"Summary", "Inputs", "Settings"}, ("Inputs", "Changeover ")
# These reach the floor and the ERP, so their spelling matters.
_NAMES: tuple[Field, ...] = ("product", "description", "machine")
# These settings shape the plan and not the line, so they are keywords of `solve`.
_OF_SOLVE = ("period", "wheel_length")


def read_bytes(path: str | PathLike[str], most: int = ceilings.FILE_BYTES) -> bytes:
    """The file, or just enough of it to see that it is too large."""
    try:
        with Path(path).open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def _by_field(choices: Mapping[str, str] | None) -> dict[Field, str]:
    for field in choices or {}:
        if field not in ATTRIBUTES:
            raise InputError(f"'{field}' is not a field. The fields are: {', '.join(ATTRIBUTES)}.")
    return cast("dict[Field, str]", dict(choices or {}))


def _named_sheets(sheets: list[Sheet], wanted: Iterable[str]) -> list[Sheet]:
    found = []
    for name in wanted:
        same = [sheet for sheet in sheets if sheet.title.strip().lower() == name.strip().lower()]
        if not same:
            names = ", ".join(f"'{sheet.title}'" for sheet in sheets)
            raise InputError(f"There is no sheet '{shorten(name)}'. The sheets are {names}.")
        found += same
    return found


@collector_paused()
def load_table(
    data: Data,
    name: str,
    *,
    more: Named = (),
    sheet: str = "",
    skip_sheets: Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    decimal: Decimal = "",
    encoding: str = "",
    answers: Mapping[str, str] | None = None,
    saved: Saved | None = None,
    in_use: Table | None = None,
    **amendments: Any,
) -> Table:
    """The table in a file's bytes, in pasted text or in a DataFrame, with its cells as typed.

    The sheets of `more` files are joined to it. It raises the questions that neither `answers` nor
    those `saved` for such files settle. The file may be about the products of the table `in_use`.
    `amendments` are those of `amend`.
    """
    chosen = _by_field(columns)
    if decimal not in ("", ".", ","):
        raise InputError(f"The decimal mark is '{decimal}'. Give '.' or ','.")
    ceilings.require_within("The number of files", 1 + len(more), 1, ceilings.FILES)
    files, given = [(data, name), *more], Answers("table", answers, saved)
    encoding = encoding or (answers or {}).get("encoding", "")
    # Any column that numbers the rows would seem to list products called 1, 2 and 3.
    known = Labels(name for name in (in_use.names() if in_use else ()) if len(name) > 2)

    def table_in(sheets: list[Sheet]) -> Table:
        sheets, offers = _wanted_sheets(sheets, name, skip_sheets, bool(more))
        main = sheet if any(each.name for each in sheets) or more else ""
        _named_sheets(sheets, [main] if main else [])
        table = products.find_table(sheets, chosen, given, main, decimal, known)
        return replace(table, offers=table.offers + offers)

    with given.together():
        table = table_in(sheets := open_together(files, encoding))
        if guessed := next((each for each in sheets if each.encoding), None):
            names = [cell for field in _NAMES for cell in table.cells(field)]
            if (encoding := encodings.confirmed(guessed, names, given)) != guessed.encoding:
                texts = {each.file for each in sheets if each.encoding}
                opened = (open_sheets(*file, encoding * (file[1] in texts)) for file in files)
                table = table_in([each for sheets in opened for each in sheets])
            encoding = ""
    said = tuple(f"{line.topic}: {line.text}" for line in answer_lines(given.said.values()))
    table = replace(
        table,
        decimal=cast("Decimal", decimal or given.to_save().get(given.key("decimal"), "")),
        source=name,
        notes=table.notes + said,
        shape=given.shape,
        answers=tuple(given.to_save().items()),
    )
    return amend(with_own_machines(table), encoding=encoding, **amendments)


def _wanted_sheets(
    sheets: list[Sheet], name: str, skipped: Sequence[str], several: bool
) -> tuple[list[Sheet], tuple[Offer, ...]]:
    """Each under a name of its own, and the settings of a workbook that elsp wrote."""
    offers: tuple[Offer, ...] = ()
    if {each.name for each in sheets} >= _OWN_SHEETS:
        offers = own_offers(next(each for each in sheets if each.name == "Settings"))
        sheets = [each for each in sheets if each.name.startswith(_OWN_INPUTS) or each.file != name]
    if several:  # every workbook has a Sheet1
        titles = [each.name for each in sheets]
        sheets = [
            replace(each, name=f"{each.file}, {each.name}")
            if each.name and titles.count(each.name) > 1
            else each
            for each in sheets
        ]
    unwanted = {each.title for each in _named_sheets(sheets, skipped)}
    return [each for each in sheets if each.title not in unwanted], offers


def amend(
    table: Table,
    *,
    changeovers: Named = (),
    changeover_costs: Named = (),
    speeds: Named = (),
    machine_demand: str = "",
    units: Mapping[str, str] | None = None,
    values: Mapping[str, str] | None = None,
    symmetric: bool | None = None,
    skip_unmatched: bool = False,
    encoding: str = "",
) -> Table:
    """With more changeover tables or speeds by machine, and with answers to questions.

    `units` gives a field, or 'changeovers', its unit. `values` fills a field's empty cells.
    `machine_demand` says whether a product's demand is 'repeated' in its rows for several
    machines, or 'split' between them.
    """
    if machine_demand not in ("", "repeated", "split"):
        raise InputError(
            f"The demand by machine is '{shorten(str(machine_demand))}'. Give repeated or split."
        )
    if machine_demand:
        table = replace(table, machine_demand=cast("MachineDemand", machine_demand))
    for data, name in speeds:
        table = with_speeds_file(table, open_sheets(data, name, encoding))
    given: dict[ChangeoverKind, Named] = {"time": changeovers, "cost": changeover_costs}
    added = [
        matrix
        for kind, files in given.items()
        for data, name in files
        for matrix in products.find_changeovers(open_sheets(data, name, encoding), kind)
    ]
    replaced = {(matrix.name, matrix.kind) for matrix in added}
    matrices = [m for m in table.changeovers if (m.name, m.kind) not in replaced]
    matrices += dict.fromkeys(added)
    units = dict(units or {})
    if (unit := units.pop("changeovers", None)) is not None:
        matrices = [layout.with_changeover_unit(matrix, unit) for matrix in matrices]
    if symmetric is not None:
        matrices = [replace(matrix, symmetric=symmetric) for matrix in matrices]
    if skip_unmatched:
        matrices = [replace(matrix, skip_unmatched=True) for matrix in matrices]
    table = replace(table, changeovers=tuple(matrices))
    if added or speeds:
        table = with_own_machines(table)
    for field, text in _by_field(values).items():
        table = layout.with_value(table, field, _typed(text))
    for field, unit in _by_field(units).items():
        table = layout.set_unit(table, field, unit)
    return table


def _opened(sources: "Sources", name: str) -> "list[tuple[Data, str]]":
    listed: list[Any] = list(sources) if isinstance(sources, list | tuple) else [sources]
    return [
        (read_bytes(each), Path(each).name)
        if isinstance(each, str | PathLike)
        else (each, f"{name} {at}" if len(listed) > 1 else name)
        for at, each in enumerate(listed, 1)
    ]


def read_line(
    source: "Sources",
    *,
    sheet: str = "",
    skip_sheets: Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    values: Mapping[str, str] | None = None,
    decimal: Decimal = "",
    encoding: str = "",
    changeovers: "Sources" = (),
    changeover_costs: "Sources" = (),
    speeds: "Sources" = (),
    machine_demand: str = "",
    symmetric: bool | None = None,
    skip_unmatched: bool = False,
    answers: Mapping[str, str] | None = None,
    **settings: float | str | bool | Sequence[str] | None,
) -> Line:
    """Read spreadsheets, CSV files or DataFrames as a line, or raise InputError.

    Several sources are joined on the product. `columns` maps a field to its header where the name
    is not a usual one, `units` to a unit that its header lacks, and `values` to one value for all
    products. Rows with no demand, and totals rows, are left out. `speeds` is a matrix of top
    speeds, products by machines. `machine_demand` says whether a product's demand is 'repeated' in
    its rows for several machines, or 'split' between them. `answers` settle any other question, by
    the key and the value that it gives after --answer.

    `settings` are the line's, as numbers or as on the command line: hours_per_week, days_per_week,
    shifts, stops, efficiency, carrying_rate, currency, time_name, line, conversions, min_speed,
    min_lot, max_cover, safety_stock, service_level, max_load, max_pallets, max_stock_value,
    running_cost, changeover_hour_cost, within_family, between_families, changeovers_add, cleans,
    clean_periods, clean_after and clean_time. Those that a workbook states are used where none is
    given, and logged as a warning of the logger 'elsp'. An empty text gives a setting no value.
    """
    if unknown := [name for name in settings if name not in SETTINGS or name in _OF_SOLVE]:
        raise TypeError(f"read_line() got an unexpected keyword argument '{unknown[0]}'")
    table, plant = read_table(
        source,
        sheet=sheet,
        skip_sheets=skip_sheets,
        columns=columns,
        decimal=decimal,
        encoding=encoding,
        changeovers=changeovers,
        changeover_costs=changeover_costs,
        speeds=speeds,
        machine_demand=machine_demand,
        units=units,
        values=values,
        symmetric=symmetric,
        skip_unmatched=skip_unmatched,
        answers=answers,
        **settings,
    )
    return interpret(table, plant).line


def read_table(source: "Sources", **keywords: Any) -> tuple[Table, Plant]:
    """As typed, from the keywords of `read_line`. Any other setting of the line is taken too."""
    if not (files := _opened(source, "The table")):
        raise InputError("No file is given. Give a path, a DataFrame, or a list of them.")
    given = {name: keywords.pop(name) for name in SETTINGS if name in keywords}
    settings = {name: _typed(value) for name, value in given.items() if value is not None}
    for name in ("changeovers", "changeover_costs", "speeds"):
        keywords[name] = _opened(keywords.get(name, ()), f"The {name.replace('_', ' ')}")
    table, plant = with_stated_settings(load_table(*files[0], more=files[1:], **keywords), settings)
    if stated := stated_settings(table, plant):
        logging.getLogger("elsp").warning(stated)
    return with_answers(table, plant, keywords.get("answers") or {})


def with_answers(table: Table, plant: Plant, answers: Mapping[str, str]) -> tuple[Table, Plant]:
    """With those of the answers that are to questions about the table as it was loaded."""
    waiting = {label_key(key): value for key, value in answers.items()}
    while waiting:
        try:
            interpret(table, plant)
            break
        except InputError as error:
            asked = [each for each in questions_in(error) if label_key(each.key) in waiting]
        if not asked or not (apply := asked[0].require(waiting.pop(label_key(asked[0].key))).apply):
            break
        table, plant = apply(table, plant)
    return table, plant


def with_stated_settings(table: Table, given: Mapping[str, str]) -> tuple[Table, Plant]:
    """The settings that the workbook states, with those that are `given` in their place.

    The table no longer offers what was overruled, so that it is overruled on every machine.
    """
    overruled = set(given)
    if given.get("hours_per_week"):
        overruled |= {"shifts", "stops", "cleans"}
    if given.get("shifts"):
        overruled |= {"hours_per_week", "days_per_week"}
    offers = tuple(offer for offer in table.offers if offer.setting not in overruled)
    plant = Plant(line=given.get("line", "")).with_offers(offers)
    return replace(table, offers=offers), replace(plant, **given)


def _typed(value: object) -> str:
    if isinstance(value, list | tuple):
        return SEVERAL.join(map(str, value))
    if isinstance(value, float) and str(value)[-4:-3] == ".":
        return f"{value}0"  # 1.125 must not read as a thousand and more
    return "" if value is None else str(value)
