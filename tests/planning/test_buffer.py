"""One buffer: safety stock on top of what whole tanks leave over, and turns that are skipped."""

from dataclasses import replace

import numpy as np
import pytest

from elsp import Line, Product, solve
from elsp.model import buffer
from elsp.model.policies import POLICIES
from elsp.model.search import Options
from elsp.planning import Planner, restated
from elsp.reports.plan.headline import facts
from elsp.reports.plan.summary import product_rows
from tests.helpers import changed, family_line

pytestmark = pytest.mark.usefixtures("short_searches")


@pytest.mark.parametrize("multiple", [0.5, 2, 6])
def test_the_buffer_lasts_as_often_as_it_says(multiple):
    rng, safety = np.random.default_rng(0), buffer.safety_stock(0.98, 1.0, multiple)
    left_over, surprise = rng.uniform(0, multiple, 400_000), rng.normal(size=400_000)
    assert np.mean(surprise <= safety + left_over) == pytest.approx(0.98, abs=0.001)


def test_a_product_that_skips_turns_lasts_to_its_next_run_as_often_as_asked():
    """One tank lasts five turns, and demand is near to normal."""
    product = Product("A", 100, 1e6, 1, 0, 1, demand_sd=20, lot_multiple=500)
    safety = Line([product], service_level=0.98).service_stock(product, 1.0)
    rng = np.random.default_rng(0)
    left = safety + 100 + rng.uniform(0, 500, 400_000) - rng.normal(100, 20, 400_000)
    assert (left < 0).sum() / (left < safety + 100).sum() == pytest.approx(0.02, abs=0.004)


def test_known_buffers():
    known = [buffer.safety_stock(0.98, 10.0, multiple) for multiple in (0, 20, 1000)]
    assert known == pytest.approx([20.54, 13.6, 0], abs=0.05)


def tanked(seed, **terms):
    line = changed(
        family_line(seed, 6),
        demand_sd=lambda p: 0.5 * p.demand,
        lot_multiple=lambda p: 2 * p.demand,
        release_time=lambda p: 0.5 if p.name == "P1" else None,
        unit_cost=lambda p: 10 * p.holding_cost,
        pallet_size=20,
    )
    return replace(line, service_level=0.98, **terms)


@pytest.mark.parametrize("seed", range(3))
def test_every_policy_comes_up_to_a_limit_on_stock_and_keeps_it(seed):
    most = 0.93 * solve(tanked(seed), "common-cycle", "full").mean_stock_value
    planner = Planner(tanked(seed, max_stock_value=most), Options())
    plans = [planner.find(policy, "full") for policy in POLICIES]
    assert planner.dropped == []
    assert plans[0].mean_stock_value == pytest.approx(most, rel=1e-3)
    assert all(0.6 * plan.cost.total < plan.lower_bound for plan in plans[2:])


def test_the_cycle_is_the_cheapest_with_the_true_buffer():
    line = tanked(0)
    best = solve(line, "common-cycle", "full")
    for factor in (0.95, 1.05):
        other = solve(line, "common-cycle", "full", period=factor * best.cycle_length)
        assert best.cost.total < other.cost.total


def test_a_tank_is_no_least_lot_and_its_turn_is_marked(paper):
    line = changed(paper, lot_multiple=lambda p: 3 * p.demand * 2.5 if p.name == "5" else None)
    plan = solve(line, "common-cycle", "full", period=2.5)
    assert [row["Occasional"] for row in product_rows(plan)] == [""] * 4 + ["about 1 turn in 3"]
    assert "product 5 (about 1 turn in 3)" in dict(facts(plan, Options()))["Skipped turns"]


def test_a_saved_wheel_whose_tank_outlasted_it_still_opens(paper):
    options = Options(period=2.5, wheel_length=2)
    lots = changed(paper, min_lot=lambda p: 9 * p.demand if p.name == "5" else None)
    old = Planner(lots, options).plan("staggered", "full")
    tanks = changed(lots, lot_multiple=lambda p: p.min_lot, min_lot=None)
    opened = restated(replace(old, line=tanks), options)
    assert (max(opened.multipliers), opened.runs) == (4, old.runs)
