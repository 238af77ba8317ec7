"""Machines share a warehouse, and make each other's runs."""

import datetime as dt

import pytest

from elsp import InputError
from elsp.model.facts import Closures
from elsp.reports.week.machines import PlantBriefing, plant_verdict
from elsp.reports.week.production_orders import order_rows
from elsp.tables import load_table
from elsp.work import assignment, facts, machines, moved_runs, moving, results, tables, week
from elsp.work.handing_over import hand_over
from elsp.work.plant_schedule import plant_schedule
from elsp.work.study import run
from tests.work.test_state_machine import HEADER, START, planned

NEXT = START + dt.timedelta(7)
FOUR_DAYS = Closures(tuple(START + dt.timedelta(day) for day in range(4)))


@pytest.fixture
def plant():
    return machines.switch_machine(planned("two machines"), "L1")


def broken(work):
    return facts.close(facts.record_count(work, {"A": 900}), "L1", FOUR_DAYS)


def test_the_warehouse_is_judged_on_the_sum_of_the_machines(plant):
    full = facts.record_count(plant, dict.fromkeys("ABCD", 3000))
    schedule = plant_schedule(full)
    assert max(schedule.pallets.stock) >= 120 and schedule.overflows[0].pallets >= 10
    assert full.schedule.overflows == schedule.overflows
    assert "warehouse overflows" in plant_verdict(full)[0]
    lopsided = facts.record_count(plant, {"A": 4500, "B": 4000, "C": 700, "D": 700})
    assert plant_schedule(lopsided).overflows == ()


def test_no_step_makes_a_machines_share_the_plants_limit(plant):
    share = machines.set_settings(plant, {"max_pallets": "70"})
    for work in (share, machines.share_settings(share), results.adopt(plant, run(share.inputs))):
        assert machines.plant_limits(work) == {"max_pallets": 110}
    typed = machines.set_typed_settings(plant, {"max_pallets": "90"})
    assert machines.plant_limits(typed) == {"max_pallets": 90}


def test_a_file_is_judged_by_what_it_does_to_every_machine(plant):
    assert plant_verdict(facts.record_count(plant, {"C": 0, "D": 0}))[1]


def test_after_a_breakdown_a_run_is_offered_and_moved_and_made_once(plant):
    work = broken(hand_over(plant, every_machine=True))
    offer = next(moved_runs.offers(work, work.schedule))
    assert (offer.run.product, offer.machine) == ("A", "L2")
    work = moved_runs.move_run(work, offer.run.number, "l2")
    briefed = PlantBriefing(plant_schedule(work))
    assert "A" not in {spell.product for b in briefed.briefings for spell in b.schedule.shortages}
    (row,) = (row for row in order_rows(*briefed.briefings) if row["Order"] == offer.run.number)
    assert (row["Machine"], row["Quantity"]) == ("L2", offer.run.quantity)
    later = moving.move_on(hand_over(work, every_machine=True), NEXT)
    made = (r for b in briefed.briefings for r in b.schedule.runs if r.product == "A")
    booked = sum(later.facts.made[r.number].quantity for r in made if r.number in later.facts.made)
    assert facts.stock_of(later)["A"].quantity == 900 + booked - 2000
    assert booked >= offer.run.quantity


def test_a_run_of_a_split_product_is_made_by_the_other_machine_for_this_ones_share():
    work = broken(hand_over(machines.switch_machine(planned("split demand"), "L1"), True))
    assert "A" in {spell.product for spell in work.schedule.shortages}
    offer = next(moved_runs.offers(work, work.schedule))
    assert (offer.run.product, offer.machine) == ("A", "L2")
    work = hand_over(moved_runs.move_run(work, offer.run.number, "L2"), every_machine=True)
    schedules = plant_schedule(work).machines
    assert "A" not in {spell.product for each in schedules.values() for spell in each.shortages}
    assert offer.run.number in [run.number for run in schedules["L2"].runs]
    later = moving.move_on(work, NEXT)
    own = (run for run in schedules["L1"].runs if run.product == "A")
    made = sum(later.facts.made[r.number].quantity for r in own if r.number in later.facts.made)
    share = 0.6 * (900 - 2000) + made + offer.run.quantity
    assert facts.stock_of(later)["A"].parts["L1"] == pytest.approx(share)


def test_a_count_as_expected_leaves_the_machines_their_parts_of_a_split_product():
    work = moving.move_on(hand_over(planned("split demand"), every_machine=True), NEXT)
    held = facts.stock_of(work)["A"]
    assert held.parts["L1"] != pytest.approx(0.6 * held.quantity)
    counted = facts.stock_of(facts.record_count(work, {"A": held.quantity + 100}))["A"]
    assert counted.parts == pytest.approx(
        {"L1": held.parts["L1"] + 60, "L2": held.parts["L2"] + 40}
    )


def statuses(work):
    rows = order_rows(*PlantBriefing(plant_schedule(work)).briefings)
    return [(row["Order"], row["Machine"], row["Status"]) for row in rows]


def test_a_change_on_one_machine_does_not_send_the_others_orders_as_new_again():
    work = hand_over(machines.switch_machine(planned("split demand"), "L1"), every_machine=True)
    work = week.set_quantity(work, work.schedule.runs[1], 700)
    sent = statuses(work)
    assert {status for _, machine, status in sent if machine == "L2"} == {"unchanged"}
    assert statuses(hand_over(work, every_machine=True)) == sent


def test_a_moved_run_that_its_host_releases_is_cancelled_once(plant):
    given = (work := hand_over(plant, every_machine=True)).schedule.runs[0]
    work = hand_over(moved_runs.move_run(work, given.number, "L2"), every_machine=True)
    work = hand_over(week.release(machines.switch_machine(work, "L2"), given.product))
    numbers = [number for number, _, _ in statuses(work)]
    assert len(numbers) == len(set(numbers))


def test_a_released_run_is_not_kept_as_a_token_lot():
    work = hand_over(machines.switch_machine(planned("split demand"), "L1"), every_machine=True)
    work = facts.record_count(work, {"A": 5000})
    given = next(run for run in work.schedule.runs if run.product == "A")
    work = hand_over(moved_runs.move_run(work, given.number, "L2"), every_machine=True)
    runs = week.release(machines.switch_machine(work, "L2"), "A").schedule.runs
    assert min(run.quantity for run in runs) > 100


def test_a_run_that_ends_days_later_has_changed(plant):
    work = week.change(hand_over(plant, every_machine=True), frozen_days=14)
    first = work.schedule.runs[0]
    work = facts.close(work, "L1", Closures((first.start.date() + dt.timedelta(1),)))
    assert work.schedule.runs[0].start == first.start
    assert (first.number, "L1", "changed") in statuses(work)


def test_a_frozen_run_gets_its_time_back_once_the_run_before_it_has_left(plant):
    work = hand_over(week.change(plant, frozen_days=14), every_machine=True)
    first, second = work.schedule.runs[:2]
    work = facts.close(work, "L1", Closures((first.start.date(),)))
    assert work.schedule.runs[1].start > second.start
    runs = moved_runs.move_run(work, first.number, "L2").schedule.runs
    assert [run.start for run in runs if run.number == second.number] == [second.start]


def test_freezing_one_of_the_runs_that_were_put_back_keeps_their_order():
    work = hand_over(week.change(planned("one line"), frozen_days=28))
    days = tuple(START + dt.timedelta(day) for day in range(14, 18))
    work = hand_over(facts.close(work, "", Closures(days)))
    before = [(run.number, run.start) for run in work.schedule.runs]
    for each in work.schedule.runs:
        assert [(r.number, r.start) for r in week.freeze_run(work, each).schedule.runs] == before


def test_a_host_changes_over_from_the_run_that_it_took_over(plant):
    work = facts.record_count(plant, {"C": 6000, "D": 3000})
    work = moved_runs.move_run(work, (given := work.schedule.runs[0]).number, "L2")
    later = moving.move_on(hand_over(work, every_machine=True), NEXT)
    assert plant_schedule(later).machines["L2"].runs[0].after == given.product


def test_a_spare_machine_can_take_a_run(plant):
    rows = [
        f"{name},L1,Spare,{demand},100,1,100,10,100,4000"
        for name, demand in (("A", 2000), ("B", 900))
    ]
    work = tables.begin(
        load_table("\n".join([HEADER, *rows]), "t.csv"), plant.defaults, plant.inputs.settings
    )
    work = moving.set_start(machines.set_settings(work, {"max_pallets": ""}), START)
    work = facts.close(
        facts.record_count(work.with_result(run(work.inputs)), {"A": 900}), "L1", FOUR_DAYS
    )
    urgent = next(each for each in work.schedule.runs if each.product == "A")
    schedules = plant_schedule(moved_runs.move_run(work, urgent.number, "Spare")).machines
    assert [each.number for each in schedules["Spare"].runs] == [urgent.number]
    assert schedules["L1"].shortages == ()


def test_a_machine_that_cannot_make_the_product_is_refused(plant):
    with pytest.raises(InputError, match=r"cannot go to 'L9'. It can go to L2"):
        moved_runs.move_run(plant, plant.schedule.runs[0].number, "L9")


def test_a_product_that_moves_keeps_its_stock_and_its_frozen_run(plant):
    frozen = next(each for each in plant.schedule.runs if each.product == "B")
    work = week.freeze_run(plant, frozen)
    work = assignment.with_wheels(work, assignment.find(work, 1, {"B": "L2"}))
    schedules = plant_schedule(work).machines
    assert [(r.number, r.quantity) for r in schedules["L1"].runs if r.product == "B"] == [
        (frozen.number, frozen.quantity)
    ]
    assert schedules["L2"].stock["B"] == 2400
    assert {each.number for each in schedules["L2"].week.arrivals} == {frozen.number}
