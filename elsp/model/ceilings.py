"""The largest input that is accepted. docs/formats.md lists these for users."""

from elsp.model.errors import InputError

PRODUCTS = 2_000
CHANGEOVER_PRODUCTS = 500
MACHINES = 50
FILE_BYTES = 50_000_000
FILES = 20
SCENARIO_BYTES = 100_000_000
UNPACKED_BYTES = 250_000_000
# A sheet as it is read, which may be a list of orders or a matrix; then the product table.
LIST_ROWS = 300_000
LIST_COLUMNS = 2_100
FILE_CELLS = 6_000_000
SHEET_ROWS = 10_000
SHEET_COLUMNS = 200
HISTORY_PERIODS = 1_000
HISTORY_AMOUNTS = 2_000_000
POPULATION = 10_000
POPULATION_GENES = 2_000_000
GENERATIONS = 100_000
MULTIPLIER = 1_024
RUNS_IN_CYCLE = 131_072
RUN_LIST_WEEKS = 104
RUN_LIST_RUNS = 50_000
PINNED_SCENARIOS = 12
SMALLEST_NUMBER = 1e-12
LARGEST_NUMBER = 1e12


def require_within(label: str, value: float, low: float, high: float) -> None:
    """Refuse a setting outside its range. NaN is outside every range."""
    if not low <= value <= high:
        raise InputError(f"{label} is {value}. Give a value from {low:,} to {high:,}.")
