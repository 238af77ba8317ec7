"""The paper's model with whole multipliers, a wheel length, and limits on stock."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from elsp import GeneticSettings, example_line, simulation, solve
from elsp.model import ceilings
from elsp.model.search import Options
from elsp.planning.plans import to_plan
from elsp.solvers import basic_period
from elsp.solvers.basic_period import exact
from elsp.solvers.basic_period.model import UNFIT, Model
from elsp.solvers.basic_period.slowing import slowed_shares
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.task import Task
from tests.helpers import changed, random_line
from tests.made_up_rules import any_line, with_changeovers, with_stock_figures

CHOICES = {
    "powers": {"max_multiplier": 8},
    "whole": {"whole_multipliers": True, "max_multiplier": 6},
    "wheel": {"wheel_length": 6, "max_multiplier": 12},
}
QUICK = GeneticSettings(generations=30)


def model_for(line, rates, choice):
    return Model(Problem.of(line, rates, Options(**CHOICES[choice])))


def every_row(model):
    return np.array(list(itertools.product(*map(range, model.highest_levels + 1))))


def plan_of(model, line, levels, rates="fixed"):
    return to_plan(model.schedule(levels), line, model.problem, "basic-period", rates, 0)


def limited(line, setting, share):
    """With this share of the stock that the plan with no limit has."""
    plan = solve(line, rates="full", genetic=QUICK)
    stock = plan.peak_pallets if setting == "max_pallets" else plan.mean_stock_value
    return replace(line, **{setting: share * stock})


def test_the_slowed_shares_are_those_of_counting_periods():
    ranked = np.random.default_rng(0).integers(1, 11, (40, 5))
    for row, shares in zip(ranked.tolist(), slowed_shares(ranked, nested=False), strict=True):
        cycle = math.lcm(*row)
        made = [[period % k == 0 for k in row] for period in range(cycle)]
        slowed = np.bincount([each.index(True) for each in made if any(each)], minlength=5)
        assert shares == pytest.approx(slowed * row / cycle)


@pytest.mark.parametrize("choice", ["whole", "wheel"])
@pytest.mark.parametrize("changeovers", [False, True])
@pytest.mark.parametrize("seed", [0, 6, 12, 18, 21, 24])
def test_whatever_fits_runs_at_its_score(seed, changeovers, choice):
    line = any_line(seed, 4)
    line = with_changeovers(line, seed) if changeovers else line
    model = model_for(line, "fixed", choice)
    rows = every_row(model)
    scores = model.score(rows)
    fitting = np.flatnonzero(scores < UNFIT / 2)
    for row in np.random.default_rng(seed).choice(fitting, 6):
        plan = plan_of(model, line, rows[row])
        assert simulation.run_faults(plan, None, None) == []
        assert plan.cost.total == pytest.approx(scores[row])


@pytest.mark.parametrize("choice", list(CHOICES))
@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("seed", range(12))
def test_the_proof_matches_trying_every_row(seed, rates, choice):
    line = with_stock_figures(
        random_line(seed, 5, 0.12) if seed % 2 else any_line(3 * seed, 5), seed
    )
    if seed % 3:
        line = limited(line, ("max_pallets", "max_stock_value")[seed % 3 - 1], 0.85)
    model = model_for(line, rates, choice)
    rows = every_row(model)
    scores = model.score(rows)
    runner_up = rows[np.where(scores > scores.min() * (1 + 1e-9), scores, np.inf).argmin()]
    for start in (model.lowest_levels, runner_up):
        levels, proven = exact.prove(model, start, Monitor())
        assert proven
        assert model.cost(levels) == pytest.approx(model.cost(rows[scores.argmin()]))


@pytest.mark.parametrize("choice", list(CHOICES))
@pytest.mark.parametrize("setting", ["max_pallets", "max_stock_value"])
@pytest.mark.parametrize("changeovers", [False, True])
def test_a_stock_limit_shortens_the_period_until_it_is_just_met(changeovers, setting, choice):
    line = changed(
        with_stock_figures(random_line(2, 4, 0.1), 2),
        demand_sd=lambda p: p.demand / 4,
        safety_stock=lambda p: p.demand / 2,
        lot_multiple=None,
    )
    line = replace(with_changeovers(line, 2) if changeovers else line, service_level=0.95)
    line = limited(line, setting, 0.6)
    model = model_for(line, "full", choice)
    rows = every_row(model)
    fitting = np.flatnonzero(model.score(rows) < UNFIT / 2)
    for row in np.random.default_rng(0).choice(fitting, 8):
        plan = plan_of(model, line, rows[row], "full")
        stock = plan.peak_pallets if setting == "max_pallets" else plan.mean_stock_value
        assert stock == pytest.approx(getattr(line, setting))


def test_with_no_plan_within_the_limit_the_least_stock_is_handed_over():
    line = replace(with_stock_figures(random_line(1, 4, 0.5), 1), max_stock_value=1e-3)
    line = changed(line, lot_multiple=None)
    options = Options(genetic=QUICK, max_multiplier=4)
    task = Task(Problem.of(line, "full", options), options, [], np.random.default_rng(0), Monitor())
    assert basic_period.solve(task) == []
    model = Model(task.problem)
    rows = every_row(model)
    running = rows[model.evaluate(rows).runs]
    least = min(model.schedule(row).stock_value(task.problem) for row in running)
    assert task.over_limit[0].stock_value(task.problem) == pytest.approx(least)


def test_a_limit_on_pallets_that_costs_something_leaves_the_plan_unproven(paper):
    line = changed(paper, pallet_size=2)
    assert solve(limited(line, "max_pallets", 1.5), rates="full", exact=True, genetic=QUICK).proven
    tight = solve(limited(line, "max_pallets", 0.8), rates="full", exact=True, genetic=QUICK)
    assert not tight.proven


def test_whole_numbers_beat_powers_of_two_on_bombergers_line():
    line = example_line("bomberger", 44)
    powers, whole = (
        solve(line, rates="full", exact=True, genetic=QUICK, whole_multipliers=any_number)
        for any_number in (False, True)
    )
    assert powers.proven and whole.proven
    assert (powers.cost.total, whole.cost.total) == pytest.approx((23.872, 23.511), abs=1e-3)


def test_a_cycle_with_too_many_runs_does_not_fit():
    model = Model(Problem.of(random_line(0, 20, 0.002), "full", Options(whole_multipliers=True)))
    primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71]
    for count, fits in ((5, True), (6, False), (20, False)):
        k = primes[:count] + [1] * (20 - count)
        assert (sum(math.lcm(*k) // each for each in k) <= ceilings.RUNS_IN_CYCLE) == fits
        assert (model.cost(model.levels_of(np.array(k))) < math.inf) == fits
