"""The proofs, against brute force on the paper's equations written out plainly."""

import itertools
import math

import numpy as np
import pytest

from elsp import solve
from elsp.examples.made_up import made_up_line
from elsp.model.search import Options
from elsp.solvers.basic_period import exact
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from tests.helpers import random_line, shortest_cycle


def paper_cost(line, ks, rates, given=None):
    pairs = list(zip(line.products, ks, strict=True))
    load, setups = sum(p.load * k for p, k in pairs), sum(p.setup_time for p, _ in pairs)
    if load >= 1:
        return math.inf
    low = max(setups / (1 - load), given or 0, *((p.min_lot or 0) / p.demand / k for p, k in pairs))
    covers = (((p.max_cover or math.inf) - (p.safety_stock or 0) / p.demand) / k for p, k in pairs)
    high = min(given or math.inf, *covers)
    if low > high:
        return math.inf
    holding = sum(p.demand * p.holding_cost * k * (1 - p.load) for p, k in pairs)
    period = min(max(math.sqrt(2 * sum(p.setup_cost / k for p, k in pairs) / holding), low), high)
    idle, total = period * (1 - load) - setups, 0
    for z in range(max(ks)):
        made = [(p, k) for p, k in pairs if z % k == 0]
        able = [p for p, _ in made if rates == "fixed" and p.min_rate != p.production_rate]
        slowed = max(able, key=lambda p: p.demand * p.holding_cost, default=None)
        for p, k in made:
            lot, rate = p.demand * k * period, p.production_rate
            if p is slowed:
                rate = max(lot / (lot / rate + idle), p.min_rate or 0)
            total += p.setup_cost + p.holding_cost * lot * k * period * (1 - p.demand / rate) / 2
    safety = sum(p.holding_cost * (p.safety_stock or 0) for p in line.products)
    return total / (max(ks) * period) + safety


@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("seed", range(30))
def test_branch_and_bound_matches_brute_force(seed, rates):
    line = random_line(seed, 2 + seed % 4, (0.1, 0.3, 0.6)[seed % 3], limits=seed % 2)
    given = 1.5 if seed % 5 == 0 else None
    every = itertools.product((1, 2, 4, 8), repeat=len(line.products))
    cheapest = min(paper_cost(line, ks, rates, given) for ks in every)
    model = Model(Problem.of(line, rates, Options(period=given, max_multiplier=8)))
    # From k = 1, so that the tree must find the optimum by itself.
    levels, proven = exact.prove(model, np.zeros(len(line.products), dtype=int), Monitor())
    assert proven
    assert cost_of(model.score(levels[None])[0]) == pytest.approx(cheapest)


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_cuts_off_a_better_plan(seed):
    line = random_line(seed, 7, (0.15, 0.4)[seed % 2], limits=seed % 3 == 0)
    model = Model(Problem.of(line, "fixed", Options(max_multiplier=16)))
    every = np.array(list(itertools.product(range(5), repeat=7)))
    scores = model.score(every)
    runner_up = every[np.where(scores > scores.min() * (1 + 1e-9), scores, np.inf).argmin()]
    levels, _ = exact.prove(model, runner_up, Monitor())
    assert cost_of(model.score(levels[None])[0]) == pytest.approx(cost_of(scores.min()))


def test_twelve_products_are_proven_and_a_cut_proof_is_not(monkeypatch):
    assert solve(made_up_line(12, load=0.2), exact=True).proven
    monkeypatch.setattr(exact, "EFFORT", 1)
    assert not solve(made_up_line(12, load=0.2), exact=True).proven


@pytest.mark.parametrize("seed", range(10))
def test_no_common_cycle_is_cheaper_than_the_proven_one(seed):
    line = random_line(seed, 5, 0.4)
    best = solve(line, "common-cycle")
    for factor in (1.001, 1.3, 0.999, 0.7):
        period = max(best.cycle_length * factor, shortest_cycle(line))
        assert solve(line, "common-cycle", period=period).cost.total >= best.cost.total * (
            1 - 1e-12
        )
