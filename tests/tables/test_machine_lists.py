"""Several machines in one cell of the machine column."""

import pytest

from elsp.tables.reading.line import interpret
from elsp.tables.reading.machines import plant_machines
from elsp.tables.reading.placements import placements, with_moves
from elsp.tables.table import Plant
from tests.tables.making import WEEK, load, text

HEADER = "SKU,Demand (cases/week),Speed (cases/h),Changeover (min),Work center"


def table_with(*cells):
    return load(text(HEADER, *(f'P{at},400,400,45,"{cell}"' for at, cell in enumerate(cells))))


@pytest.mark.parametrize("cell", ["L1, L2", "L1/L2", "l1 or L2"])
def test_the_first_makes_it_today_and_the_other_can(cell):
    table = table_with("L1", "L2", cell)
    assert plant_machines(table) == ["L1", "L2"]
    reading = interpret(table, Plant(hours_per_week="80", line="L1"))
    assert list(reading.line.names) == ["P0", "P2"] and "P2 on L1" in " ".join(reading.notes)
    moved = placements(with_moves(table, {"P2": "L2"}), WEEK)[2]
    assert (moved.today, set(moved.machines)) == ("L2", {"L1", "L2"})


def test_a_name_may_hold_a_comma():
    names = ["Press", "Press, large", "Hall 2, Line 1", "Hall 2, Line 2"]
    assert plant_machines(table_with(*names)) == names
