"""Rounding stock, and the limits on pallets and on stock value."""

import itertools
import pickle
import re
from dataclasses import astuple, replace

import numpy as np
import pytest

from elsp import GeneticSettings, InputError, NoPlanError
from elsp.exports.plan_file import plan_record
from elsp.model.policies import POLICIES, RATES
from elsp.model.search import Options
from elsp.model.stock_limits import StockLimitError
from elsp.planning import Planner, restated
from elsp.planning.conflicts import out_of_reach
from elsp.planning.plans import from_plan
from elsp.solvers.common_cycle import pallets
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme
from tests.helpers import changed, random_line, shortest_cycle
from tests.made_up_rules import any_line, with_stock_figures
from tests.tight_line import tight_line

pytestmark = pytest.mark.usefixtures("short_searches")
QUICK = Options(genetic=GeneticSettings(generations=10), tight_bound=False)
MEASURES = {"max_pallets": "peak_pallets", "max_stock_value": "mean_stock_value"}


def test_rounding_stock_is_added_to_the_same_runs(paper):
    seen = []
    plain = Planner(paper, QUICK).plan("basic-period", "full")
    plan = Planner(changed(paper, lot_multiple=4), QUICK, seen.append).plan("basic-period", "full")
    held = 2 * sum(p.holding_cost for p in paper.products)
    assert plan.runs == plain.runs
    assert plan.opening_stock == pytest.approx([stock + 2 for stock in plain.opening_stock])
    assert plan.cost.holding == pytest.approx(plain.cost.holding + held)
    assert plan.lower_bound == pytest.approx(plain.lower_bound + held)
    assert plan_record(plan)["cost"]["rounding_stock"] == pytest.approx(held)
    assert seen[-1].best == pytest.approx(plan.cost.total)


def test_a_saved_plan_gains_its_rounding_stock_once(paper):
    line = changed(paper, lot_multiple=4)
    old = replace(Planner(paper, QUICK).plan("common-cycle", "fixed"), line=line)
    opened = restated(old, QUICK)
    assert opened.runs == old.runs and opened.proven
    assert astuple(opened.cost) == pytest.approx(
        astuple(Planner(line, QUICK).plan("common-cycle", "fixed").cost)
    )
    assert restated(opened, QUICK) == opened


@pytest.mark.parametrize(
    ("setting", "figure"), [("max_pallets", "pallet_size"), ("max_stock_value", "unit_cost")]
)
def test_a_product_that_lacks_the_figure_is_named(paper, setting, figure):
    line = changed(paper, **{figure: lambda p: None if p.name == "3" else 1})
    with pytest.raises(InputError, match=f"{figure}, and there is none for product 3"):
        replace(line, **{setting: 10})


@pytest.mark.parametrize("setting", MEASURES)
@pytest.mark.parametrize("seed", [0, 2, 4, 6])
def test_every_policy_keeps_a_limit_that_binds(seed, setting):
    line = with_stock_figures(any_line(seed, 4, "families" if seed % 4 else None), seed)
    lean = Planner(line, QUICK).plan("common-cycle", "full")
    free = Planner(line, QUICK).plan("time-varying", "fixed")
    most = 0.95 * min(getattr(plan, MEASURES[setting]) for plan in (lean, free))
    planner = Planner(replace(line, **{setting: most}), QUICK)
    plans = {stage: planner.find(*stage) for stage in itertools.product(POLICIES, RATES)}
    assert not (planner.dropped or planner.monitor.mishaps)
    assert getattr(plans["time-varying", "fixed"], MEASURES[setting]) > 0.9 * most
    for (_, rates), plan in plans.items():
        if plan:
            problem, schedule = planner.problems[rates], from_plan(plan)
            limits = problem.limits
            own = schedule.peak_pallets(problem) + schedule.stock_value(problem)
            own += limits.pallets.standing + limits.value.standing
            assert getattr(plan, MEASURES[setting]) == pytest.approx(own)
            assert own <= most * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_least_peak_of_a_common_cycle_agrees_with_a_linear_programme(seed):
    line = replace(with_stock_figures(random_line(seed, 6, 0.8), seed), max_pallets=1e6)
    problem, cycle = Problem.of(line, "full"), 1.3 * shortest_cycle(line)
    order, weight = np.random.default_rng(seed).permutation(6), problem.limits.pallets.weight
    duration, place = problem.load * cycle, np.arange(6)
    programme = Programme(Monitor())
    end, peak = programme.add_columns(np.zeros(6)), programme.add_columns(np.ones(1))
    busy = (problem.setup_time + duration)[order] - cycle * (place == 0)
    programme.add_rows(6, busy, np.inf, (place, end, 1), (place, np.roll(end, 1), -1))
    # At the end of run j, product i holds what it had at its own end, less what was sold since.
    j, i = np.divmod(np.arange(36), 6)
    held = np.bincount(
        j, (weight * (cycle - duration))[order][i] - weight[order][i] * cycle * (i > j)
    )
    sold = (j, end[j], weight[order][i]), (j, end[i], -weight[order][i])
    programme.add_rows(6, held, np.inf, (place, peak, 1), *sold)
    assert pallets.least_peak(problem, order, cycle, duration) == pytest.approx(
        programme.solve().objective
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_common_cycle_finds_the_order_with_the_lowest_peak(seed):
    line = replace(with_stock_figures(random_line(seed, 6, 0.8), seed), max_pallets=1e6)
    problem, cycle = Problem.of(line, "full"), 1.1 * shortest_cycle(line)
    orders = np.array([[0, *rest] for rest in itertools.permutations(range(1, 6))])
    peaks = pallets.least_peak(problem, orders, cycle, problem.load * cycle)
    most = (peaks.min() + problem.limits.pallets.standing) * (1 + 1e-6)
    planner = Planner(replace(line, max_pallets=most), replace(QUICK, period=cycle))
    assert planner.find("common-cycle", "full")


def test_a_common_cycle_under_a_value_limit_has_the_length_that_meets_it(paper):
    line = replace(changed(paper, unit_cost=2), max_stock_value=120)
    plan = Planner(line, QUICK).plan("common-cycle", "full")
    per_length = sum(p.demand * (1 - p.load) for p in paper.products)
    assert plan.proven and plan.cycle_length == pytest.approx(120 / per_length)


@pytest.mark.parametrize("seed", range(10))
def test_the_longest_period_just_meets_the_limit(seed):
    rng = np.random.default_rng(seed)
    line = changed(random_line(seed, 5, 0.5), unit_cost=1, demand_sd=lambda p: p.demand)
    line = changed(line, safety_stock=lambda p: p.demand * rng.uniform(0, 3) * (p.name != "P0"))
    most = sum(p.safety_stock for p in line.products) * rng.uniform(1.01, 3)
    problem = Problem.of(replace(line, max_stock_value=most, service_level=0.9), "full")
    limit, k = problem.limits.value, rng.integers(1, 5, (7, 5))
    period = limit.longest_period(
        k, (limit.weight * (1 - problem.load) * k / 2).sum(1, keepdims=True)
    )
    assert limit.mean(k * period[:, None], problem.load) == pytest.approx([most] * 7)


@pytest.mark.parametrize("policy", ["common-cycle", "staggered"])
@pytest.mark.parametrize("setting", MEASURES)
def test_a_refusal_gives_the_least_found_and_a_limit_that_works(paper, setting, policy):
    line = changed(paper, pallet_size=1, unit_cost=1, safety_stock=6, lot_multiple=4)
    with pytest.raises(StockLimitError) as caught:
        Planner(replace(line, **{setting: 35}), QUICK).plan(policy, "full")
    error, message = pickle.loads(pickle.dumps(caught.value)), str(caught.value)
    [least] = error.least
    assert (least.setting, least.limit, least.safety, least.rounding) == (setting, 35, 30, 10)
    assert least.least == getattr(error.nearest, MEASURES[setting])
    assert least.least < 0.8 * getattr(Planner(line, QUICK).plan(policy, "full"), MEASURES[setting])
    assert re.match(r"No plan fits within .*35.* 30\D* as safety stock and 10\D* as round", message)
    advised = float(re.search(r"would fit with a limit of ([\d.]+)", message)[1])
    assert advised < 1.05 * least.least
    assert Planner(replace(line, **{setting: advised}), QUICK).find(policy, "full")


def test_a_limit_far_too_low_is_advised_the_lowest_that_works():
    """Under 300 pallets the search finds nothing leaner than with no limit, which is about 590."""
    line = tight_line()
    weekly = replace(QUICK, period=90)
    assert Planner(replace(line, max_pallets=510), weekly).find("staggered", "full")
    with pytest.raises(StockLimitError) as caught:
        Planner(replace(line, max_pallets=300), weekly).plan("staggered", "full")
    advised = float(re.search(r"would fit with a limit of (\d+)", str(caught.value))[1])
    assert caught.value.least[0].least <= advised <= 510
    assert Planner(replace(line, max_pallets=advised), weekly).find("staggered", "full")


def test_where_only_slowed_runs_fit_the_refusal_says_so(paper):
    line = replace(changed(paper, unit_cost=1), max_stock_value=75)
    planner = Planner(line, replace(QUICK, period=2.5))
    with pytest.raises(StockLimitError, match="With slowed runs"):
        planner.plan("common-cycle", "full")
    assert planner.plan("common-cycle", "fixed").mean_stock_value <= 75 * (1 + 1e-6)


def test_another_cause_is_not_blamed_on_the_stock_limit(paper):
    line = replace(changed(paper, unit_cost=1, min_lot=30, max_cover=4), max_stock_value=10)
    with pytest.raises(NoPlanError, match=r"^No plan fits product 5") as caught:
        Planner(line, QUICK).plan("basic-period", "fixed")
    assert not isinstance(caught.value, StockLimitError)


@pytest.mark.parametrize("seed", range(12))
def test_no_limit_that_a_plan_keeps_is_called_out_of_reach(seed):
    line = with_stock_figures(any_line(seed, 4), seed)
    lean = changed(line, setup_cost=lambda p: 1e-6, holding_cost=lambda p: p.unit_cost)
    options = replace(QUICK, period=2.0 if seed % 3 else None)
    for rates in RATES:
        if plan := Planner(lean, options).find("basic-period", rates):
            met = replace(
                line, max_stock_value=plan.mean_stock_value, max_pallets=plan.peak_pallets
            )
            assert not out_of_reach(met, Problem.of(met, rates, options), "basic-period")
