import datetime as dt

import pytest

import elsp
from elsp import InputError
from elsp.exports import scenario
from elsp.scheduling.due_runs import WhatRan
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work import machines, moving, tables, week
from elsp.work.handing_over import hand_over
from elsp.work.monday_files import take_file
from elsp.work.study import Settings, run
from tests.helpers import ROOT

ONE, TWO = "Filler 1", "Filler 2"
MONDAY, NEXT_MONDAY = dt.date(2027, 1, 4), dt.date(2027, 1, 11)


@pytest.fixture(scope="module")
def work():
    """Both machines have a wheel, and the second is open."""
    table = load_table((ROOT / "tests" / "data" / "two-fillers.csv").read_bytes(), "plant.csv")
    plant = Plant(shifts="Mon-Fri 06:00-22:00", carrying_rate="25%", period="2 weeks")
    work = tables.begin(table, plant, Settings("common-cycle", "full"))
    work = work.with_facts(start=MONDAY)
    for name in (ONE, TWO):
        work = machines.switch_machine(work, name)
        work = work.with_result(run(work.inputs))
    return work


def frozen(work):
    for name in (ONE, TWO):
        work = machines.on_machine(work, name, lambda own: week.freeze(own, dt.date(2027, 1, 29)))
    return work


def frozen_runs(work):
    each = machines.machine_work(work).items()
    return {
        name: [(r.product, r.start, r.quantity) for r in own.schedule.runs if r.firm]
        for name, own in each
    }


def test_each_machine_keeps_its_frozen_week_through_switches_and_a_file(work):
    first = week.freeze(machines.switch_machine(work, ONE), dt.date(2027, 1, 29))
    both = scenario.load(scenario.save(frozen(first)), "plant.json")
    assert frozen_runs(both)[ONE] == frozen_runs(first)[ONE] != []
    assert {product for product, _, _ in frozen_runs(both)[TWO]} == {"Ketchup", "Mustard"}


@pytest.mark.parametrize("slip", [dt.date(2027, 2, 4), dt.date(2026, 12, 4)])
def test_a_slip_in_the_start_date_loses_no_frozen_run(work, slip):
    work = frozen(work)
    back = moving.set_start(moving.set_start(work, slip), MONDAY)
    assert frozen_runs(back) == frozen_runs(work)


def test_a_recount_is_not_taken_for_next_mondays_count(work):
    recounted = take_file(hand_over(work), "Material,Qty\nKetchup,90000\n", "c.csv", "count")
    assert recounted.work.inputs.table.cells("demand") == work.inputs.table.cells("demand")
    later = moving.move_on(recounted.work, NEXT_MONDAY)
    given = work.schedule.runs
    made = sum(r.quantity for r in given if r.product == "Ketchup" and r.end.date() < NEXT_MONDAY)
    assert later.facts.stock["Ketchup"].counted_on == MONDAY
    assert later.schedule.stock["Ketchup"] == 90000 + made - 3000


def test_moving_on_moves_every_machine_by_what_it_ran(work):
    first = machines.switch_machine(work, ONE).schedule
    missed = next(run for run in first.runs if run.product == "Lemon")
    when = missed.end + dt.timedelta(minutes=1)
    stock = [
        machines.switch_machine(moving.move_on(work, when, ran), ONE).schedule.stock["Lemon"]
        for ran in ({}, {ONE: WhatRan({missed.number: 0})})
    ]
    assert stock[0] - stock[1] == missed.quantity


def test_the_library_goes_on_as_the_saved_work_does(work):
    plan, last = work.schedule.plan, work.schedule
    then = "2027-01-13 12:00"
    ours = moving.move_on(work, dt.datetime.fromisoformat(then), {"": WhatRan({}, "ketchup", 250)})
    theirs = elsp.schedule(plan, {}, start=then, previous=last, on_line="Ketchup", in_progress=250)
    assert theirs.runs == ours.schedule.runs
    assert (theirs.runs[0].reason, theirs.runs[0].quantity) == ("carried over", 250)


def test_a_correction_needs_a_run_that_was_due(work):
    with pytest.raises(InputError, match="No run with the number '270104-001' is due"):
        moving.move_on(work, MONDAY, {"": WhatRan({"270104-001": 5})})
