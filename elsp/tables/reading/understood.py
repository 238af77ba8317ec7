"""The account of the product table: what was understood of its files."""

from collections.abc import Sequence

from elsp.model.units import listing, shorten
from elsp.tables.account import TOPICS, AccountLine
from elsp.tables.files import encodings
from elsp.tables.reading import changeovers, column_questions, machines
from elsp.tables.reading.line import Reading
from elsp.tables.reading.rows import in_words
from elsp.tables.table import Table, cell_text, is_blank


def account_lines(table: Table, readings: Sequence[Reading] = ()) -> list[AccountLine]:
    """The account of the product table.

    With the `readings` of one machine or of all, once the table can be read.
    """
    # A row that one machine leaves to another is not missed.
    planned = {name for reading in readings for name in reading.line.names}
    rows = readings[0].left_out_rows if readings else table.left_out
    notes = [*table.notes, *(note for reading in readings for note in reading.notes)]
    # A misspelled name would otherwise pass as a machine with all its time free.
    if idle := machines.plant_machines(table)[len(machines.machine_names(table)) :]:
        notes.append(f"Machines that make nothing today: {listing(list(map(shorten, idle)))}.")
    lines = [AccountLine("Columns", table.understood)] * any(c.letter for c in table.columns)
    left_out = in_words([row for row in rows if not readings[1:] or row.product not in planned])
    lines += (AccountLine("Left out", text) for text in left_out)
    for note in dict.fromkeys(notes):
        topic, _, text = note.partition(": ")
        lines.append(AccountLine(topic, text) if topic in TOPICS else AccountLine("Note", note))
    return sorted(lines, key=lambda line: TOPICS.index(line.topic))


def encoding_note(table: Table) -> str:
    """Say that the file's encoding was guessed. Empty if it was not."""
    rows = [*table.rows, [column.header for column in table.columns]]
    return table.encoding and encodings.note(table.source or "The file", table.encoding, rows)


def column_rows(table: Table) -> list[dict[str, str]]:
    """What each column was read as, in the rows of a table."""
    labels = {changeovers.label_column(table, matrix) for matrix in table.changeovers}
    idle = column_questions.idle_fields(table)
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
    titles = (
        "Sheet or file",
        "Taken from it",
        "Products that it lacks",
        "Products that only it has",
    )
    return [dict(zip(titles, row, strict=True)) for row in rows]
