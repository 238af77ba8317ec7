"""What was understood of a file, as rows for a table on the page."""

from elsp.model.units import listing, shorten
from elsp.tables.files import encodings
from elsp.tables.reading import changeovers, questions
from elsp.tables.table import Table, cell_text, is_blank


def encoding_note(table: Table) -> str:
    """Empty unless the file's encoding was guessed."""
    rows = [*table.rows, [column.header for column in table.columns]]
    return table.encoding and encodings.note(table.source or "The file", table.encoding, rows)


def column_rows(table: Table) -> list[dict[str, str]]:
    labels = {changeovers.label_column(table, matrix) for matrix in table.changeovers}
    idle = questions.idle_fields(table)
    main = table.sources[0].name if table.sources else ""
    rows = []
    for at, column in enumerate(table.columns):
        first = next((row[at] for row in table.rows if not is_blank(row[at])), "")
        read_as = "Changeover labels" if at in labels else "Not used"
        if column.field and column.field not in idle:
            read_as = column.label
        rows.append(
            ({"Sheet": column.sheet or main} if main else {})
            | {
                "Column": f"{column.letter} {shorten(column.header)}".strip(),
                "Read as": read_as,
                "Unit": column.unit_text,
                "First value": shorten(
                    first if isinstance(first, str) else cell_text(float(f"{first:.6g}")), 30
                ),
            }
        )
    return rows


def source_rows(table: Table) -> list[dict[str, str]]:
    """Which sheet gave what, and which products one has and another lacks."""
    rows = [
        (
            s.name,
            s.gave or f"nothing: {s.problem}".strip(": "),
            listing(s.lacks, 8),
            listing(s.extra, 8),
        )
        for s in table.sources
    ]
    for matrix in table.changeovers:
        at = changeovers.label_column(table, matrix)
        by = "" if at is None else f" by {table.columns[at].header}"
        unit = matrix.unit or matrix.currency
        rows.append(
            (matrix.name, f"changeover {matrix.kind}s{by}" + f" ({unit})" * bool(unit), "", "")
        )
    titles = ("Sheet or file", "Gave", "Has no row for", "Has, but the table lacks")
    return [dict(zip(titles, row, strict=True)) for row in rows]
