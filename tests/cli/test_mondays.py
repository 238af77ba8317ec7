"""Saved work on the command line, from one Monday to the next."""

import csv
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from elsp.cli import main
from elsp.exports import scenario
from elsp.work import machines
from tests.helpers import ROOT

WHEEL = "--shift=Mon-Fri 06:00-22:00|--carrying-rate=25%|--policy=common-cycle|--rates=full"


@pytest.fixture
def elsp(capsys, tmp_path, monkeypatch):
    """Takes the arguments parted by bars, and gives the output."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "tests" / "data" / "two-fillers.csv", "plant.csv")

    def call(arguments, status=0):
        assert main(arguments.split("|")) == status, capsys.readouterr().err
        return capsys.readouterr()

    return call


def saved(name):
    return scenario.load(Path(name).read_bytes(), name)


def first_monday(elsp, more=""):
    elsp(f"schedule|plant.csv|{WHEEL}|--line=Filler 1|--start=2027-01-04|--save=1.json{more}")


def test_a_second_forecast_keeps_the_first_ones_other_products(elsp):
    Path("a.csv").write_text("Product,2027-01-11,2027-01-18\nLemon,7000,7000\n")
    Path("b.csv").write_text("Product,2027-01-11,2027-01-18\nLime,100,100\n")
    first_monday(elsp, "|--forecast=a.csv")
    elsp("schedule|1.json|--forecast=b.csv|--save=2.json")
    assert {(f.product, f.quantity) for f in saved("2.json").week.forecast} == {
        ("Lemon", 7000),
        ("Lime", 100),
    }


def test_a_counts_decimal_mark_does_not_read_the_saved_table_again(elsp):
    text = Path("plant.csv").read_text()
    Path("plant.csv").write_text(text.replace("800,200", '"1,250",200'))
    Path("count.csv").write_text("Product;Stock on hand\nLemon;1.500\n")
    first_monday(elsp, "|--decimal=.")
    elsp("schedule|1.json|--stock=count.csv|--decimal=,|--save=2.json")
    work = saved("2.json")
    assert work.inputs.reading.line.products[2].demand * 80 == pytest.approx(1250)
    assert work.schedule.stock["Lemon"] == 1500


def test_options_for_one_machine_leave_the_other_alone(elsp):
    first_monday(elsp, "|--efficiency=80%")
    elsp("schedule|1.json|--line=Filler 2|--efficiency=95%|--max-load=90%|--save=2.json")
    first = machines.switch_machine(saved("2.json"), "Filler 1")
    before = saved("1.json")
    assert (first.inputs.plant, first.own) == (before.inputs.plant, before.own)
    assert first.schedule.runs == before.schedule.runs


def test_a_part_of_a_day_is_closed_beside_the_saved_holidays(elsp):
    first_monday(elsp, "|--closed=2027-01-20")
    elsp("schedule|1.json|--closed=2027-01-12 12:00-22:00|--save=2.json")
    week = saved("2.json").week
    assert ([str(day) for day in week.closed], week.closed_hours[0].hours) == (["2027-01-20"], 10)


def test_a_plant_goes_from_its_assignment_to_one_monday_for_all(elsp):
    out = elsp(
        f"assign|plant.csv|{WHEEL}|--save=plant.json|--plant-file=p.json|--report=r.html"
    ).out
    assert "No product is split" in out and "Filler 2" in Path("r.html").read_text("utf-8")
    record = json.loads(Path("p.json").read_text())
    sample = json.loads((ROOT / "tests" / "data" / "plant-1.json").read_text())
    assert record.keys() >= sample.keys() and record["cost"] == pytest.approx(sample["cost"])
    assert list(record["machines"]) == ["Filler 1", "Filler 2"]
    Path("count.csv").write_text("Product,Stock on hand\nLemon,111\nMustard,222\n")
    files = "--stock=count.csv|--workbook=w.xlsx|--production-orders=o.csv|--save=2.json"
    out = elsp(f"schedule|plant.json|--every-machine|--start=2027-01-04|{files}|--json").out
    record = json.loads(out)
    sample = json.loads((ROOT / "tests" / "data" / "plant-schedule-1.json").read_text())
    schedules = record["machines"]
    assert record["format"] == sample["format"] and record.keys() >= sample.keys()
    assert all(schedules[name].keys() >= own.keys() for name, own in sample["machines"].items())
    orders = list(csv.reader(Path("o.csv").read_text("utf-8-sig").splitlines()))[1:]
    assert len({row[0] for row in orders}) == sum(len(each["runs"]) for each in schedules.values())
    sheets = " ".join(openpyxl.load_workbook("w.xlsx").sheetnames)
    assert "Filler 1" in sheets and "Filler 2" in sheets
    one, two = machines.machine_work(saved("2.json")).values()
    assert (one.schedule.stock["Lemon"], two.schedule.stock["Mustard"]) == (111, 222)
    assert one.handovers and two.handovers


def test_an_overloaded_machine_is_refused_an_assignment_but_gets_a_schedule(elsp):
    short = WHEEL.replace("Mon-Fri 06:00-22:00", "Mon-Tue 06:00-16:00")
    assert "Filler 1 is short of 2 hours a week" in elsp(f"assign|plant.csv|{short}", 3).err
    done = elsp(f"schedule|plant.csv|{short}|--line=Filler 1|--json")
    assert json.loads(done.out)["plan"] is None and "overloaded" in done.err


def test_the_run_list_has_the_columns_of_the_floors_sheet(elsp):
    first_monday(elsp, "|--run-list=runs.csv")
    assert (
        Path("runs.csv")
        .read_text("utf-8-sig")
        .startswith(
            "Day,Shift,Changeover at,Changeover (min),Product,Start,End,Quantity (cases),"
            "Set speed (cases/hour),Order,Note"
        )
    )


def test_production_orders_can_be_a_workbook(elsp):
    first_monday(elsp, "|--production-orders=orders.xlsx")
    assert (
        openpyxl.load_workbook("orders.xlsx").active.max_row
        == len(saved("1.json").schedule.runs) + 1
    )
