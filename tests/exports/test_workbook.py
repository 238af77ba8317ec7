import csv
import datetime as dt
import io
from dataclasses import replace

import openpyxl
import pytest

from elsp.examples import EXAMPLES, example_table
from elsp.exports.csv_file import to_csv
from elsp.exports.workbook import plan_workbook
from elsp.reports.week.designed import DesignedReport
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work.basis import Basis
from elsp.work.study import Inputs, run
from tests.helpers import AWKWARD_NAMES, awkward_csv, plant_inputs, read
from tests.mondays import WEEK, plant_result, sheet_text, with_cell


def fits_to_page(sheet):
    setup = sheet.sheet_properties.pageSetUpPr
    return bool(setup and setup.fitToPage)


def test_the_workbook_is_ready_to_print():
    inputs = Inputs(load_table(awkward_csv(), "=names.csv"), plant_inputs().plant)
    plan = run(inputs.with_settings(policy="common-cycle")).fixed
    report = DesignedReport.of(Basis(plan, inputs), WEEK)
    data = plan_workbook(report)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert ", ".join(book.sheetnames) == (
        "Summary, Floor, Risks, Stock, Products, Kanban, Inputs, Settings"
    )
    for sheet in book:
        assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")
        assert fits_to_page(sheet) == (sheet.title != "Floor")
        assert sheet.column_dimensions["A"].width > 11
        assert all(cell.data_type != "f" for row in sheet for cell in row)
    assert book["Inputs"]["B2"].value == 9600
    for name in ("Products", "Inputs"):
        assert [cell.value for cell in book[name]["A"][1:]] == AWKWARD_NAMES
    assert read(data, "plan.xlsx", inputs.plant, sheet="Inputs").line == inputs.reading.line
    rows = list(csv.DictReader(io.StringIO(to_csv(report.run_rows()).decode("utf-8-sig"))))
    assert {row["Product"] for row in rows} == {"'=1+1", *AWKWARD_NAMES[1:]}
    assert rows[0]["Changeover at"] == "2027-01-04 06:00:00"


@pytest.mark.parametrize(
    ("decimal", "line"), [(".", "-1.5,'-x1,1.5 kg"), (",", "-1,5;'-x1;1.5 kg")]
)
def test_a_csv_has_the_decimal_mark_of_the_planners_files(decimal, line):
    data = to_csv([{"a": -1.5, "b": "-x1", "c": "1.5 kg"}], decimal)
    assert data.decode("utf-8-sig").splitlines()[1] == line


@pytest.mark.parametrize("demand", ["9700", "lots"], ids=["changed", "unreadable"])
def test_an_old_plan_is_checked_against_todays_stock_and_says_so(demand):
    result = plant_result()
    today = with_cell(result.inputs, "Ketchup 500 g", "demand", demand)
    for name, count in (("Sweet chilli", "3"), ("Mustard", "some"), ("Garlic aioli", "")):
        today = with_cell(today, name, "on_hand", count)
    report = DesignedReport.of(
        Basis.of(today, result), replace(WEEK, closed=(dt.date(2027, 1, 8),))
    )
    slips = ["A date is mistyped."]
    data, said = plan_workbook(report, slips), [*slips, *report.warnings()]
    assert all(text in sheet_text(data, "Summary") for text in said)
    for words in (
        "Out of date",
        "A date is mistyped",
        "The stock of Sweet chilli runs out",
        "is 'some'",
        "No stock is known for Mustard and Garlic aioli",
        "Closed dates push",
    ):
        assert words in " ".join(said)
    assert "Out of date" in sheet_text(data, "Floor")
    assert "some" in sheet_text(data, "Inputs")


@pytest.mark.parametrize("machine", ["", "Filler"])
def test_the_workbook_reads_back_with_its_changeovers(machine):
    table = example_table("families")
    table = table.with_changeover(0, replace(table.changeovers[0], machine=machine))
    inputs = Inputs(table, EXAMPLES["families"].plant)
    basis = Basis(run(inputs.with_settings(policy="common-cycle")).traditional, inputs)
    back = read(plan_workbook(DesignedReport.of(basis, WEEK)), "plan.xlsx", inputs.plant)
    assert back.line == inputs.reading.line
    assert Plant().with_offers(back.table.offers) == inputs.plant
    assert [matrix.machine for matrix in back.table.changeovers] == [machine, ""]


@pytest.mark.parametrize(
    "code", ["-18C Peas", "-18C Peas (1 kg)", "+Plus cola", "-18", "+4 x 1.5L"]
)
def test_a_code_that_begins_with_a_sign_is_written_as_it_is(code):
    assert next(csv.reader(to_csv([{code: 1}]).decode("utf-8-sig").splitlines())) == [code]


@pytest.mark.parametrize(
    "formula", ["=1+1", "-2+3", "+B2", "@SUM(A1)", "-SUM(A1:A2)", "-1e3*A1", "-2x|' /C calc'!A0"]
)
def test_a_formula_stays_text(formula):
    assert next(csv.reader(to_csv([{formula: 1}]).decode("utf-8-sig").splitlines())) == [
        f"'{formula}"
    ]
