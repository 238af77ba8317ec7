import numpy as np
import pytest

from elsp.solvers.problem import Problem
from elsp.solvers.schedule import choose, from_plan
from elsp.solvers.time_varying import covers
from elsp.solvers.time_varying.timing import Timing
from elsp.solvers.time_varying.wheel import Wheel
from tests.helpers import changed, random_line


@pytest.fixture(params=[(160, 600), (0, 600), (0, 0)], ids=["inverted", "factored", "iterated"])
def each_system(request, monkeypatch):
    monkeypatch.setattr(covers, "DENSE_RUNS", request.param[0])
    monkeypatch.setattr(covers, "_FACTORED_PRODUCTS", request.param[1])


@pytest.mark.parametrize("load", [0.3, 0.99])
def test_each_lot_lasts_until_its_next_run(each_system, load):
    rng = np.random.default_rng(0)
    product = rng.permutation(np.append(np.arange(12), rng.integers(12, size=90)))
    problem = Problem.of(random_line(1, 12, load), "full")
    times = Timing(problem, [Wheel(product, np.arange(102.0), 102.0)])
    slack = rng.uniform(0, 1, (1, 102))
    (timed,) = times.timed(slack, np.zeros(1))
    assert timed.cover == pytest.approx(times.covers(slack)[0], rel=1e-8)


@pytest.mark.parametrize("limits", [False, True])
def test_the_gradient_is_the_slope_of_the_score(each_system, limits):
    problem = Problem.of(random_line(3, 4, 0.6, limits=limits), "fixed")
    wheel = Wheel(np.array([0, 1, 2, 0, 3, 1, 0]), np.arange(7.0), 7.0)
    times, slack = Timing(problem, [wheel]), np.random.default_rng(0).uniform(0.1, 1, (1, 7))
    steps = 1e-6 * np.eye(7)
    slopes = [
        (times.score(slack + s, 30)[0] - times.score(slack - s, 30)[0])[0] / 2e-6 for s in steps
    ]
    assert times.score(slack, 30)[1][0] == pytest.approx(slopes, rel=1e-4, abs=1e-5)


def test_a_near_tie_goes_to_fewer_runs_but_never_above_a_rival(paper, paper_plans):
    short, long = (
        from_plan(paper_plans[policy, "full"]) for policy in ("basic-period", "staggered")
    )
    assert len(short.product) < len(long.product)

    def runs_chosen(safety_stock, found, rivals):
        """Safety stock adds the same to both costs, and so makes the gap a smaller share."""
        problem = Problem.of(changed(paper, safety_stock=safety_stock), "full")
        return len(choose(problem, found, rivals).product)

    assert runs_chosen(500, [short, long], []) == len(long.product)  # 0.066% apart
    assert runs_chosen(900, [short, long], []) == len(short.product)  # 0.038% apart
    assert runs_chosen(900, [short], [long]) == len(long.product)
