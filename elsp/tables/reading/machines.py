"""A table of several lines or machines, of which one is planned."""

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables.errors import Question, plant_answer
from elsp.tables.labels import Labels
from elsp.tables.reading.rows import SUMMARY
from elsp.tables.table import Plant, Table, cell_text, is_blank, label_key

ALL = "all"


def machine_names(table: Table) -> list[str]:
    """As first spelled, in the table's order. Only those with a product that has a demand."""
    names: dict[str, str] = {}
    product_rows = zip(*map(table.cells, ("machine", "product", "demand")), strict=True)  # type: ignore[arg-type]
    for machine, product, demand in product_rows:
        if not any(map(is_blank, (machine, product, demand))) and not (
            SUMMARY.fullmatch(cell_text(machine)) or SUMMARY.fullmatch(cell_text(product))
        ):
            names.setdefault(label_key(machine), cell_text(machine).strip())
    return list(names.values())


def chosen_machine(table: Table, plant: Plant) -> str:
    """Empty if every row is on the line. Raises a question if one must still be chosen."""
    names, wanted = machine_names(table), plant.line.strip()
    if match := Labels(names).find(wanted):
        return match
    if wanted.lower() == ALL or not names or (len(names) == 1 and not wanted):
        return ""
    column = table.column("machine")
    assert column is not None
    problem = f"'{shorten(wanted)}' is not in" if wanted else f"There are {len(names)} lines in"
    answers = [plant_answer(name, line=name) for name in names]
    raise InputError(
        Question(
            f"{problem} {column.name}: {listing(list(map(shorten, names)), 20)}. "
            "Choose the one to plan.",
            "--line NAME, or --line all to put every row on one line",
            "line",
            (*answers, plant_answer("All on one line", line=ALL)),
        )
    )


def rows_on_line(table: Table, plant: Plant) -> list[int]:
    """Every row, until a line is chosen. A row with no machine is kept, so that it can get one."""
    try:
        chosen = label_key(chosen_machine(table, plant))
    except InputError:
        chosen = ""
    cells = enumerate(table.cells("machine"))
    return [row for row, cell in cells if not chosen or is_blank(cell) or label_key(cell) == chosen]
