"""Example tables, each with its source."""

from dataclasses import dataclass, field, replace
from importlib.resources import files

from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.tables import load_table
from elsp.tables.reading.line import interpret
from elsp.tables.table import Plant, Table, cell_text

BOMBERGER_LOAD = 44


@dataclass(frozen=True)
class Example:
    """An example table's title, its source, and the settings that go with it."""

    title: str
    source: str
    plant: Plant = field(default_factory=Plant)
    changeovers: tuple[tuple[str, str], ...] = ()  # each table's file, and its name


EXAMPLES = {
    "paper": Example(
        "Five products from Chang et al. (2015)",
        "Table V of Chang, Chen and Wong (2015), DOI 10.5281/zenodo.1107159.",
    ),
    "bomberger": Example(
        "Bomberger's ten products",
        "Bomberger (1966), in days of 8 hours, 240 a year, with a 10% yearly carrying rate. "
        "Demand is scaled to the chosen load; 88% is the usual benchmark.",
        Plant(currency="$", time_name="day"),
    ),
    "axsater": Example("Axsäter's three products", "Axsäter, Inventory Control, section 7.3."),
    "line-30": Example("A line of 30 (made up)", "Made-up figures."),
    "plant": Example(
        "A sauce plant, with units (made up)",
        "Made-up figures, in cases, weeks, minutes and dollars.",
        Plant(hours_per_week="80", days_per_week="5", carrying_rate="25%"),
    ),
    "families": Example(
        "A soup line, with families and allergens (made up)",
        "Made-up figures. A changeover takes the longer of its format change and its clean.",
        Plant("80", "5", carrying_rate="25%", changeover_hour_cost="240", service_level="98%"),
        (("families-formats", "Format changes"), ("families-allergens", "Allergen cleans")),
    ),
}


def _data(stem: str) -> bytes:
    return files(__name__).joinpath(f"{stem}.csv").read_bytes()


def example_table(key: str, load: int = BOMBERGER_LOAD) -> Table:
    """Give an example's table, as it would be typed.

    `load` is in %, and applies to Bomberger's line only.
    """
    if key not in EXAMPLES:
        raise InputError(f"There is no example '{key}'. Choose from: {', '.join(EXAMPLES)}.")
    matrices = [(_data(stem), name) for stem, name in EXAMPLES[key].changeovers]
    table = load_table(_data(key), EXAMPLES[key].title, changeovers=matrices)
    if key == "bomberger":
        # The literature's 22, 44, 66 and 88% are 1 to 4 times his demand, and a little over.
        true_load = interpret(table, Plant()).line.load
        scale = load / 88 if load % 22 == 0 else load / 100 / true_load
        rows = ((name, cell_text(round(float(d) * scale, 7)), *r) for name, d, *r in table.rows)
        table = replace(table, rows=tuple(rows))
    # It is not the user's file, so its rows are counted as they stand on the page.
    return replace(
        table,
        columns=tuple(replace(column, letter="") for column in table.columns),
        row_numbers=tuple(range(1, len(table.rows) + 1)),
    )


def example_line(key: str, load: int = BOMBERGER_LOAD) -> Line:
    """Give an example's line, ready to solve.

    The keys are 'paper', 'bomberger', 'axsater', 'line-30', 'plant' and 'families'. `load` is in
    percent, and is for Bomberger's line only.
    """
    return interpret(example_table(key, load), EXAMPLES[key].plant).line
