"""Two speeds in a run, against a general optimiser that knows only the shape of the stock."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from elsp import Line, solve
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.solvers import bounds, costs
from elsp.solvers.bounds.plain import priced
from elsp.solvers.common_cycle import lengths_of
from elsp.solvers.monitor import Monitor
from elsp.solvers.two_speeds.periods import retimed
from tests.helpers import changed, family_line, random_line, task_for


def held(product, cover, duration):
    """The area under one lot's stock, from its corners."""
    slow, top, demand = product.slow_rate, product.production_rate, product.demand
    slow_for = (top * duration - demand * cover) / (top - slow) if top > slow else 0.0
    stock = [0, (slow - demand) * slow_for, demand * (cover - duration), 0]
    return product.holding_cost * np.trapezoid(stock, [0, slow_for, duration, cover])


def priced_line(seed):
    rng = np.random.default_rng(seed)
    line = changed(
        random_line(seed, 4, rng.choice([0.2, 0.5, 0.85]), spread=0.4),
        min_rate=lambda p: p.production_rate * rng.choice([0, 0, 0.4, 0.7, 1]) or None,
        demand_sd=lambda p: p.demand * rng.uniform(0, 0.5),
        safety_stock=lambda p: p.demand * rng.choice([0, 0.5]),
    )
    terms = {"running_cost": rng.lognormal(0.5, 1), "service_level": 0.95, "max_load": 0.92}
    return replace(line, **{name: value for name, value in terms.items() if rng.random() < 0.5})


def best_common_cycle(line, start):
    """The length and each run's share of it, by SLSQP."""
    products, setup_time = line.products, sum(p.setup_time for p in line.products)

    def cost(values):
        cycle, shares = values[0], values[1:]
        lots = zip(products, shares, strict=True)
        total = sum(p.setup_cost + held(p, cycle, share * cycle) for p, share in lots) / cycle
        safety = sum(p.holding_cost * line.safety_stock_for(p, p.demand * cycle) for p in products)
        return total + safety + (line.running_cost or 0) * (shares.sum() - line.load)

    def left(values):
        return (line.max_load or 1) - values[1:].sum() - setup_time / values[0]

    ranges = [(1e-3, None), *((p.load, p.demand / p.slow_rate) for p in products)]
    guess, fits = [start, *(p.load for p in products)], {"type": "ineq", "fun": left}
    return minimize(cost, guess, bounds=ranges, constraints=fits, method="SLSQP", tol=1e-12).fun


@pytest.mark.parametrize("min_rate", [None, 80])
@pytest.mark.parametrize("used", [0, 0.3, 1])
def test_the_formula_is_the_area_under_the_stock(paper, min_rate, used):
    product = replace(paper.products[3], min_rate=min_rate)
    room, cover = product.demand / product.slow_rate - product.load, 2.5
    running, extra = product.load * cover, used * room * cover
    weight = product.demand * product.holding_cost
    formula = costs.two_speed_stock_cost(weight, cover, running, extra, room)
    assert formula == pytest.approx(held(product, cover, running + extra))


@pytest.mark.parametrize("seed", range(20))
def test_the_common_cycle_is_the_optimum(seed):
    line = priced_line(seed)
    plan = solve(line, "common-cycle", "flexible")
    other = best_common_cycle(line, 1.5 * plan.cycle_length)
    assert plan.proven
    assert other * (1 - 1e-4) <= plan.cost.total <= other * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_the_closed_form_prices_its_own_plan(seed):
    line = priced_line(seed)
    problem = task_for(line, "flexible").problem
    promised = lengths_of(problem).best(problem.setup_cost.sum(), problem.setup_time.sum()).cost
    assert promised == pytest.approx(solve(line, "common-cycle", "flexible").cost.total, rel=1e-7)


def test_the_order_of_a_common_cycle_is_proven_too():
    assert solve(family_line(1, 6), "common-cycle", "flexible").proven


@pytest.mark.parametrize("seed", range(10))
def test_timing_a_cycle_again_reaches_the_closed_form(seed):
    planner = Planner(priced_line(seed), Options(tight_bound=False))
    problem, best = planner.problems["flexible"], planner.plan("common-cycle", "flexible")
    timed = retimed(problem, planner.result("common-cycle", "fixed")[0], Monitor())
    assert timed.cost(problem).total == pytest.approx(best.cost.total, rel=2e-4)


def test_idle_time_is_shared_where_one_speed_gives_it_all_to_one(paper):
    line = Line([replace(paper.products[3], name=name, demand=20) for name in "abc"])
    fixed, flexible = (solve(line, "common-cycle", rates) for rates in ("fixed", "flexible"))
    assert sum(run.rate < 150 for run in fixed.runs) == 1
    assert [run.slow_rate for run in flexible.runs] == [20] * 3


@pytest.mark.parametrize("seed", range(8))
def test_no_lot_on_a_grid_is_cheaper_than_the_bound_takes(seed):
    line = replace(priced_line(seed), service_level=None)
    problem = task_for(line, "flexible").problem
    price = bounds.relax(problem).price * [0.5, 1, 2][seed % 3] + 0.1

    def cheapest(p):
        return min(
            (p.setup_cost + price * p.setup_time + held(p, cover, share * cover)) / cover
            + price * share
            + (line.running_cost or 0) * (share - p.load)
            + p.holding_cost * p.least_safety_stock
            for cover in np.geomspace(0.05, 3000, 110)
            for share in np.linspace(p.load, p.demand / p.slow_rate, 9)
        )

    on_grid = sum(map(cheapest, line.products)) - price * (line.max_load or 1)
    assert on_grid - 0.02 * abs(on_grid) <= priced(problem, price).bound <= on_grid + 1e-9
