"""Tables for people, and how they are printed in a terminal."""

import unicodedata

from elsp.model.units import number, shorten

# One dict for each row, by header. A header carries its unit in brackets: "Lot (cases)".
Rows = list[dict[str, object]]


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey."""
    return "".join(c if c == "\n" or unicodedata.category(c) != "Cc" else " " for c in text)


def text_table(rows: Rows) -> str:
    """Numbers to the right, and each header's unit on a line of its own."""

    def shown(value: object) -> str:
        return number(value, 5) if isinstance(value, float) else shorten(str(value or ""), 40)

    columns = []
    for header in dict.fromkeys(header for row in rows for header in row):
        name, bracket, unit = header.partition(" (")
        cells = [name, bracket.strip() + unit, *(shown(row.get(header)) for row in rows)]
        width = max(map(len, cells))
        is_text = any(isinstance(row.get(header), str) for row in rows)
        columns.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
