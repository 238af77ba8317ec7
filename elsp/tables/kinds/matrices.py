"""Changeover matrices, wherever they stand: on their own sheet, or beside or below a table."""

import re
from dataclasses import dataclass, replace

from elsp.model import ceilings
from elsp.model.attributes import kinds
from elsp.model.errors import InputError
from elsp.tables import layout, numbers, vocabulary
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable, require_few_labels
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.files.sheet import Sheet
from elsp.tables.sheets import shown_units
from elsp.tables.table import Cell, cell_text, is_blank, label_key
from elsp.tables.vocabulary import headers, is_forbidden

_FROM_TO = re.compile(r"\b(from|von|previous|before)\b.*\b(to|nach|next|after)\b")
_TO_FROM = re.compile(r"^\W*(to|nach|next)\b.*\b(from|von|previous)\b")
# What may stand round a label in a header: 'Setup to Lid (min)'.
_AROUND = re.compile(
    r"^((setup|set-up|changeover|co|c/o)\W*(time|cost)?\W*(\(.*?\))?\W*)?((to|from|after)\W+)?|"
    r"\s*\((min|minutes|h|hours|hrs?|[$€£])\)$"
)
_MATCHED = 0.6  # of the labels down the side, the share that must come again along the top
_TITLE_ROWS = 3
_LABEL_COLUMNS = 30  # the labels down the side are looked for this far from the left


@dataclass(frozen=True)
class _Place:
    """The labels are in row `top` and column `side`; the entries in `rows` and `columns`."""

    top: int
    side: int
    rows: list[int]
    columns: list[int]


def take_matrices(
    sheet: Sheet, kind: ChangeoverKind | None = None
) -> tuple[list[ChangeoverTable], Sheet]:
    """The matrices, and the sheet without them. With `kind`, the user has said that it has one."""
    found: list[ChangeoverTable] = []
    if len(sheet.rows) > ceilings.SHEET_ROWS:
        return found, sheet
    start = 0
    while place := _find(sheet, start):
        found.append(_matrix(sheet, place, kind))
        sheet, start = _erased(sheet, place), place.top
    if kind and not found and (place := _whole(sheet)):
        found.append(_matrix(sheet, place, kind))
    return found, sheet


def _label(cell: Cell) -> str:
    key = label_key(cell)
    return _AROUND.sub("", key).strip("() ") or key


def _is_entry(cell: Cell) -> bool:
    return is_blank(cell) or is_forbidden(cell) or cell_text(cell)[:1] in "0123456789.,$€£"


def _is_label_row(row: list[Cell]) -> bool:
    return not any(cell == 0.0 for cell in row) and sum(cell != "" for cell in row) > 1


def _until_gap(labels: dict[int, Cell], others: set[str]) -> list[int]:
    """The places of the labels up to the first gap, and past it of those that `others` has too."""
    places: list[int] = []
    last = min(labels, default=0) - 1
    for at, cell in labels.items():
        if cell == "":
            continue
        if at > last + 1 + (not places) and label_key(cell) not in others:
            break
        places.append(last := at)
    return places


def _below(sheet: Sheet, top: int, side: int) -> list[int]:
    labels = {row: sheet.cell(row, side) for row in range(top + 1, len(sheet.rows))}
    return _until_gap(labels, set(map(label_key, sheet.rows[top][side + 1 :])))


def _find(sheet: Sheet, start: int) -> _Place | None:
    run = 0  # rows since the last gap or title
    for top in range(start, len(sheet.rows) - 1):
        cells = sheet.rows[top]
        run = run + 1 if sum(cell != "" for cell in cells) > 1 else 0
        cornered = [at for at, c in enumerate(cells) if isinstance(c, str) and _is_corner(c)]
        early = 0 < run <= _TITLE_ROWS and _is_label_row(cells)
        for side in [*cornered, *range(min(len(cells), _LABEL_COLUMNS) * early)]:
            if place := _at(sheet, top, side, side in cornered):
                return place
    return None


def _is_corner(text: str) -> bool:
    return len(text) < 80 and bool(_FROM_TO.search(text.lower()) or _TO_FROM.search(text.lower()))


def _at(sheet: Sheet, top: int, side: int, cornered: bool) -> _Place | None:
    """The matrix with this corner, if the labels below it come again to its right.

    `cornered` says that the corner reads like 'From / To'.
    """
    cells, rows = sheet.rows[top], _below(sheet, top, side)
    if not rows or (cells[side] != "" and numbers.is_figure(cells[side])):
        return None
    down = {label_key(sheet.cell(row, side)) for row in rows}
    hits = [
        at for at in range(side + 1, len(cells)) if {label_key(cells[at]), _label(cells[at])} & down
    ]
    alone = cornered or (
        hits[:1] == [side + 1] and headers.recognise(cell_text(cells[side]))[0] != "product"
    )
    if alone:  # every label to the right belongs to it, a mistyped one too
        columns = _until_gap(dict(list(enumerate(cells))[side + 1 :]), down)
    else:
        columns = [at for at in range(hits[0], hits[-1] + 1) if cells[at] != ""] if hits else []
    distinct = len({label_key(cells[at]) for at in hits})
    enough = distinct >= max(2, _MATCHED * len(columns))
    whole = enough and (alone or distinct >= _MATCHED * len(down) or _spread_over_lines(sheet, top))
    if not columns or not (whole or (cornered and hits)):
        return None
    others = [cell for at, cell in enumerate(cells) if at not in columns and cell != ""]
    entries = [sheet.cell(row, at) for row in rows[:20] for at in columns[:20]]
    if any(map(numbers.is_figure, others)) or sum(map(_is_entry, entries)) < 0.8 * len(entries):
        return None
    return _Place(top, side, rows, columns)


def _spread_over_lines(sheet: Sheet, top: int) -> bool:
    """A table of several machines may have a matrix for only one of them."""
    return any(headers.recognise(cell_text(cell))[0] == "machine" for cell in sheet.rows[top])


def _whole(sheet: Sheet) -> _Place | None:
    """The first full row and the first column, whatever their labels."""
    tops = (at for at in sheet.top_rows() if sum(c != "" for c in sheet.rows[at]) > 1)
    top = next(tops, None)
    if top is None or top + 1 >= len(sheet.rows):
        return None
    side = next((at for at, cell in enumerate(sheet.rows[top + 1]) if cell != ""), 0)
    columns = [at for at, cell in enumerate(sheet.rows[top]) if at > side and cell != ""]
    rows = _below(sheet, top, side)
    return _Place(top, side, rows, columns) if rows and columns else None


def _erased(sheet: Sheet, place: _Place) -> Sheet:
    beside = headers.recognise(cell_text(sheet.cell(place.top, place.side)))[0] == "product"
    shared = beside or place.side + 1 < place.columns[0]
    gone = {*place.columns, *([] if shared else [place.side])}
    rows = list(sheet.rows)
    for row in range(max(0, place.top - 1), place.rows[-1] + 1):
        rows[row] = ["" if at in gone else cell for at, cell in enumerate(rows[row])]
    return replace(sheet, rows=rows)


def _matrix(sheet: Sheet, place: _Place, kind: ChangeoverKind | None) -> ChangeoverTable:
    require_few_labels(sheet.title, max(len(place.rows), len(place.columns)))
    rows = place.rows
    before = [cell_text(sheet.cell(row, place.side)).strip() for row in rows]
    down = {label_key(label): label for label in before}
    tops = [cell_text(sheet.cell(place.top, at)).strip() for at in place.columns]
    after = [t if label_key(t) in down else down.get(_label(t), t) for t in tops]
    cells = [tuple(sheet.cell(row, at) for at in place.columns) for row in rows]
    adjacent = place.side + 1 == place.columns[0]
    corner = cell_text(sheet.cell(place.top, place.side)) if adjacent else ""
    around = label_key(tops[0]).replace(label_key(after[0]), "")
    alone = all(cell == "" for cell in sheet.rows[place.top][: place.side])
    left = place.columns[0] if not adjacent else 0 if alone else place.side
    above = [
        cell_text(sheet.cell(row, at))
        for row in range(place.top - 1, place.top - 1 - _TITLE_ROWS, -1)
        for at in range(left, place.columns[-1] + 1)
        if sum(cell != "" for cell in sheet.rows[max(row, 0)][place.side :]) <= 2
    ]
    titles = [text for text in above if text and not numbers.is_figure(text)]
    if _TO_FROM.search(corner.lower()) or re.search(r"\b(from|after)\b", around):
        before, after, cells = after, before, list(zip(*cells, strict=True))
    for labels in (before, after):
        _require_distinct(labels)
    words = [corner, around, *titles, sheet.title]
    matrix = described(sheet, words, kind, before, after, cells)
    return replace(matrix, heading=" ".join([*titles[:1], corner]).strip())


def _require_distinct(labels: list[str]) -> None:
    seen: set[str] = set()
    for label in labels:
        if label in seen:
            raise InputError(f"The changeover matrix has '{label}' twice. Keep one of the two.")
        seen.add(label)


def described(
    sheet: Sheet,
    texts: list[str],
    kind: ChangeoverKind | None,
    before: list[str],
    after: list[str],
    cells: list[tuple[Cell, ...]],
) -> ChangeoverTable:
    """The table, with the kind and the unit of the first of `texts` that gives one."""
    entries = [cell for row in cells for cell in row]
    texts = [shown_units.usual_mark(entries), *texts]  # a cell's own format says most
    entries, width = shown_units.written_out(entries), len(after)
    cells = [tuple(entries[at : at + width]) for at in range(0, len(entries), width)]
    unit = currency = ""
    said: ChangeoverKind | None = None
    for text in texts:
        outside, inside = vocabulary.split(text)
        words = [word for word in outside if len(word) > 1 or vocabulary.is_currency(word)] + inside
        times = [word for word in words if word in vocabulary.TIME_WORDS or word == "m"]
        time = vocabulary.read_unit(kinds.DURATION, times, vocabulary.clock_in(text)).time
        money = [word for word in words if vocabulary.is_currency(word)]
        currency = currency or vocabulary.read_unit(kinds.MONEY, money).currency
        unit = unit or ("" if time == UNKNOWN_UNIT else time)
        said = said or ("cost" if money or "cost" in words else "time" if time else None)
    if said is None and any((typed := numbers.parse(c)) and typed.currency for c in entries[:200]):
        said = "cost"
    kind = "cost" if kind == "cost" else said or "time"
    point = sheet.separator == "," and not any("," in str(cell) for cell in entries)
    return ChangeoverTable(
        name=sheet.title,
        kind=kind,
        before=tuple(before),
        after=tuple(after),
        cells=tuple(cells),
        unit="" if kind == "cost" else unit or layout.unit_in_cells(entries, kinds.DURATION),
        currency=currency if kind == "cost" else "",
        decimal=numbers.mark_of(entries) or "." * point,
    )
