from dataclasses import replace

import numpy as np
import pytest

from elsp import GeneticSettings, example_line
from elsp.model.changeovers import Changeovers
from elsp.model.policies import POLICIES, RATES
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.solvers import bounds
from elsp.solvers.bounds import flows, waiting
from elsp.solvers.bounds.families import families
from elsp.solvers.bounds.turns import Turns
from elsp.solvers.changeovers import Setups
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from tests.helpers import changed, random_line
from tests.made_up_rules import any_line

QUICK = Options(genetic=GeneticSettings(generations=10), tight_bound=False)


def tight(line, rates, monitor=None):
    return bounds.lower_bound(Problem.of(line, rates), monitor or Monitor(), tight=True)


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize("seed", [seed for seed in range(20) if seed != 15])  # which has no plan
def test_no_plan_goes_below_the_bound(seed):
    line = any_line(seed, 2 + seed % 3, (None, "pairs", None, "families")[seed // 5])
    planner, monitor = Planner(line, QUICK), Monitor()
    plans = [plan for p in POLICIES for r in RATES if (plan := planner.find(p, r))]
    assert plans
    for plan in plans:
        assert 0 < tight(line, plan.rates, monitor) <= plan.cost.total * (1 + 1e-9)
    assert not monitor.mishaps


@pytest.mark.parametrize("seed", [seed for seed in range(22) if seed not in (3, 15)])  # likewise
def test_no_turn_is_cheaper_than_the_exact_minimum(seed):
    problem, rng = Problem.of(any_line(seed, 3), "fixed"), np.random.default_rng(seed)
    limits, lengths = problem.limits, np.geomspace(0.1, 20, 7)
    assert (limits.shortest <= limits.longest).all()
    rises = rng.exponential(problem.weight.mean() / 4, (3, 8)) * (np.arange(8) > 0)
    prices = waiting.Prices(rng.exponential(1), rises.cumsum(axis=1))
    turns = Turns(problem, lengths)
    priced = turns.cheapest(prices.busy, prices.away)[2]
    for i in range(3):
        least = priced[turns.edges.product == i].min()
        assert (
            -1e-7 <= (least_on_grid(problem, i, lengths, prices) - least) / prices.busy.max() < 0.01
        )


def least_on_grid(problem, i, lengths, prices):
    """Over covers, and for each one over run times that include those at which a price changes."""
    limits, setup = problem.limits, problem.setup_time[i]
    cover = np.append(np.geomspace(1e-2, 1e4, 2000), lengths + lengths[:, None])
    cover = cover.clip(limits.shortest[i], limits.longest[i])[:, None]
    quickest = setup + problem.load[i] * cover
    slowest = np.minimum(quickest + limits.room[i] * cover, cover)
    busy = np.hstack([cover * np.linspace(0, 1, 20), 0 * cover + lengths, cover - lengths])
    busy = (busy - 1e-9).clip(quickest, np.maximum(quickest, slowest))
    away = cover - busy
    cost = problem.setup_cost[i] + problem.running_cost * (busy - quickest)
    cost += problem.weight[i] * cover * (away + setup) / 2
    cost += busy * prices.busy[i, lengths.searchsorted(busy)]
    cost -= away * prices.away[i, lengths.searchsorted(away, "right")]
    safety = np.maximum(problem.safety_floor[i], problem.safety_factor[i] * np.sqrt(cover))
    return (cost / cover + safety)[away >= 0].min()


@pytest.mark.parametrize(
    ("name", "at_top_speed", "plain", "with_waiting", "best_plan"),
    [("paper", 69.737, 54.555, 57.6, 59.983), ("bomberger", 23.474, 17.704, 19.15, 19.676)],
)
def test_known_values(name, at_top_speed, plain, with_waiting, best_plan):
    line = example_line(name)
    assert tight(line, "full") == pytest.approx(at_top_speed, abs=1e-3)
    assert bounds.relax(Problem.of(line, "fixed")).bound == pytest.approx(plain, abs=1e-3)
    assert with_waiting < tight(line, "fixed") < best_plan


def test_each_limit_raises_the_plain_bound(paper):
    tighter = [
        replace(paper, running_cost=5),
        replace(paper, max_load=0.7),
        replace(changed(paper, demand_sd=2), service_level=0.9),
        *(
            changed(paper, **{k: v})
            for k, v in {"min_rate": 100, "max_cover": 2, "min_lot": 50}.items()
        ),
    ]
    least, *raised = (bounds.relax(Problem.of(x, "fixed")).bound for x in [paper, *tighter])
    assert min(raised) > 1.01 * least


def two_families(own_setup, size=6):
    line = changed(
        random_line(0, size, 0.8, spread=0.1), setup_cost=1, setup_time=0, holding_cost=1
    )
    family = np.arange(size) % 2
    costs = np.where(family == family[:, None], 1, 100)
    line = replace(line, changeovers=Changeovers(np.zeros((size, size)), costs))
    return changed(line, setup_cost=own_setup)


@pytest.mark.parametrize("own_setup", [0, 1])
def test_families_must_be_entered_and_left(own_setup):
    line = two_families(own_setup)
    problem, common = Problem.of(line, "full"), Planner(line, QUICK).plan("common-cycle", "full")
    assert {tuple(np.flatnonzero(m)) for m in families(problem.setups).members} == {
        (0, 2, 4),
        (1, 3, 5),
    }
    assert 0 < bounds.relax(problem).bound < 0.2 * common.cost.total
    assert 0.5 * common.cost.total < flows.bound(problem, Monitor()) < common.cost.total


def test_a_large_line_counts_flows_from_its_families():
    line = two_families(1, size=120)
    assert families(Setups.of(line)).source.tolist() == [0, 1] * 60
    plan = Planner(line, QUICK).plan("common-cycle", "full")
    assert plan.lower_bound < tight(line, "full") < plan.cost.total


def test_a_stopped_search_gets_the_plain_bound_and_a_later_one_the_tight():
    line = random_line(77, 4, 0.3)
    plain = bounds.relax(Problem.of(line, "fixed")).bound
    assert tight(line, "fixed", Monitor(time_limit=0)) == plain
    assert (
        plain * (1 - 1e-6) <= tight(line, "fixed", Monitor(lambda _: True)) < tight(line, "fixed")
    )
    seen = []
    assert tight(replace(line), "fixed", Monitor(seen.append)) > 1.01 * plain
    assert not seen  # it was remembered
