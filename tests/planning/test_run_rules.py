"""Wheels on a line with cleans, largest lots, start-up loss, release time and remaining life."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from elsp import Changeovers, InputError, Line, NoPlanError, Product, solve
from elsp.analysis.plan.figures import cost_parts, product_figures
from elsp.analysis.plan.spans import spans
from elsp.model.calendar import read_pattern
from elsp.model.policies import POLICIES, RATES
from elsp.model.search import Options
from elsp.model.turns import further_runs
from elsp.model.units import Units
from elsp.planning import Planner, restated
from elsp.reports.plan.headline import facts
from tests.helpers import changed, family_line, random_plant

pytestmark = pytest.mark.usefixtures("short_searches")
WEEK = 80


def ladder(cleans="Sat 06:00-14:00", **terms):
    """Six products from the mildest to the strongest. There is no way back but the clean."""
    demands = [37, 67, 29, 12, 9, 46]
    products = [
        Product(f"P{i}", d, 400, 0, 0.25, 0.0015, unit_cost=8) for i, d in enumerate(demands)
    ]
    time = [[0.5 if j > i else 0.25 if j == i else math.inf for j in range(6)] for i in range(6)]
    units = Units(WEEK, 5, pattern=read_pattern("Mon-Fri 06:00-22:00", "", cleans))
    return Line(products, units, Changeovers(time, np.zeros((6, 6))), 200, **terms)


@pytest.mark.parametrize("policy", ["common-cycle", "basic-period", "staggered"])
def test_a_weekly_clean_is_the_way_back(policy):
    plan = solve(ladder(), policy, "full", period=WEEK)
    assert plan.clean_periods
    for _, runs in itertools.groupby(plan.runs, lambda run: run.start // WEEK):
        first, *rest = runs
        assert (first.start % WEEK, first.setup_start) == (0, first.start) or first.product != "P0"
        assert all(a.product < b.product for a, b in itertools.pairwise([first, *rest]))
    changes = len(plan.runs) - round(plan.cycle_length / WEEK)
    assert plan.cost.setup == pytest.approx(changes * 100 / plan.cycle_length)
    assert 0.5 * plan.cost.total < plan.lower_bound <= plan.cost.total
    assert restated(replace(plan, clean_periods=False), Options(period=WEEK)).clean_periods


def test_without_a_weekly_period_the_advice_points_to_the_clean():
    with pytest.raises(NoPlanError, match="periods of 1 week"):
        solve(ladder(), "staggered", "full")
    with pytest.raises(InputError, match="give the period"):
        solve(ladder("", clean_periods=True), "staggered", "full")


@pytest.mark.parametrize("seed", range(4))
def test_the_common_cycle_from_a_clean_is_the_best_of_all_orders(seed):
    line = family_line(seed, 6, clean_periods=True)
    plan = solve(line, "common-cycle", "full", period=8)
    paths = (itertools.pairwise(order) for order in itertools.permutations(range(6)))
    least = min(sum(line.changeover(*pair).cost for pair in path) for path in paths)
    assert (plan.proven, plan.cost.setup) == (True, pytest.approx(least / 8))


def test_free_order_leaves_the_clean_out_and_says_so():
    line = family_line(1, 5, clean_periods=True)
    planner = Planner(line, Options(period=4))
    free, staggered = (planner.plan(policy, "full") for policy in ("time-varying", "staggered"))
    assert (free.clean_periods, staggered.clean_periods, planner.dropped) == (False, True, [])
    assert "leaves out" in dict(facts(free, planner.options))["Clean"]


def test_start_up_loss_is_paid_at_every_turn_and_decides_the_lots():
    plain, lossy = (
        solve(changed(ladder(), startup_loss=loss), "staggered", "full", period=WEEK)
        for loss in (None, 60)
    )
    assert len(lossy.runs) / lossy.cycle_length < 0.7 * len(plain.runs) / plain.cycle_length
    assert lossy.changeovers[0] == pytest.approx((60 / 400, 60 * 8 + 200 * 60 / 400))


def test_cleans_are_allowed_for_between_those_that_happen_anyway():
    plan = solve(ladder(clean_after=12, clean_time=2), "common-cycle", "full", period=WEEK)
    assert sum(each.time for each in plan.allowances) == pytest.approx(3 * 2)  # in 40 hours
    assert plan.cost.setup * WEEK == pytest.approx(5 * 100 + 3 * 400)
    assert plan.period_loads() == [pytest.approx((40 + 2.5 + 6) / WEEK)]
    long_changeovers = ladder(clean_after=14, clean_time=0.5)
    plan = solve(long_changeovers, "common-cycle", "full", period=WEEK)
    assert not any(each.time for each in plan.allowances)


def test_a_line_that_is_too_full_for_the_most_cleans_still_gets_a_wheel():
    line = ladder(clean_after=21, clean_time=25)  # 40 hours of running need one clean, and not two
    plan = solve(line, "common-cycle", "full", period=WEEK)
    assert sum(each.time for each in plan.allowances) == pytest.approx(25)


@pytest.mark.parametrize(
    ("quantity", "step", "runs"),
    [(40, 1e-9, 0), (100, 1e-9, 0), (101, 1e-9, 1), (300, 1e-9, 2), (130, 100, 0.3), (260, 50, 2)],
)
def test_a_turn_above_the_largest_lot_needs_further_runs(quantity, step, runs):
    assert further_runs(quantity, 100, step) == pytest.approx(runs)


@pytest.mark.parametrize("policy", ["basic-period", "staggered"])
def test_lots_stop_at_the_largest_where_a_further_run_saves_nothing(paper, policy):
    free = solve(paper, policy, "full")
    largest = {run.product: 0.98 * run.quantity for run in free.runs}
    plan = solve(changed(paper, max_lot=lambda p: largest[p.name]), policy, "full")
    assert free.cost.total < plan.cost.total < 1.01 * free.cost.total


def test_release_time_adds_stock_and_shortens_the_cover():
    """A quarter of a week is 42 hours, of which 28 are worked early in the week."""
    line = changed(ladder(), release_time=20, remaining_life=100, max_cover=270, pallet_size=50)
    plan, plain = (solve(each, "staggered", "full", period=WEEK) for each in (line, ladder()))
    assert max(plain.multipliers) > 1 == max(plan.multipliers)
    assert cost_parts(plan)["unreleased_stock"] == pytest.approx(200 * 28 * 0.0015, rel=0.03)
    assert plan.peak_pallets > 200 * 20 / 50


@pytest.mark.parametrize(
    ("terms", "values", "words"),
    [
        ({"clean_after": 4, "clean_time": 5}, {}, "cannot be kept is the most running hours"),
        ({}, {"max_lot": 50}, "cannot be kept is the maximum lots"),
        ({}, {"startup_loss": 8000, "max_cover": 90}, "start-up loss"),
        ({}, {"max_cover": 160, "remaining_life": 160}, "remaining life of 14 days leaves none"),
    ],
)
def test_the_advice_names_the_rule_that_cannot_be_kept(terms, values, words):
    with pytest.raises(NoPlanError, match=words):
        solve(changed(ladder(**terms), **values), "staggered", "full", period=WEEK)


def test_a_short_usable_life_is_met_with_a_part_of_the_week():
    line = changed(
        ladder("", clean_periods=True), max_cover=160, remaining_life=100, release_time=12
    )
    with pytest.raises(NoPlanError, match=r"(?s)leave 4\.2 days.*a period of 2\.50* working days"):
        solve(line, "staggered", "full", period=WEEK)
    assert solve(line, "staggered", "full", period=WEEK / 2).clean_periods


@pytest.mark.parametrize("policy", ["common-cycle", "staggered"])
def test_a_period_of_half_a_week_is_spared_a_changeover_once_a_week(policy):
    line = replace(ladder(), changeovers=None)
    plan = solve(line, policy, "full", period=WEEK / 2)
    weeks = plan.cycle_length / WEEK
    assert sum(plan.after_clean) == weeks >= 1
    assert plan.cost.setup == pytest.approx((len(plan.runs) - weeks) * 50 / plan.cycle_length)
    assert restated(plan, Options(period=WEEK / 2)).cost == plan.cost


def test_idle_time_comes_last_unless_the_warehouse_needs_it_between_the_runs():
    def idle_pieces(max_pallets):
        line = replace(changed(ladder(), pallet_size=50), max_pallets=max_pallets)
        plan = solve(line, "common-cycle", "full", period=WEEK)
        return plan, [span.kind for span in spans(plan, range(1))].count("Idle")

    roomy, pieces = idle_pieces(1000)
    assert (pieces, idle_pieces(0.9 * roomy.peak_pallets)[1] > 1) == (1, True)


@pytest.mark.parametrize("seed", range(12))
def test_every_policy_allows_for_any_mix_of_rules(seed):
    (line, period), rng = random_plant(seed), np.random.default_rng(seed)
    usual = solve(line, "staggered", "full", period=period)
    lots = {run.product: run.quantity for run in usual.runs}

    def sometimes(value):
        return lambda p: value(p) if rng.random() < 0.5 else None

    line = changed(
        line,
        max_lot=sometimes(lambda p: max(lots[p.name] * rng.uniform(0.4, 2), p.lot_multiple or 0)),
        startup_loss=sometimes(lambda p: 0.01 * lots[p.name]),
        release_time=sometimes(lambda p: 0.1),
        unit_cost=2,
    )
    longest = usual.basic_period * line.load / 2.5
    line = replace(line, clean_after=longest, clean_time=0.03 * longest, clean_periods=bool(period))
    planner = Planner(line, Options(period=period))
    plans = [planner.find(policy, rates) for policy in POLICIES for rates in RATES[::-1]]
    assert (planner.dropped, planner.monitor.mishaps, all(plans[6:])) == ([], [], True)
    for plan in filter(None, plans):
        assert sum(f.cost for f in product_figures(plan)) == pytest.approx(plan.cost.total)
        assert sum(cost_parts(plan).values()) == pytest.approx(plan.cost.total)
