"""Against a cost that is written out plainly, over all orders and a fine grid of lengths."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from elsp.model.search import Options
from elsp.planning import Planner
from elsp.planning.order import quickest_cycle
from elsp.solvers.common_cycle import order as ordering
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.economic import economic_cover
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from tests.helpers import changed, random_line, shortest_cycle
from tests.made_up_rules import any_line, with_changeovers


def plain_cost(line, rates, cycle):
    idle = ((line.max_load or 1) - line.load) * cycle - sum(p.setup_time for p in line.products)
    total, price = 0 if idle >= 0 else math.inf, line.running_cost or 0
    for p in sorted(line.products, key=lambda p: -p.demand * p.holding_cost):
        lot, extra = p.demand * cycle, 0
        safety = line.safety_stock_for(p, lot)
        if lot < (p.min_lot or 0) or (lot + safety) / p.demand > (p.max_cover or math.inf):
            return math.inf
        if rates == "fixed" and lot * p.holding_cost / 2 > price:
            extra = min(idle, lot / max(p.min_rate or 0, p.demand) - p.load * cycle)
        idle -= extra
        peak = lot - p.demand * (p.load * cycle + extra)
        total += (p.setup_cost + price * extra) / cycle + p.holding_cost * (peak / 2 + safety)
    return total


def found(line, rates):
    planner = Planner(line, Options(tight_bound=False))
    plan = planner.find("common-cycle", rates)
    assert not planner.dropped
    return plan


@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("seed", range(30))
def test_no_length_is_cheaper(seed, rates):
    line = any_line(seed, 2 + seed % 5)
    plan = found(line, rates)
    near = np.linspace(0.98, 1.02, 40) * plan.cycle_length if plan else []
    least = min(plain_cost(line, rates, cycle) for cycle in [*np.geomspace(0.01, 100, 150), *near])
    assert (plan.cost.total if plan else math.inf) <= least * (1 + 1e-9)
    if plan:
        problem = Problem.of(line, rates)
        priced = Lengths(problem).best(problem.setup_cost.sum(), problem.setup_time.sum())
        assert plan.proven and priced.cost == pytest.approx(plan.cost.total)


@pytest.mark.parametrize("blends", [0, 4])
@pytest.mark.parametrize("seed", range(8))
def test_no_order_is_cheaper(seed, blends, monkeypatch):
    monkeypatch.setattr(ordering, "_BLENDS", blends)
    line = with_changeovers(random_line(seed, 6, 0.9), seed, forbidden=0.1)
    lengths = Lengths(Problem.of(line, "fixed"))
    orders = (np.array([0, *rest]) for rest in itertools.permutations(range(1, 6)))
    plan = found(line, "fixed")
    assert plan.proven
    assert plan.cost.total == pytest.approx(min(ordering.priced(lengths, o).total for o in orders))


def test_a_trade_off_that_was_not_searched_through_is_not_called_proven(monkeypatch):
    monkeypatch.setattr(ordering, "_MOST_NODES_TO_CAP", 0)
    lengths = Lengths(Problem.of(with_changeovers(random_line(0, 8, 0.9), 0), "full"))
    assert not ordering.best_order(lengths, Monitor())[1]


def test_the_economic_cover_is_the_minimum():
    per_lot, slope, factor, floor = np.random.default_rng(0).lognormal(0, 3, (4, 200, 1))
    covers = economic_cover(per_lot, slope, factor, floor) * [1, 0.999, 1.001]
    cost = per_lot / covers + slope * covers + np.maximum(floor, factor * np.sqrt(covers))
    assert (cost.argmin(axis=1) == 0).all()


def test_only_a_pin_of_every_period_has_a_common_cycle(paper):
    assert found(changed(paper, multiplier=1, first_period=1), "full")
    assert not found(changed(paper, multiplier=lambda p: 2 if p.name == "1" else None), "full")


def test_the_quickest_cycle(paper):
    assert quickest_cycle(paper) == pytest.approx(shortest_cycle(paper))
    assert quickest_cycle(changed(paper, demand=100)) == math.inf
    line = replace(with_changeovers(paper, 3), changeover_hour_cost=1e6)
    rounds = {
        order: sum(line.changeover(order[i - 1], j).time for i, j in enumerate(order))
        for order in itertools.permutations(range(5))
    }
    assert quickest_cycle(line) == pytest.approx(min(rounds.values()) / (1 - line.load))
