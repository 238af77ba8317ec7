"""Changeovers as a from/to list, kept as matrices."""

import re
from dataclasses import replace

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import numbers, vocabulary
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable, require_few_labels
from elsp.tables.files.sheet import Sheet
from elsp.tables.kinds.matrices import described
from elsp.tables.table import Cell, cell_text, is_blank
from elsp.tables.vocabulary import headers
from elsp.tables.vocabulary.words import SUMMARY

_SIDES = (
    re.compile(r"\b(from|von|previous|prev|before|predecessor|preceding)\b"),
    re.compile(r"\b(to|nach|next|after|successor|following|succeeding)\b"),
)
_NOT_A_LABEL = re.compile(r"\b(valid|date|effective|time|week|qty|quantity|order|cost)\b")
_TIME = re.compile(r"\b(time|duration|clean\w*|downtime|wash\w*|cip)\b")
_PARTS = re.compile(r"attribute|characteristic|type|matrix|dimension|property|kind")


def read_pairs(sheet: Sheet, kind: ChangeoverKind | None = None) -> list[ChangeoverTable]:
    """Read a from/to list as changeover tables.

    Empty if the sheet is no such list. With `kind`, the user has said what it holds.
    """
    for top in sheet.top_rows():
        titles = [cell_text(cell) for cell in sheet.rows[top]]
        sides = [
            [at for at, title in enumerate(titles) if _is_side(title, which)] for which in (0, 1)
        ]
        if not all(sides) or any(headers.recognise(title)[0] == "demand" for title in titles):
            continue
        if values := _value_columns(titles, {*sides[0], *sides[1]}, kind):
            if len(sides[0]) > 1:
                raise InputError(
                    f"Row {top + 1} has several 'from' columns. Keep one, or give each attribute "
                    "a table of its own."
                )
            return _tables(sheet, top, sides[0][0], sides[1][0], values)
    return []


def _is_side(title: str, which: int) -> bool:
    text = vocabulary.plain(title)
    other = _SIDES[1 - which].search(text) or _NOT_A_LABEL.search(text)
    return bool(_SIDES[which].search(text)) and not other and len(text.split()) <= 3


def _value_columns(
    titles: list[str], sides: set[int], kind: ChangeoverKind | None
) -> dict[int, ChangeoverKind]:
    values: dict[int, ChangeoverKind] = {}
    rest = [at for at, title in enumerate(titles) if title and at not in sides]
    for at in rest:
        words = vocabulary.all_words(titles[at])
        if "cost" in words or any(map(vocabulary.is_currency, words)):
            values[at] = "cost"
        elif (
            headers.recognise(titles[at])[0] == "setup_time"
            or _TIME.search(" ".join(words))
            or {"minute", "hour"} & set(map(vocabulary.TIME_WORDS.get, words))
        ):
            values[at] = "time"
    if kind and not values and len(rest) == 1:
        values[rest[0]] = kind
    if kind == "cost" and "cost" in values.values():
        values = {at: own for at, own in values.items() if own == "cost"}
    return values


def _tables(
    sheet: Sheet, top: int, before: int, after: int, values: dict[int, ChangeoverKind]
) -> list[ChangeoverTable]:
    titles = [cell_text(cell) for cell in sheet.rows[top]]
    free = [at for at in range(len(titles)) if at not in (before, after, *values)]
    machine = next((at for at in free if headers.recognise(titles[at])[0] == "machine"), None)
    part = next((at for at in free if _PARTS.fullmatch(vocabulary.plain(titles[at]))), None)
    groups: dict[tuple[str, str], dict[tuple[str, str], int]] = {}
    for row in range(top + 1, len(sheet.rows)):
        pair = _text(sheet, row, before), _text(sheet, row, after)
        valued = not all(is_blank(sheet.cell(row, at)) for at in values)
        if row in sheet.hidden or not any(pair):
            continue
        if not all(pair) and (not valued or SUMMARY.search("".join(pair))):  # a footnote, a total
            continue
        if not all(pair):
            raise InputError(f"Row {row + 1} lacks its 'from' or its 'to'. Fill it in.")
        pairs = groups.setdefault((_text(sheet, row, machine), _text(sheet, row, part)), {})
        first = pairs.setdefault(pair, row)
        if first != row and any(
            _differ(sheet.cell(first, at), sheet.cell(row, at)) for at in values
        ):
            raise InputError(
                f"Rows {first + 1} and {row + 1} both give the changeover from "
                f"{shorten(pair[0])} to {shorten(pair[1])}. Keep one of them."
            )
    tables = []
    for (line, attribute), pairs in groups.items():
        labels = list(dict.fromkeys(label for pair in pairs for label in pair))
        require_few_labels(sheet.title, len(labels))
        for at, kind in values.items():
            cells = [tuple(sheet.cell(pairs.get((a, b), -1), at) for b in labels) for a in labels]
            if all(is_blank(cell) for row in cells for cell in row):
                continue
            heading = [cell_text(cell) for row in sheet.rows[:top] for cell in row]
            texts = [titles[at], *heading]
            table = described(sheet, texts, kind, labels, labels, cells)
            same_kind = list(values.values()).count(kind) > 1
            name = ", ".join(filter(None, (sheet.title, attribute, line, titles[at] * same_kind)))
            # One exception to a rule says nothing about the way back.
            symmetric = False if len(labels) < 3 else None
            tables.append(replace(table, name=name, kind=kind, machine=line, symmetric=symmetric))
    return tables


def _text(sheet: Sheet, row: int, at: int | None) -> str:
    return "" if at is None else cell_text(sheet.cell(row, at)).strip()


def _differ(one: Cell, other: Cell) -> bool:
    return (numbers.parse(one) or one) != (numbers.parse(other) or other)
