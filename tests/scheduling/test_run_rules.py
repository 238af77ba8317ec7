"""The rules of a run. The replay has checked that each is kept, so these ask what it does."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise

import pytest

import elsp
from elsp.model.calendar import read_pattern
from elsp.scheduling import make_schedule
from elsp.scheduling.moving_on import move_on_with_stock
from tests.scheduling.cases import HOURS, MONDAY, changed, plant, week

LINE = plant(5, multiples=False)


def cleaned(line):
    pattern = read_pattern("Mon-Fri 06:00-22:00", cleans="Sat 06:00-14:00; Tue 22:00-23:00")
    return replace(line, units=replace(line.units, pattern=pattern))


RULES = {
    "weekly cleans": cleaned(LINE),
    "running hours": replace(LINE, clean_after=10, clean_time=2, changeover_hour_cost=50),
    "largest lots": changed(LINE, max_lot=lambda p: 4 * p.production_rate),
    "start-up loss": cleaned(changed(LINE, startup_loss=lambda p: 90, unit_cost=lambda p: 2)),
    "release time": changed(LINE, release_time=lambda p: 3 * HOURS / 7),
}


def scheduled(wheel, rule, **changes):
    plan = wheel(RULES[rule])
    stock = {p.name: round(2 * HOURS * p.demand) for p in plan.line.products}
    return make_schedule(plan, week(weeks=6, **changes), stock)


@pytest.mark.parametrize("follow", ["wheel", "cost"])
@pytest.mark.parametrize("rule", RULES)
def test_nothing_runs_out_and_days_that_go_as_planned_change_no_run(wheel, rule, follow):
    first = schedule = scheduled(wheel, rule, follow=follow)
    for later in (dt.datetime(2027, 1, 12, 13), MONDAY + dt.timedelta(14)):
        work, stock = move_on_with_stock(schedule, later)
        schedule = make_schedule(first.plan, work, stock)
        ahead = [run for run in schedule.runs if not run.firm and run.setup_start < first.end]
        assert ahead == [run for run in first.runs if run.setup_start >= schedule.start]
        assert first.shortages == schedule.shortages == ()


def test_the_first_run_after_a_weekly_clean_has_only_its_start_up_loss(wheel):
    schedule = scheduled(wheel, "start-up loss")
    fresh = [run for run in schedule.runs if run.after_clean]
    assert len(fresh) >= 5
    for run in fresh:
        assert run.changeover_time == pytest.approx(90 / run.rate)
        assert run.changeover_cost == pytest.approx(180)


def test_a_clean_that_falls_due_lengthens_the_changeover_also_within_a_product(wheel):
    runs = scheduled(wheel, "running hours").runs
    assert max(run.running for run in runs) <= 10 + 1e-6
    assert {run.changeover_time for run in runs if run.clean_time} == {2}
    assert any(run.clean_time and run.after == run.product for run in runs)


def test_more_than_the_largest_lot_is_made_in_runs_with_their_own_setup_between(wheel):
    again = [
        b for a, b in pairwise(scheduled(wheel, "largest lots").runs) if a.product == b.product
    ]
    assert again
    assert all(r.changeover_time == LINE.products[LINE.index[r.product]].setup_time for r in again)


def test_an_order_is_made_its_release_time_before_it_leaves():
    line = changed(RULES["release time"], make_to_order=lambda p: True)
    orders = {"P000": {"2027-01-14": 2_000}}
    (run,) = elsp.schedule(None, {}, line=line, start=MONDAY, orders=orders).runs
    assert run.end == dt.datetime(2027, 1, 11, 22)
