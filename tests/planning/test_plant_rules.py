"""What the richer searches do with changeovers, costs, a load cap and pins."""

from dataclasses import replace
from itertools import pairwise
from statistics import NormalDist

import pytest

from elsp import GeneticSettings, InputError, NoPlanError, example_line, plan_record, solve
from elsp.examples.made_up import made_up_line
from elsp.model.search import Options
from elsp.planning import Planner, restated
from elsp.simulation import replay
from tests.helpers import changed, family_line, read

PAPER = example_line("paper")
QUICK = GeneticSettings(generations=30)
RICH = pytest.mark.parametrize("policy", ["staggered", "time-varying"])
NARROW_LOTS = """product,demand,production_rate,setup_cost,setup_time,holding_cost,min_lot,max_cover
A,10,100,5,0.02,1,29.9,3.01
B,10,100,5,0.02,1,19.9,2.01
C,10,100,5,0.02,1,,"""


def extra_time(plan):
    return sum(run.end - run.start for run in plan.runs) / plan.cycle_length - plan.line.load


@RICH
def test_families_run_together(policy):
    line = family_line(0, 9, load=0.4)
    families = [line.products[line.index[run.product]].family for run in solve(line, policy).runs]
    changes = sum(one != other for one, other in pairwise(families))
    assert changes <= len(families) * 0.6


@RICH
def test_a_run_is_slowed_only_where_it_pays(policy):
    plan = solve(replace(PAPER, running_cost=12), policy, genetic=QUICK)
    assert plan.cost.slowing == pytest.approx(12 * extra_time(plan))
    assert plan.cost.slowing > 0 and plan.cost.total < 65.593
    assert extra_time(solve(replace(PAPER, running_cost=120), policy, genetic=QUICK)) < 1e-9


@RICH
def test_safety_stock_follows_the_largest_lot_and_shortens_the_cycle(policy):
    line = changed(PAPER, demand_sd=lambda p: p.demand, make_to_order=lambda p: p.name == "5")
    plan = solve(replace(line, service_level=0.98), policy, "full", genetic=QUICK)
    z, runs = NormalDist().inv_cdf(0.98), plan.runs_by_product()
    for product, record in zip(line.products[:4], plan_record(plan)["products"], strict=False):
        cover = max(run.quantity for run in runs[product.name]) / product.demand
        assert record["safety_stock"] == pytest.approx(z * product.demand * cover**0.5)
    assert plan.safety_stock[4] == 0
    assert plan.cost.setup > 1.3 * solve(PAPER, policy, "full", genetic=QUICK).cost.setup


@RICH
def test_slowing_stops_at_the_maximum_load(policy):
    plan = solve(replace(PAPER, max_load=0.8), policy, genetic=QUICK)
    assert max(plan.period_loads()) == pytest.approx(0.8)


def test_of_two_plans_that_cost_the_same_the_more_level_is_taken():
    planner = Planner(example_line("plant"), Options())
    paper, level = planner.plan("basic-period", "full"), planner.plan("staggered", "full")
    assert level.cost.total == pytest.approx(paper.cost.total)
    assert max(level.period_loads()) < 0.65 < 0.8 < max(paper.period_loads())


def test_pins_hold_in_periods_and_free_order_leaves_them_out():
    pins = {"1": (4, 3), "2": (2, 2)}
    line = changed(
        PAPER,
        multiplier=lambda p: pins.get(p.name, (None,))[0],
        first_period=lambda p: pins.get(p.name, (0, None))[1],
    )
    plan = solve(line, "staggered", "full", genetic=QUICK)
    first = {
        run.product: n + 1
        for run, n in zip(plan.runs[::-1], plan.periods_of_runs()[::-1], strict=True)
    }
    assert (plan.multipliers[:2], first["1"], first["2"]) == ((4, 2), 3, 2)
    assert solve(line, "time-varying", "full", genetic=QUICK).cost.total < 70 < plan.cost.total
    unpinned = solve(PAPER, "staggered", "full", genetic=QUICK)
    assert "2 is not made when it is pinned" in replay(replace(unpinned, line=line))


def test_free_order_finds_lots_in_narrow_limits_that_no_period_fits():
    line = read(NARROW_LOTS).line
    with pytest.raises(NoPlanError):
        solve(line, "staggered", "full", genetic=QUICK)
    runs = solve(line, "time-varying", "full", genetic=QUICK).runs_by_product()
    assert 3 * len(runs["A"]) == 2 * len(runs["B"])


def test_seeds_agree_on_a_nearly_full_line():
    line = made_up_line(12, seed=3, load=0.99)
    costs = [solve(line, "staggered", "full", seed=s, genetic=QUICK).cost.total for s in range(3)]
    assert max(costs) <= 1.01 * min(costs)


def test_the_replay_sees_a_changeover_that_is_cut_short():
    line = family_line(0, 6)
    own_setups = solve(replace(line, changeovers=None), "common-cycle")
    assert any(
        "too short a changeover" in fault for fault in replay(replace(own_setups, line=line))
    )


def test_a_files_bound_and_proof_are_not_believed():
    best, options = solve(PAPER, exact=True), Options()
    assert restated(replace(best, lower_bound=67.0), options) == best
    dearer = solve(PAPER, period=2.0)
    assert not restated(replace(dearer, proven=True), options).proven
    with pytest.raises(InputError, match="does not run"):
        restated(replace(best, opening_stock=(1e308, *best.opening_stock[1:])), options)


def test_a_start_plan_is_kept_by_polishing():
    plan = solve(PAPER, "staggered", genetic=QUICK)
    polished = Planner(PAPER, Options(start=(plan,), polish_only=True)).plan("staggered", "fixed")
    assert polished.cost.total <= plan.cost.total * (1 + 1e-6)
