"""Stock counts and closures, each recorded once for the whole plant."""

import datetime as dt

import pytest

from elsp import InputError
from elsp.model.calendar import Span
from elsp.model.facts import WHOLE_PLANT, Closures
from elsp.model.week import Batch, Order
from elsp.work import facts, machines, moving, tables, typed_stock
from elsp.work.handing_over import hand_over
from tests.mondays import WEEK, at, plant_work, with_cell
from tests.work.test_state_machine import planned

NEXT = dt.date(2027, 1, 11)
MUSTARD = 1850  # cases a week


@pytest.fixture(scope="module")
def next_monday():
    return moving.move_on(hand_over(facts.record_count(plant_work(), {"Mustard": 0})), NEXT)


def held(work, product="Mustard"):
    return facts.stock_of(work)[product]


def test_a_figure_typed_equal_to_the_last_count_is_a_count(next_monday):
    assert held(next_monday).quantity > 0
    typed = typed_stock.record(next_monday, {"Mustard": "0"})
    assert (typed.schedule.stock["Mustard"], held(typed).carried) == (0, False)
    with pytest.raises(InputError, match=r"Mustard.*'lots'"):
        typed_stock.record(next_monday, {"Mustard": "lots"})


@pytest.mark.parametrize("source", ["file", "typed", "table"])
def test_a_recount_leaves_none_of_the_old_batches(source):
    batches = [Batch("Mustard", 900, NEXT), Batch("Garlic aioli", 50, NEXT)]
    work = facts.record_count(plant_work(), {"Mustard": 900, "Garlic aioli": 50}, batches=batches)
    again = facts.record_count(work, {"Mustard": 900}, source=source)
    assert [batch.product for batch in again.week.batches] == ["Garlic aioli"]


def test_a_later_export_is_a_count_unless_it_has_last_weeks_figures(next_monday):
    work = facts.record_count(next_monday, {"Mustard": 5}, batches=[Batch("Mustard", 5, NEXT)])
    assert tables.take_table(work, work.inputs.table).work.facts.stock == work.facts.stock
    later = tables.take_table(work, with_cell(work.inputs, "Mustard", "on_hand", "77").table).work
    assert (held(later).quantity, held(later).batches) == (77, ())


def test_an_old_count_is_carried_through_what_was_made_and_sold(next_monday):
    old = facts.record_count(next_monday, {"Mustard": 1000}, WEEK.start)
    assert held(old).quantity == held(next_monday).quantity + 1000
    friday = facts.record_count(next_monday, {"Mustard": 1000}, dt.date(2027, 1, 8))
    assert (held(friday).quantity, held(friday).carried) == (1000, False)
    assert held(facts.record_count(friday, {"Mustard": 5}, WEEK.start)) == held(friday)


def test_what_is_left_of_an_old_counts_batch_goes_on_its_date(next_monday):
    batch = Batch("Mustard", 1000, dt.date(2027, 1, 5))
    old = facts.record_count(next_monday, {"Mustard": 1000}, WEEK.start, [batch])
    assert held(old).quantity == held(next_monday).quantity + 2 * MUSTARD / 5


def test_last_weeks_figures_are_known_when_they_come_again(next_monday):
    assert facts.counted_before(next_monday, {"Mustard": 0}) == WEEK.start
    assert facts.counted_before(next_monday, {"Mustard": 1}) is None


def test_a_launch_that_was_never_counted_is_not_made_twice():
    work = plant_work(
        inputs=with_cell(
            with_cell(plant_work().inputs, "Mustard", "demand", "0"), "Mustard", "on_hand", ""
        )
    )
    work = hand_over(facts.add_order(work, Order("Mustard", dt.date(2027, 1, 19), 800)))
    assert [run.quantity for run in work.schedule.runs if run.product == "Mustard"] == [800]
    later = moving.move_on(work, dt.date(2027, 1, 20))
    assert (held(later).quantity, later.facts.orders) == (0, ())
    assert "Mustard" not in {run.product for run in later.schedule.runs}


def test_a_closure_of_days_that_are_booked_as_worked_is_refused(next_monday):
    with pytest.raises(InputError, match=r"2027-01-07 lies before the start.*Give a stock count"):
        facts.close(next_monday, WHOLE_PLANT, Closures((dt.date(2027, 1, 7),)))


def test_one_machine_opens_in_the_plants_shutdown_and_the_other_stays_shut():
    shutdown = Closures((NEXT,), (Span(at(12, 6), at(12, 14)),))
    work = facts.close(planned("two machines"), WHOLE_PLANT, shutdown)
    work = facts.reopen(work, "L1", Closures((NEXT,), (Span(at(12, 10), at(12, 14)),)))
    assert work.facts.closed("L1") == Closures((), (Span(at(12, 6), at(12, 10)),))
    assert work.facts.closed("L2") == shutdown
    assert facts.reopen(work, WHOLE_PLANT, shutdown).facts.closures == {}


def test_machines_share_a_count_and_an_order_as_they_share_the_demand():
    work = facts.record_count(planned("split demand"), {"A": 1000})
    each = machines.at_work(facts.add_order(work, Order("A", NEXT, 500))).values()
    assert [(own.schedule.stock["A"], own.week.orders[0].quantity) for own in each] == [
        (600, 300),
        (400, 200),
    ]
    assert held(planned("split demand"), "A").quantity == 1500 + 1000
