import csv
import datetime as dt
import io

import openpyxl
import pytest

from elsp import plan_record
from elsp.analysis.calendar import WorkingWeek
from elsp.analysis.run_list import job_rows, run_list
from elsp.analysis.study import Inputs, run
from elsp.exports.csv_file import to_csv
from elsp.exports.workbook import plan_workbook
from elsp.tables import load_table
from tests.helpers import AWKWARD_NAMES, awkward_csv, plant_inputs, read


@pytest.fixture(scope="module")
def inputs():
    return Inputs(load_table(awkward_csv(), "=names.csv"), plant_inputs().plant)


@pytest.fixture(scope="module")
def listed(inputs):
    return run_list(run(inputs).fixed, WorkingWeek(dt.date(2027, 1, 4)))


def test_the_workbook_is_ready_to_print(inputs, listed):
    data = plan_workbook(listed, inputs, [None] * 4)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames == ["Summary", "Run list", "Products", "Kanban", "Inputs", "Settings"]
    for sheet in book:
        assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.column_dimensions["A"].width > 13
        assert all(cell.data_type != "f" for row in sheet for cell in row)
    assert book["Run list"]["A2"].value == dt.datetime(2027, 1, 4, 6)
    assert book["Run list"]["E3"].value == pytest.approx(listed.jobs[1].run.quantity)
    assert book["Inputs"]["B2"].value == 9600
    for name in ("Products", "Inputs"):
        assert [cell.value for cell in book[name]["A"][1:]] == AWKWARD_NAMES
    assert read(data, "plan.xlsx", inputs.plant, sheet="Inputs").line == inputs.reading.line


def test_the_csv_holds_no_formula(listed):
    rows = list(csv.DictReader(io.StringIO(to_csv(job_rows(listed)).decode("utf-8-sig"))))
    assert {row["Product"] for row in rows} == {"'=1+1", *AWKWARD_NAMES[1:]}
    assert rows[0]["Start"] == "2027-01-04 06:00:00"
    assert to_csv([{"a": -1.5, "b": "-x"}]).decode("utf-8-sig").split()[1] == "-1.5,'-x"


def test_the_plan_file_has_its_documented_keys(listed, paper_plans):
    record = plan_record(listed.plan)
    assert (record["format"], record["time_unit"]) == ("elsp-plan/1", "working hour")
    assert [product["product"] for product in record["products"]] == AWKWARD_NAMES
    assert " ".join(record["products"][0]) == (
        "product demand production_rate setup_cost setup_time holding_cost min_rate min_lot "
        "max_cover safety_stock multiplier opening_stock"
    )
    assert " ".join(record["runs"][0]) == "product setup_start start end rate quantity"
    free = plan_record(paper_plans["time-varying", "fixed"])
    assert (free["basic_period"], free["products"][0]["multiplier"]) == (None, None)
