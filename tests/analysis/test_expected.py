"""What a plan is expected to cost once it is scheduled."""

from dataclasses import replace

import pytest

import elsp
from elsp import Changeovers, Line, Product
from elsp.analysis.plan.expected import expected, expected_cost, share_of_turns
from elsp.analysis.week.weekly_roll import live_weeks
from elsp.model import buffer
from elsp.model.units import Units
from elsp.workers import child
from tests.scheduling.cases import changed, week

WEEK = 80


def weekly(line):
    return elsp.solve(line, "common-cycle", "full", period=WEEK)


def two_families(**figures):
    """A and B are one family, and C the other. A changeover costs 1 within one, and 100 between."""
    cost = ((0, 1, 100), (1, 0, 100), (100, 101, 0))
    products = [Product(name, 10, 500, 0, 0, 0.001, **figures) for name in "ABC"]
    return Line(products, Units(WEEK, 5), Changeovers([[0.5] * 3] * 3, cost))


def test_with_steady_demand_and_small_tanks_it_is_the_plans_own_cost():
    plan = weekly(two_families(lot_multiple=100))
    assert expected_cost(plan) == plan.cost.total


def test_a_skipped_turn_passes_its_familys_changeover_on():
    line = changed(two_families(), lot_multiple=lambda p: 3200 if p.name == "A" else None)
    # In three weeks of four, A's 100 is saved, and B inherits 100 more.
    assert sum(expected(weekly(line)).skipped) * WEEK == pytest.approx(0, abs=1e-9)
    line = changed(two_families(), lot_multiple=lambda p: 3200 if p.name == "B" else None)
    assert sum(expected(weekly(line)).skipped) * WEEK == pytest.approx(0.75 * 1)


def test_varying_demand_skips_turns_that_need_a_whole_tank_on_average():
    product = Product("A", 10, 500, 1, 0, 1, lot_multiple=800)
    assert share_of_turns(product, 800) == 1
    assert share_of_turns(product, 200) == 0.25
    # For a gamma distribution with a spread of half its mean, it is 80.5%.
    varying = replace(product, demand_sd=400 / WEEK**0.5)
    assert share_of_turns(varying, 800) == pytest.approx(0.805, abs=0.015)


def test_runs_out_of_turn_cost_more_as_demand_varies_more():
    def out_of_turn(spread):
        line = two_families(demand_sd=spread, safety_stock=100, lot_multiple=400)
        cheap_order = ((0, 1, 100), (100, 0, 1), (1, 100, 0))
        line = replace(line, changeovers=replace(line.changeovers, cost=cheap_order))
        return sum(expected(weekly(line)).out_of_turn)

    assert 0 == out_of_turn(0) < out_of_turn(5) < out_of_turn(20)


def test_it_is_what_a_line_with_large_tanks_comes_to(monkeypatch):
    monkeypatch.setattr(child, "is_worker", True)
    products = [
        Product(name, demand, 500, 400, 1, 0.0005, demand_sd=2 * demand, lot_multiple=4000)
        for name, demand in zip("ABC", (30, 20, 12), strict=True)
    ]
    plan = weekly(Line(products, Units(WEEK, 5), service_level=0.98))
    lived = live_weeks(plan, week(), tries=2)
    assert lived.cost.mean == pytest.approx(lived.promised_cost, rel=0.1)
    assert plan.cost.total > 1.5 * expected_cost(plan)


@pytest.mark.parametrize(("variation", "held"), [(0.2, 0.25), (0.8, 0.64), (3, 1)])
def test_erratic_demand_holds_more_of_its_skew(variation, held):
    assert buffer.skew_held((variation * 700) ** 2 / 700, 700) == pytest.approx(held)
