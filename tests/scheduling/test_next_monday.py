import datetime as dt
from dataclasses import replace

import pytest

from elsp import InputError
from elsp.model.calendar import read_closed
from elsp.scheduling import edits, make_schedule, moving_on
from elsp.scheduling.remedy import ShortageRemedy, remedy
from tests.scheduling.cases import MONDAY, changed, enough_stock, plant, projected, week

NEXT = MONDAY + dt.timedelta(7)
TANKS = plant(8)
BUFFERED = replace(
    changed(plant(9, families=3), demand_sd=lambda p: p.demand * 2), service_level=0.98
)
WHEELS = {
    "weekly": (TANKS, "staggered", "full", 80),
    "buffered": (BUFFERED, "staggered", "full", 80),
    "slowed, across weekends": (plant(6, multiples=False), "time-varying", "fixed", None),
}


def first_monday(wheel, kind="weekly"):
    plan = wheel(*WHEELS[kind])
    stock, on_line = enough_stock(plan.line, 1, margin=0.5)
    return make_schedule(
        plan, week(on_line=on_line, weeks=8, closed=read_closed("2027-02-04")), stock
    )


def again(schedule, work, stock=None):
    return make_schedule(schedule.plan, work, stock or schedule.stock)


def orders(runs):
    return [(run.product, run.start, run.quantity) for run in runs]


@pytest.mark.parametrize("kind", WHEELS)
def test_with_stock_as_projected_each_monday_gives_the_same_runs(wheel, kind):
    first = schedule = first_monday(wheel, kind)
    for weeks in range(1, 5):
        day = MONDAY + dt.timedelta(weeks=weeks)
        schedule = again(schedule, moving_on.move_on(schedule, day), projected(schedule, day))
        was = [run for run in first.runs if run.setup_start >= schedule.start]
        now = [run for run in schedule.runs if run.reason != "carried over"]
        assert was and schedule.shortages == ()
        for old, new in zip(was, now[: len(was)], strict=True):
            assert (old.number, old.quantity) == (new.number, new.quantity)
            assert (
                abs(
                    schedule.timeline.line_hours(old.start)
                    - schedule.timeline.line_hours(new.start)
                )
                < 0.25
            )


def test_a_run_that_is_needed_a_little_before_its_turn_keeps_it(wheel):
    plan = wheel(plant(4, multiples=False), "common-cycle", period=160)
    last = plan.line.products[plan.line.index[plan.runs[-1].product]]
    stock = dict(zip(plan.line.names, plan.opening_stock, strict=True))
    stock = {p.name: stock[p.name] + 30 * p.demand for p in plan.line.products}
    stock[last.name] -= 30.2 * last.demand
    schedule = make_schedule(plan, week(on_line=plan.runs[0].product), stock)
    assert [run for run in schedule.runs if run.off_wheel] == []
    assert min(run.stock_before for run in schedule.runs) > -0.1


def test_a_run_in_progress_is_finished_first(wheel):
    first = first_monday(wheel)
    run = next(
        run for run in first.runs if run.start.date() < run.end.date() and run.start.date() > MONDAY
    )
    second = again(
        first, moving_on.move_on(first, run.end.date()), projected(first, run.end.date())
    )
    rest = second.runs[0]
    assert (rest.product, rest.reason, second.week.on_line) == (
        run.product,
        "carried over",
        run.product,
    )
    assert abs(rest.end - run.end) <= dt.timedelta(seconds=2)
    assert 0 < rest.quantity < run.quantity
    assert (rest.changeover_time, rest.setup_start) == (0, rest.start)


def test_the_wheel_goes_on_whatever_the_count(wheel):
    first = first_monday(wheel)
    stock = projected(first, NEXT)
    victim = max(stock, key=stock.get)
    second = again(first, moving_on.move_on(first, NEXT), stock | {victim: stock[victim] // 3})
    turned = (second.record.position - first.record.position) * first.plan.cycle_length
    assert turned == pytest.approx(80)
    assert {run for run in orders(second.runs) if run[0] == victim} - set(orders(first.runs))


def test_freezing_changes_nothing_and_frozen_runs_outlive_a_new_count(wheel):
    first = first_monday(wheel)
    work = edits.freeze(first, dt.date(2027, 1, 15))
    frozen = [run for run in first.runs if run.setup_start.date() <= dt.date(2027, 1, 15)]
    for was, now in zip(first.runs, again(first, work).runs, strict=True):
        assert (was.product, was.quantity) == (now.product, now.quantity)
        assert abs(was.start - now.start) <= dt.timedelta(seconds=2)
    for factor in (0.3, 9):
        other = again(first, work, {name: amount * factor for name, amount in first.stock.items()})
        assert orders(run for run in other.runs if run.firm) == orders(frozen)


def test_a_dropped_run_shows_what_then_runs_short_and_can_be_released(wheel):
    first = first_monday(wheel)
    run = first.runs[12]
    dropped = again(first, edits.drop(first, run))
    assert {shortage.product for shortage in dropped.shortages} == {run.product}
    assert f"{run.product} gets no further run before" in " ".join(dropped.notes)
    assert remedy(dropped) == ShortageRemedy(release=True)
    assert orders(again(dropped, edits.release(dropped)).runs) == orders(first.runs)


def test_an_edit_holds_its_product_back_only_until_the_edited_run_is_past(wheel):
    first = first_monday(wheel)
    monday = first.week.first_day + dt.timedelta(7)
    for run in (first.runs[0], first.runs[-1]):
        dropped = again(first, edits.drop(first, run))
        ahead = run.start.date() >= monday
        assert len(moving_on.move_on(dropped, monday).holds) == ahead


def test_a_changed_quantity_and_a_moved_run_stand(wheel):
    first = first_monday(wheel)
    run = first.runs[12]
    tank = TANKS.products[TANKS.index[run.product]].lot_multiple
    larger = again(first, edits.set_quantity(first, run, run.quantity + tank))
    assert (run.product, run.start, run.quantity + tank) in orders(larger.runs)
    assert larger.shortages == ()
    when = dt.datetime.combine(run.start.date() + dt.timedelta(7), dt.time(9))
    moved = again(first, edits.move(first, run, when))
    (there,) = [r for r in moved.runs if r.firm and r.start > run.start]
    changed_over = when + dt.timedelta(hours=TANKS.products[TANKS.index[run.product]].setup_time)
    assert (there.product, there.quantity, there.start) == (run.product, run.quantity, changed_over)


def test_an_edit_that_cannot_be_says_what_would_do(wheel):
    first = first_monday(wheel)
    run = first.runs[3]
    with pytest.raises(InputError, match=f"is a multiple of .* Give {run.quantity:g} or"):
        edits.set_quantity(first, run, run.quantity + 1)
    with pytest.raises(InputError, match="or drop the run"):
        edits.set_quantity(first, run, 0)
    with pytest.raises(InputError, match="outside the schedule"):
        edits.move(first, run, dt.datetime(2028, 1, 1))
    frozen = again(first, edits.freeze_run(first, run))
    with pytest.raises(InputError, match=f"taken by the frozen run of {run.product}"):
        edits.move(frozen, frozen.runs[9], run.start)


def test_frozen_runs_that_a_larger_lot_put_back_return_when_it_is_taken_back(wheel):
    first = first_monday(wheel)
    frozen = again(first, edits.freeze(first, dt.date(2027, 1, 8)))
    run = frozen.runs[0]
    larger = again(first, edits.set_quantity(frozen, run, 3 * run.quantity))
    assert larger.runs[1].start > frozen.runs[1].start
    back = again(first, edits.set_quantity(larger, larger.runs[0], run.quantity))
    assert orders(r for r in back.runs if r.firm) == orders(r for r in frozen.runs if r.firm)
