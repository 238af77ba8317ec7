"""Tables for people, and how they are printed in a terminal."""

import textwrap
import unicodedata

from elsp.model.units import number, shorten

# One dict for each row, by header. A header carries its unit in brackets: "Lot (cases)".
Rows = list[dict[str, object]]
_HEADER_WIDTH = 16  # letters, at which a header wraps unless its cells are wider


def printable(text: str) -> str:
    """The text without control characters, which a terminal would obey."""
    return "".join(c if c == "\n" or unicodedata.category(c) != "Cc" else " " for c in text)


def text_table(rows: Rows) -> str:
    """Lay rows out as a table for the terminal.

    Text to the left and numbers to the right, under headers that wrap.
    """

    def shown(value: object) -> str:
        return number(value, 5) if isinstance(value, float) else shorten(str(value or ""), 40)

    headers = dict.fromkeys(header for row in rows for header in row)
    cells = {header: [shown(row.get(header)) for row in rows] for header in headers}
    heads = {
        header: textwrap.wrap(header, max(_HEADER_WIDTH, *map(len, own)), break_long_words=False)
        for header, own in cells.items()
    }
    depth, columns = max(map(len, heads.values()), default=0), []
    for header, head in heads.items():
        column = [*head, *[""] * (depth - len(head)), *cells[header]]
        width = max(map(len, column))
        is_text = any(isinstance(row.get(header), str) for row in rows)
        columns.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in column])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
