"""One changeover table: its entries, and the column of the product table that it goes by."""

from elsp.model.attributes import kinds
from elsp.model.changeovers import FORBIDDEN
from elsp.tables import numbers
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable
from elsp.tables.labels import Labels
from elsp.tables.reading.figures import BadCellError, TypedFigure, read_figure, require_handy
from elsp.tables.table import Cell, Column, Plant, Table, cell_text, is_blank, label_key
from elsp.tables.vocabulary import is_forbidden

_LABEL_FIELDS = ("product", "family", "description", None)


def gives(table: Table, plant: Plant, kind: ChangeoverKind) -> bool:
    """Whether a changeover table or a setting gives times, or costs."""
    settings = plant.within_family + plant.between_families
    settings = settings.strip() if kind == "time" else plant.changeover_hour_cost.strip("0 ")
    return bool(settings) or any(each.kind == kind for each in table.changeovers)


def read_entry(cell: Cell, matrix: ChangeoverTable, decimal: str) -> TypedFigure | None:
    """None for a blank. Raises BadCellError."""
    if is_blank(cell):
        return None
    if is_forbidden(cell):
        return TypedFigure(FORBIDDEN)
    column = Column(matrix.name, unit=matrix.unit, currency=matrix.currency, clock=matrix.clock)
    kind = kinds.DURATION if matrix.kind == "time" else kinds.MONEY
    figure = read_figure(cell, column, kind, matrix.decimal or decimal, "")
    require_handy(figure.value)
    return figure


def entry(cell: Cell, table: Table, matrix: ChangeoverTable) -> float | None:
    """For a picture: in the matrix's unit, infinite if forbidden, None if blank or unreadable."""
    try:
        figure = read_entry(cell, matrix, table.decimal)
    except BadCellError:
        return None
    if figure is None or figure.unit == matrix.unit:
        return figure and figure.value
    hours = {"seconds": 1 / 3600, "minutes": 1 / 60}
    return figure.value * hours.get(figure.unit, 1) / hours.get(matrix.unit, 1)


def values_of(table: Table, at: int) -> list[str]:
    """A column's labels by row. Products are told apart by case; families are not."""
    texts = ["" if is_blank(row[at]) else cell_text(row[at]).strip() for row in table.rows]
    if table.columns[at].field == "product":
        return texts
    first: dict[str, str] = {}
    return [first.setdefault(label_key(text), text) for text in texts]


def label_columns(table: Table, matrix: ChangeoverTable) -> list[int]:
    """The columns that match most of its labels. Several, if they fit equally and differ."""
    labels = {*matrix.before, *matrix.after}
    fits = {}
    for at, column in enumerate(table.columns):
        if matrix.by and column.header == matrix.by:
            return [at]
        if column.field in _LABEL_FIELDS:
            known = Labels(values_of(table, at))
            if matched := len({known.find(label) for label in labels} - {None}):
                named = label_key(column.header) in label_key(matrix.name) and bool(column.header)
                worded = not all(map(numbers.is_figure, known.names))
                fits[at] = (
                    matched,
                    column.field == "product",
                    named,
                    column.field == "family",
                    worded,
                    matched == len(known),
                )
    best = [at for at, fit in fits.items() if fit == max(fits.values())]
    return list(
        {tuple(map(label_key, values_of(table, at))): at for at in reversed(best)}.values()
    )[::-1]


def label_column(table: Table, matrix: ChangeoverTable) -> int | None:
    """The column of the product table that a changeover table goes by, if any."""
    return next(iter(label_columns(table, matrix)), None)


def not_labels(table: Table, columns: list[Column]) -> list[Column]:
    """Those of the columns that no changeover table goes by."""
    used = (
        {at for matrix in table.changeovers for at in label_columns(table, matrix)}
        if columns
        else set()
    )
    return [column for column in columns if table.columns.index(column) not in used]


def blank_matrix(table: Table, at: int) -> ChangeoverTable:
    """An empty table of times between the labels of one column, to be filled in."""
    labels = tuple(dict.fromkeys(filter(None, values_of(table, at))))
    header, unit = table.columns[at].header, "minutes" if table.has_units else ""
    cells = (("",) * len(labels),) * len(labels)
    name = f"Changeovers by {header.lower()}"
    return ChangeoverTable(name, "time", labels, labels, cells, unit, by=header, symmetric=False)
