"""The paper's equations, and its model under the rules that the paper does not have."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from elsp import GeneticSettings, simulation
from elsp.examples.made_up import made_up_line
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.planning.plans import to_plan
from elsp.solvers import paper as equations
from elsp.solvers.basic_period import exact, local_search
from elsp.solvers.basic_period.model import UNFIT, Model
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from tests.helpers import changed, random_line
from tests.made_up_rules import any_line, with_changeovers

QUICK = Options(genetic=GeneticSettings(generations=10), tight_bound=False)


def test_the_equations_give_the_papers_figures(paper):
    problem, k = Problem.of(paper, "full"), np.array([2, 2, 2, 1, 2])
    sums, free = ((problem.setup_cost / k).sum(), problem.slope @ k), 1 - problem.load @ k
    period = equations.economic_period(*sums)
    assert period == pytest.approx(1.68379, abs=1e-5)
    assert equations.cost_rate(*sums, period) == pytest.approx(71.26766)
    by_product = equations.lot_cost_rate(20, problem.weight, k * period, problem.load)
    assert by_product == pytest.approx([8.432, 11.917, 10.925, 29.782, 10.212], abs=1e-3)
    assert equations.idle_time(0.25, free, period) == pytest.approx(0.0194, abs=1e-4)
    assert equations.idle_time(0.25, free, equations.shortest_period(0.25, free)) == pytest.approx(
        0
    )
    assert equations.slowed_rate(50 * period, 150, 0.446) == pytest.approx(83.585, abs=0.01)
    slowed_once = equations.lot_cost_rate(
        20, problem.weight[3], period, 50 / np.array([150, 83.585])
    )
    assert equations.product_cost(slowed_once) == pytest.approx((29.782 + 22.669) / 2, abs=1e-3)
    assert equations.top_level(2 ** np.arange(9), np.array([0.25, 0.24, 0.6])).tolist() == [1, 2, 0]
    assert equations.slowing_priority(np.array([1, 3, 3, 9]), np.arange(4) < 3).tolist() == [
        1,
        2,
        0,
    ]


@pytest.mark.parametrize("changeovers", [None, "pairs", "families"])
@pytest.mark.parametrize("seed", range(18))
def test_whatever_fits_runs_at_its_score(seed, changeovers):
    line = any_line(seed, 2 + seed % 4, changeovers)
    problem, rng = Problem.of(line, "fixed"), np.random.default_rng(seed)
    orders = (np.array(order) for order in itertools.permutations(range(problem.size)))
    order = next((o for o in orders if problem.setups.times_along(o).sum() < np.inf), None)
    if order is None or (problem.limits.longest <= 0).any():
        pytest.skip("this line has no plan")
    model, levels = Model(problem, order), rng.integers(4, size=(60, problem.size))
    levels[:20] //= 2
    scores = model.score(levels)
    for row in np.flatnonzero(scores < UNFIT / 2)[-8:]:
        plan = to_plan(model.schedule(levels[row]), line, problem, "basic-period", "fixed", 0)
        assert simulation.run_faults(plan, None, None) == []
        assert plan.cost.total == pytest.approx(scores[row])


@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("seed", range(30))
def test_the_proof_holds_under_every_rule(seed, rates):
    line = any_line(seed, 5)
    if seed % 4 == 0:
        line = changed(line, multiplier=lambda p: {"P0": 2, "P3": 1}.get(p.name))
    model = Model(Problem.of(line, rates, Options(max_multiplier=8)))
    limits = model.problem.limits
    if (limits.longest <= 0).any():
        pytest.skip("this line has no plan")
    ranges = map(range, model.lowest_levels, model.highest_levels + 1)
    every = np.array(list(itertools.product(*ranges)))
    levels, proven = exact.prove(model, model.lowest_levels, Monitor())
    assert proven
    assert model.cost(levels) == pytest.approx(model.cost(every[model.score(every).argmin()]))


@pytest.mark.parametrize("changeovers", [None, "pairs"])
@pytest.mark.parametrize("seed", range(15))
def test_it_is_never_dearer_than_the_common_cycle_at_top_speed(seed, changeovers):
    planner = Planner(any_line(seed, 5, changeovers), replace(QUICK, max_multiplier=1))
    common, basic = (planner.find(p, "full") for p in ("common-cycle", "basic-period"))
    assert (basic and basic.cost.total) == (common and pytest.approx(common.cost.total))
    assert not planner.dropped


def test_true_changeovers_leave_the_exact_search_unproven(paper):
    plan = Planner(with_changeovers(paper, 0), replace(QUICK, exact=True)).plan(
        "basic-period", "full"
    )
    assert not plan.proven


def test_pins_are_kept_and_a_later_first_period_has_no_plan(paper):
    pinned = changed(paper, multiplier=lambda p: {"5": 4, "1": 1}.get(p.name))
    multipliers = Planner(pinned, QUICK).plan("basic-period", "fixed").multipliers
    assert (multipliers[0], multipliers[4]) == (1, 4)
    later = changed(pinned, first_period=lambda p: 2 if p.name == "5" else None)
    assert not Planner(later, QUICK).fits("basic-period")


def test_a_run_is_slowed_only_where_it_pays(paper):
    for price, slowed in ((30, True), (45, False)):  # product 4 gains d·h·B/2 = 40.0
        planner = Planner(replace(paper, running_cost=price), replace(QUICK, max_multiplier=1))
        assert (planner.plan("basic-period", "fixed").cost.slowing > 0) == slowed


def test_the_quartiles_enclose_half_of_those_that_fit():
    seen = []
    Planner(random_line(1, 8, 0.05), QUICK, seen.append).plan("basic-period", "full")
    bands = [(p.best, *p.quartiles) for p in seen if p.phase == "generation"]
    assert len(bands) == 11 and all(best <= low < high for best, low, high in bands)


def test_nothing_is_bred_where_only_k_1_fits(paper):
    seen = []
    Planner(changed(paper, multiplier=1), QUICK, seen.append).plan("basic-period", "full")
    assert [p.step for p in seen if p.phase == "generation"] == [0]


def test_the_shortlist_keeps_the_best_neighbour(monkeypatch):
    model = Model(Problem.of(made_up_line(40, load=0.3), "full"))
    levels, top = np.arange(40) % 2, model.top_levels(tight=True)
    everyone = local_search.neighbours(model, levels, top)
    monkeypatch.setattr(local_search, "_GENES_PER_STEP", 200)
    few = local_search.neighbours(model, levels, top)
    assert len(few) == 12 < len(everyone)
    assert model.score(few).min() == pytest.approx(model.score(everyone).min())


def test_guesses_come_near_the_optimum_and_a_descent_improves_on_k_1():
    model, ones = Model(Problem.of(made_up_line(12, load=0.3), "full")), np.zeros(12, dtype=int)
    optimum = model.cost(exact.prove(model, ones, Monitor())[0])
    assert model.score(local_search.rounded_guesses(model)).min() < 1.02 * optimum
    assert model.cost(local_search.descend(model, ones, Monitor())) < 1.02 * optimum
    assert model.cost(ones) > 1.05 * optimum
