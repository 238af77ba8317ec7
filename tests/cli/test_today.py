"""Today's plan on the command line."""
# ruff: noqa: F811

import json

import pytest

from elsp import workers
from elsp.analysis.comparison import lived
from tests.cli.test_commands import elsp  # noqa: F401
from tests.helpers import PLANT_CSV

pytestmark = pytest.mark.usefixtures("short_searches")
PLANT = ["--hours-per-week=80", "--days-per-week=5", "--carrying-rate=25%", "--period=1 week"]
WEEKS = [1, 1, 2, 1, 4, 2, 1, 2]


@pytest.fixture
def table(tmp_path):
    header, *rows = PLANT_CSV.read_text(encoding="utf-8").splitlines()
    rows = [f"{row},{every},90" for row, every in zip(rows, WEEKS, strict=True)]
    path = tmp_path / "today.csv"
    path.write_text("\n".join([f"{header},Made every (weeks),Demand SD (cases/week)", *rows]))
    return path


def test_todays_plan_and_a_wheel_with_no_more_stock(elsp, table):
    today = json.loads(elsp("solve", table, *PLANT, "--as-today", "--json")[1])
    assert [product["multiplier"] for product in today["products"]] == WEEKS
    _, out, err = elsp("solve", table, *PLANT, "--max-stock-value", "today", "--json")
    lean = json.loads(out)
    assert lean["cost"]["total"] <= today["cost"]["total"]
    assert f"worth {lean['max_stock_value']:g}" in err


@pytest.mark.parametrize("option", ["--as-today", "--max-stock-value=today"])
def test_without_todays_intervals_it_says_what_to_add(elsp, option):
    status, _, err = elsp("solve", PLANT_CSV, *PLANT, option)
    assert (status, "Add a column 'Made every'" in err) == (2, True)


def test_the_managers_page_ends_with_both_plans_as_lived(elsp, table, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "stream", workers.here)
    monkeypatch.setattr(lived, "TRIES", 1)
    status, _, err = elsp("solve", table, *PLANT, "--report", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert (status, "will be added" in err, "under today" in page) == (0, True, True)
