import csv
import json
import re

import openpyxl
import pytest

from elsp.cli import main
from tests.helpers import PAPER_CSV, PLANT_CSV, ROOT

SAMPLE = ROOT / "tests" / "data" / "schedule-1.json"
WHEEL = ["--policy", "common-cycle", "--rates", "full", "--period", "2 weeks"]
PLANT = [PLANT_CSV, *WHEEL, "--carrying-rate", "25%", "--start", "2027-01-04"]
SHIFTS = [
    "--shift",
    "Mon-Fri 06:00-22:00",
    "--shift",
    "Sat 06:00-14:00",
    "--stop",
    "Wed 06:00-10:00",
]


@pytest.fixture
def schedule(capsys):
    def call(*arguments):
        status = main(["schedule", *map(str, arguments)])
        return status, *capsys.readouterr()

    return call


def test_the_file_still_has_all_that_the_saved_sample_has(schedule, tmp_path):
    (tmp_path / "count.csv").write_text("Product,Stock on hand (cases)\nMustard,0\n")
    status, out, _ = schedule(*PLANT, *SHIFTS, "--stock", tmp_path / "count.csv", "--json")
    record, sample = json.loads(out), json.loads(SAMPLE.read_text())
    assert (status, record["format"], record["plan"]["basic_period"]) == (0, sample["format"], 168)
    assert record.keys() >= sample.keys()
    for key in ("runs", "shortages"):
        assert record[key][0].keys() >= sample[key][0].keys()
    assert record["shortages"][0] == pytest.approx(sample["shortages"][0])
    assert all(isinstance(run["quantity"], int) for run in record["runs"])


def test_it_reads_as_an_answer_and_says_what_would_prevent_a_shortage(schedule, tmp_path):
    status, out, _ = schedule(*PLANT, *SHIFTS, "--closed", "2027-01-05..2027-01-16")
    assert status == 0
    assert out.index("At risk:") < out.index("Work ") < out.index("\nOrder")


def test_a_forecast_and_the_product_on_the_line_are_used(schedule, tmp_path):
    (tmp_path / "f.csv").write_text(
        "Product,2027-01-04,2027-01-11\nGarlic aioli,3000,3000\nFudge,1,1\n"
    )
    options = ["--forecast", tmp_path / "f.csv", "--on-line", "mustard", "--json"]
    _, out, err = schedule(*PLANT, *SHIFTS, *options)
    runs = json.loads(out)["runs"]
    assert sum(run["quantity"] for run in runs if run["product"] == "Garlic aioli") > 3900
    assert runs[0]["product"] != "Mustard" or runs[0]["start"] == runs[0]["setup_start"]
    assert re.search(r"Left out .*Fudge", err)


def test_two_mondays_through_a_saved_scenario(schedule, tmp_path):
    work, book, listed = (tmp_path / name for name in ("work.json", "w.xlsx", "runs.csv"))
    assert (
        schedule(*PLANT, *SHIFTS, "--save", work, "--workbook", book, "--run-list", listed)[0] == 0
    )
    assert openpyxl.load_workbook(book).sheetnames
    assert any("Mustard" in row for row in csv.reader(listed.read_text("utf-8-sig").splitlines()))
    (tmp_path / "count.csv").write_text("Product,Stock on hand (cases)\nMustard,90000\n")
    status, out, _ = schedule(work, "--start", "2027-01-11", "--stock", tmp_path / "count.csv")
    assert (status, "Since the schedule of Mon" in out) == (0, True)
    assert any(
        line.startswith("270104-") and "Mustard" in line and "Cancelled" in line
        for line in out.splitlines()
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([*PLANT, *SHIFTS, "--on-line", "Mustrad"], "no product 'Mustrad'. The line has 'Mustard'"),
        ([*PLANT, "--hours-per-week", "80"], "Choose the working days"),
        ([*PLANT, *SHIFTS, "--extra-shift", "Sat"], "like 2027-01-09 06:00-14:00"),
        ([PAPER_CSV], "needs a table with units"),
    ],
)
def test_bad_input_is_named(schedule, arguments, words):
    status, out, err = schedule(*arguments)
    assert (status, out, words in err) == (2, "", True)
