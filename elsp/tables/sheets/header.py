"""Find a sheet's header: below any titles, over one row or two, or down the first column."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

from elsp.model import ceilings
from elsp.tables import numbers, vocabulary
from elsp.tables.files.sheet import Sheet
from elsp.tables.sheets import periods
from elsp.tables.table import Cell, cell_text, is_blank
from elsp.tables.vocabulary import headers

_FIRST_COLUMNS = 60  # in which a row of dates shows itself
_FULL = 0.6  # a header or a row of figures fills at least this share of the table's width


@dataclass(frozen=True)
class Header:
    """The table begins at `sheet.rows[body]`. `row` is None if it has no header.

    `above` is, by column, the heading that stands over the title in a row of its own.
    """

    sheet: Sheet
    row: int | None
    body: int
    titles: list[str]
    above: list[str]
    known: int = 0


def _text(cell: Cell) -> str:
    return " ".join(cell_text(cell).split())


def _filled(row: list[Cell]) -> int:
    return sum(not is_blank(cell) for cell in row)


def _figures(row: list[Cell]) -> int:
    return sum(not is_blank(cell) and numbers.is_figure(cell) for cell in row)


def _score(row: list[Cell], chosen: Collection[str]) -> tuple[int, int]:
    """How many of the headers that the user named it has, and how many fields that are known."""
    words = [c for c in row if isinstance(c, str) and c and not numbers.is_figure(c)]
    known = {headers.recognise(word)[0] for word in words} - {None}
    dated = sum(bool(periods.in_header(word)) for word in words[:_FIRST_COLUMNS]) > 1
    if dated or ("product" in known and counts_up(row)):
        known |= {"demand", "demand_sd"}
    wanted = {vocabulary.plain(header) for header in chosen if len(header) > 2}
    return len(wanted & set(map(vocabulary.plain, words))), len(known) * (len(known) > 1)


def counts_up(row: list[Cell] | list[str]) -> bool:
    """Whether its numbers run on like 1, 2, 3, or like dates that have lost their format."""
    counted = [int(text) for text in map(cell_text, row) if text.isdecimal() and len(text) < 7]
    steps = [after - before for before, after in pairwise(counted)]
    usual = (7, 28, 29, 30, 31) if counted and counted[0] in periods.SERIALS else (1,)
    return len(counted) > 2 and sum(step in usual for step in steps) >= 0.6 * len(steps)


def find_header(sheet: Sheet, chosen: Collection[str] = ()) -> Header | None:
    """Find a sheet's header.

    None for an empty sheet. `chosen` are headers that the user has named.
    """
    found = _in_rows(sheet, chosen)
    if found and found.known < 3 and len(sheet.rows) <= ceilings.SHEET_COLUMNS:
        turned = _in_rows(sheet.turn(), chosen)
        if turned and turned.known >= 3 and _names_fields(turned):
            return turned
    return found


def _names_fields(header: Header) -> bool:
    """A column of dates alone is a list, and one with no figures beside it a key to the columns."""
    figures = any(_figures(row) > 1 for row in header.sheet.rows[header.body :])
    return figures and sum(headers.recognise(title)[0] is not None for title in header.titles) > 2


def _in_rows(sheet: Sheet, chosen: Collection[str]) -> Header | None:
    top = sheet.top_rows()
    if not top:
        return None
    widths = sorted(_filled(sheet.rows[at]) for at in top)
    full = [at for at in top if _filled(sheet.rows[at]) >= _FULL * widths[len(widths) * 3 // 4]]
    scores = {at: _score(sheet.rows[at], chosen) for at in top}
    # A narrow row counts only if it names enough to be more than a title.
    named = [at for at in top if any(scores[at]) and (at in full or sum(scores[at]) > 2)]
    if named:
        row = max(named, key=lambda at: (scores[at], -_figures(sheet.rows[at]), -at))
        return _with_neighbours(sheet, row, sum(scores[row]))
    data = next((at for at in full if _figures(sheet.rows[at])), None)
    above = [at for at in full if data is None or at < data]
    if not above:
        width = max(len(sheet.rows[at]) for at in top)
        return Header(sheet, None, data or 0, [""] * width, [""] * width)
    titles = [at for at in above if not _all_units(sheet.rows[at])] or above
    return _with_neighbours(sheet, max(titles, key=lambda at: _filled(sheet.rows[at])), 0)


def _all_units(row: list[Cell]) -> bool:
    return all(vocabulary.is_unit(cell_text(cell)) for cell in row)


def _with_neighbours(sheet: Sheet, row: int, known: int) -> Header:
    """Take in a row of headings or units above the header, and one below."""
    if _continues(sheet, row):
        row += 1
    width = max(len(sheet.rows[at]) for at in range(max(0, row - 1), row + 1))
    lower = [_text(sheet.cell(row, at)) for at in range(width)]
    upper = [_text(sheet.cell(row - 1, at)) for at in range(width)]
    first = next(at for at, text in enumerate(lower) if text)
    if not any(upper[first + 1 :]):  # a title
        upper = [""] * width
    above: list[str] = []
    titles = []
    for own, title in zip(upper, lower, strict=True):
        above.append(own or (above[-1] if above else ""))  # a merged heading
        joined = _combined(above[-1], bool(own), title)
        # A group's name, such as 'Values', must not hide a title that says enough by itself.
        hidden = headers.recognise(title)[0] and not headers.recognise(joined)[0]
        titles.append(title if hidden and lower.count(title) == 1 else joined)
    header = Header(sheet, row, row + 1, titles, above, known)
    units = sheet.rows[row + 1] if row + 1 < len(sheet.rows) else []
    if _filled(units) > 1 and _all_units(units):
        below = [_text(sheet.cell(row + 1, at)) for at in range(width)]
        titles = [_combined(t, True, u) for t, u in zip(titles, below, strict=True)]
        return replace(header, body=row + 2, titles=titles)
    return header


def _continues(sheet: Sheet, row: int) -> bool:
    """Whether the next row is the header's second half: words, with no product of its own."""
    header, below = sheet.rows[row], sheet.rows[row + 1] if row + 1 < len(sheet.rows) else []
    if _filled(below) < 2 or _all_units(below) or (_figures(below) and not counts_up(below)):
        return False
    first = next(at for at, cell in enumerate(header) if not is_blank(cell))
    return sheet.cell(row + 1, first) in ("", header[first])


def _combined(upper: str, own: bool, lower: str) -> str:
    """One title from two rows. `own` is False if the upper one has spread from the left."""
    if not lower:
        return upper if own else ""
    alone, (heading, weak) = headers.recognise(lower), headers.recognise(upper)
    if not upper or upper == lower or alone == ("product", False) or periods.in_header(lower):
        return lower
    if vocabulary.is_unit(upper) and (not heading or (weak and not vocabulary.is_unit(lower))):
        if not own:
            return lower
        joined = f"{upper} {lower}"  # "Min" over "lot" is no unit
        renamed = headers.recognise(joined)[0] not in (None, alone[0])
        return joined if renamed else f"{lower} ({upper})"
    if vocabulary.is_unit(lower):
        return f"{upper} ({lower})" if own or (heading and not alone[0]) else lower
    return joined if headers.recognise(joined := f"{upper} {lower}")[0] else lower
