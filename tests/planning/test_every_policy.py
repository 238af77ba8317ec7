"""One suite for every policy and rate."""

import math
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elsp import GeneticSettings, InputError, Line, NoPlanError, Product, example_line, solve
from elsp.examples.made_up import made_up_line
from elsp.model.policies import POLICIES, RATES
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.simulation import replay
from elsp.solvers import common_cycle, staggered, time_varying
from tests.helpers import changed, random_line, random_plant, shortest_cycle

pytestmark = pytest.mark.usefixtures("short_searches")
QUICK = GeneticSettings(generations=30)
PAPER = example_line("paper")
EDGES = {
    "no setup costs": changed(PAPER, setup_cost=0),
    "no setup times": changed(PAPER, setup_time=0),
    "two products": Line(PAPER.products[2:4]),
    "99% load": example_line("bomberger", 99),
    "thousandfold": Line([Product(str(i), 10.0**i, 2000, 50, 0.05, 0.1) for i in range(4)]),
    "never slow": changed(PAPER, min_rate=150),
    "identical": Line([replace(PAPER.products[0], name=name) for name in "abcd"]),
    "a long cycle": made_up_line(60),
}


def check(line, options):
    """The plans by policy and rates. No search may give one that fails the replay."""
    planner = Planner(line, options)
    plans = {stage: planner.find(*stage) for stage in product(POLICIES, RATES)}
    assert planner.dropped == planner.monitor.mishaps == []
    for stage, plan in plans.items():
        if plan:
            assert replay(plan, options.period, options.max_multiplier) == []
            assert (plan.policy, plan.rates) == stage
    cost = {stage: plan.cost.total if plan else math.inf for stage, plan in plans.items()}
    near = 1 + 1e-12
    for rates in RATES:
        simple = min(cost["common-cycle", rates], cost["basic-period", rates])
        assert cost["time-varying", rates] <= cost["staggered", rates] * near <= simple * near**2
    for policy in POLICIES:
        assert cost[policy, "fixed"] <= cost[policy, "full"] * near
        assert cost[policy, "flexible"] <= cost[policy, "fixed"] * near
    return plans


@pytest.mark.parametrize("name", EDGES)
def test_edge_cases(name):
    assert all(check(EDGES[name], Options(genetic=QUICK)).values())


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    size=st.integers(2, 9),
    load=st.sampled_from([0.02, 0.3, 0.6, 0.9, 0.99]),
    spread=st.sampled_from([0.3, 1, 2]),
    limits=st.booleans(),
    periods=st.sampled_from([None, None, 0.8, 2]),
    cap=st.sampled_from([None, None, 1, 3, 4]),
)
def test_generated_tables(seed, size, load, spread, limits, periods, cap):
    line = random_line(seed, size, load, spread, limits)
    period = periods and periods * max(1.0, shortest_cycle(line))
    plans = check(line, Options(seed, period, cap, genetic=QUICK))
    assert limits or periods == 0.8 or all(plans.values())


@pytest.mark.parametrize("seed", range(24))
def test_generated_plants(seed):
    line, period = random_plant(seed)
    plans = check(line, Options(seed, period, genetic=QUICK))
    assert plans["staggered", "full"] and plans["time-varying", "fixed"]


@pytest.mark.parametrize("search", [staggered, time_varying])
def test_a_search_whose_plans_fail_the_replay_is_counted(monkeypatch, search):
    honest = search.solve
    broken = lambda task: [replace(s, start=s.start * 0.9) for s in honest(task)]  # noqa: E731
    monkeypatch.setattr(search, "solve", broken)
    planner = Planner(PAPER, Options(genetic=QUICK))
    assert replay(planner.plan("time-varying", "full")) == []
    assert planner.dropped


@pytest.mark.parametrize("policy", POLICIES)
def test_same_seed_same_plan_whatever_was_solved_before(policy):
    line = made_up_line(8)
    planner = Planner(line, Options(seed=5, genetic=QUICK))
    planner.plan("time-varying", "full")
    assert planner.plan(policy, "fixed") == solve(line, policy, seed=5, genetic=QUICK)


@pytest.mark.parametrize("policy", POLICIES[1:])
def test_a_cut_search_keeps_its_best_and_says_so(policy):
    stopped = solve(PAPER, policy, on_progress=lambda progress: progress.policy == policy)
    timed_out = solve(PAPER, policy, time_limit=0)
    assert (stopped.ended, timed_out.ended) == ("stopped", "time-limit")
    assert max(stopped.cost.total, timed_out.cost.total) < 67.198


def test_a_plan_that_fails_the_simulation_never_leaves(monkeypatch):
    honest = common_cycle.solve
    monkeypatch.setattr(common_cycle, "solve", lambda task: [replace(honest(task)[0], cycle=2.0)])
    with pytest.raises(NoPlanError, match="failed the stock simulation"):
        solve(PAPER, "common-cycle")


def test_an_unknown_policy_is_refused():
    with pytest.raises(InputError, match="no policy 'weekly'"):
        solve(PAPER, "weekly")
