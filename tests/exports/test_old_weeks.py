"""The weeks in files of earlier versions open whole, with the runs that were handed over."""

import datetime as dt
import json

import pytest

from elsp.exports import scenario
from elsp.model.calendar import Span
from elsp.reports.week.briefing import Briefing
from elsp.work import facts, machines, moving
from tests.helpers import DATA


def opened(name, change=lambda record: None):
    record = json.loads((DATA / name).read_bytes())
    change(record)
    return record, scenario.load(json.dumps(record).encode(), name)


def saved_runs(runs):
    return [(run["product"], run["start"], run["quantity"]) for run in runs]


def runs_of(runs):
    return [(run.product, run.start.isoformat(), run.quantity) for run in runs]


@pytest.mark.parametrize("name", ["scenario-2.json", "scenario-3.json", "sauce-frozen-3.json"])
def test_every_machine_keeps_its_calendar_its_edits_and_its_records(name):
    record, work = opened(name)
    weeks = {machine: each["week"] for machine, each in record.get("machines", {}).items()}
    for machine, old in (weeks | {work.machine: record["week"]}).items():
        own = machines.switch_machine(work, machine)
        week = own.week
        assert (str(week.start), week.weeks, week.on_line) == (
            old["start"],
            old["weeks"],
            old["on_line"],
        )
        assert [str(day) for day in week.closed] == old["closed"]
        assert [s.start.isoformat() for s in week.extra_shifts] == [
            s["start"] for s in old["extra_shifts"]
        ]
        assert [(e.product, e.quantity) for e in week.forecast] == [
            (e["product"], e["quantity"]) for e in old["forecast"]
        ]
        assert runs_of(week.firm) == saved_runs(old["firm"])
        assert [hold.product for hold in week.holds] == [hold["product"] for hold in old["holds"]]
        issues = filter(None, (old["previous"], old["issued"]))
        assert [runs_of(h.schedule.runs) for h in own.handovers] == [
            saved_runs(i["runs"]) for i in issues
        ]


def test_a_schedule_that_was_handed_over_opens_with_just_its_runs_and_numbers():
    record, work = opened("sauce-frozen-3.json")
    given = record["week"]["issued"]
    assert runs_of(work.schedule.record.runs) == saved_runs(given["runs"])
    assert [run.number for run in work.schedule.record.runs] == [r["number"] for r in given["runs"]]
    assert Briefing.of(work).standing.state == "same"


def test_a_forecast_that_came_after_the_hand_over_still_counts():
    def promote(record):
        record["week"]["forecast"] = [
            {"product": "000100866", "week": "2027-01-11", "quantity": 25e3}
        ]

    work = opened("sauce-frozen-3.json", promote)[1]
    assert Briefing.of(work).standing.state == "differs"
    assert "000100866" not in {spell.product for spell in work.schedule.shortages}


def test_a_plant_has_one_stock_and_the_numbers_that_its_erp_was_given():
    record, work = opened("scenario-3.json")
    stock = facts.stock_of(work)
    assert (stock["Lemon"].quantity, stock["Lemon"].carried) == (9417, True)
    assert [batch.label for batch in stock["Mustard"].batches] == ["M1"]
    assert [order.number for order in work.facts.orders] == ["SO-1"]
    breakdown = Span(dt.datetime(2027, 1, 7, 6), dt.datetime(2027, 1, 7, 14))
    assert (work.week.closed_hours, work.week.frozen_days) == ((breakdown,), 5)
    assert [list(answers.values()) for answers in work.answers.values()] == [["leave out"]]
    first = record["week"]["issued"]["runs"][0]["number"]
    assert work.schedule.start == dt.datetime(2027, 1, 6, 12)
    assert work.schedule.runs[0].number == f"Filler 1-{first}"
    later = machines.at_work(moving.move_on(work, dt.date(2027, 1, 18))).values()
    numbers = [run.number for own in later for run in own.schedule.record.runs]
    assert len(set(numbers)) == len(numbers)


def test_a_file_of_version_4_keeps_its_facts_and_what_was_handed_over():
    record, work = opened("scenario-4.json")
    assert record["format"] == "elsp-scenario/4"
    assert work.facts.first_day == dt.date(2027, 1, 11)
    stock = {name: each.quantity for name, each in work.facts.stock.items()}
    assert stock == {"A": 500, "B": 1200, "C": 1900, "D": 1200}
    assert [(order.number, order.quantity) for order in work.facts.orders] == [("S1", 300)]
    assert work.facts.closures["L1"].days == (dt.date(2027, 1, 14),)
    assert work.facts.made["270104-B001"].quantity == 2600
    second = Briefing.of(machines.switch_machine(work, "L2"))
    assert second.standing.state == "same"
    assert [(run.number, run.product, run.quantity) for run in second.schedule.runs[:2]] == [
        ("270104-A003", "A", 4000),  # moved here from L1
        ("270104-B002", "C", 3220),
    ]
