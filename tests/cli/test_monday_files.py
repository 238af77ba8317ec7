import json
from pathlib import Path

import pytest

from elsp.cli import main
from tests.tables.mondays.making import TABLE

DESIGN = ["--shift", "Mon-Fri 06:00-22:00", "--policy", "common-cycle", "--rates", "full"]


@pytest.fixture
def schedule(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, **files):
        for name, rows in files.items():
            (tmp_path / name).write_text(rows.replace(" / ", "\n"))
        return main(["schedule", *arguments]), *capsys.readouterr()

    return call


def test_an_answer_given_on_one_monday_holds_on_the_next(schedule):
    first = ["line", *DESIGN, "--start", "2027-01-04", "--stock", "count", "--save", "work.json"]
    count = "SKU,Count date,Status,Qty / 4711,2027-01-04,OK,6000 / 4711,2027-01-04,Z2,5"
    status, _, said = schedule(*first, line=TABLE, count=count)
    assert status == 2 and "--answer 'stock.Status.Z2=leave out'" in said
    assert schedule(*first, "--answer", "stock.Status.Z2=leave out")[0] == 0

    later = ["work.json", "--stock", "count", "--json"]
    status, printed, said = schedule(*later, count=count.replace("01-04", "01-11"))
    assert status == 0 and "Status 'Z2': row 3" in said
    assert json.loads(printed)["start"].startswith("2027-01-11")


def test_a_decimal_mark_for_a_count_leaves_the_saved_table_as_it_was_read(schedule):
    first = ["line", *DESIGN, "--start", "2027-01-04", "--decimal", ".", "--save", "work.json"]
    assert schedule(*first, line=TABLE.replace(",4000,", ',"1,250",'))[0] == 0
    later = ["work.json", "--stock", "count", "--decimal", ",", "--json"]
    _, printed, said = schedule(*later, count="SKU;Qty / 4711;2.500")
    assert "counted 2,500 cases" in said
    assert json.loads(printed)["plan"]["products"][0]["demand"] == 1250 / 80


def test_a_later_export_follows_a_scenario_which_is_saved_over_itself(schedule):
    first = ["line", *DESIGN, "--start", "2027-01-04", "--save", "work.json"]
    assert schedule(*first, line=TABLE)[0] == 0
    later = TABLE.replace("004711,Lemon soda,4000", "4711,Lemon soda,4400")
    status, _, said = schedule("work.json", "march", "--save", "work.json", march=later)
    assert status == 0 and "004711 Lemon soda, Demand (cases/week): 4000 → 4400" in said
    assert "4400" in Path("work.json").read_text()
    status, _, said = schedule(*first[:-1], "line")
    assert status == 2 and "is the file that was read" in said


def test_a_question_about_the_table_is_answered_in_the_same_way(schedule):
    header, *rows = TABLE.splitlines()
    table = "\n".join([f"{header},Hävikki %", *(f"{row},20" for row in rows)])
    status, _, said = schedule("line", *DESIGN, line=table)
    assert status == 2 and "--answer 'table.Hävikki %=scrap_rate'" in said
    printed = schedule("line", *DESIGN, "--json", "--answer", "table.Hävikki %=scrap_rate")[1]
    assert json.loads(printed)["plan"]["products"][0]["production_rate"] == 320
