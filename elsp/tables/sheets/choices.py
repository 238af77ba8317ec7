"""The columns that the user has named, by header or by letter."""

from collections.abc import Mapping

from elsp.model.attributes import Field
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import layout
from elsp.tables.sheets.block import Block
from elsp.tables.vocabulary import plain


def by_header(block: Block, chosen: Mapping[Field, str]) -> list[Field]:
    """Give fields the columns that the user has named by header.

    Gives the fields that it placed. A header over two rows answers to its own row's text too.
    """
    placed = []
    for field, header in ((field, plain(header)) for field, header in chosen.items() if header):
        titles = [plain(column.header) for column in block.columns]
        matches = [at for at, title in enumerate(titles) if title == header] or [
            at
            for at, title in enumerate(titles)
            if title.startswith(f"{header} (") or title == plain(f"{block.above[at]} {header}")
        ]
        if len(matches) == 1:
            _assign(block, matches[0], field)
            placed.append(field)
    return placed


def by_letter(block: Block, chosen: Mapping[Field, str]) -> None:
    """Give fields the columns that the user has named by letter."""
    for field, letter in chosen.items():
        at = next((at for at, c in enumerate(block.columns) if c.letter == letter), None)
        if at is None:
            names = listing([f"{c.letter} '{shorten(c.header)}'" for c in block.columns], 30)
            raise InputError(
                f"'{letter}' does not pick out one column for {field}. "
                f"Give a header or a letter from these: {names}."
            )
        _assign(block, at, field)


def _assign(block: Block, at: int, field: Field) -> None:
    column, rivals = (
        layout.read_as(block.columns[at], field, block.cells(at)),
        layout.rivals_of(field),
    )
    block.columns = [layout.released(c) if c.field in rivals else c for c in block.columns]
    block.columns[at] = column
