import math
from dataclasses import replace

import numpy as np
import pytest

from elsp import Changeovers, solve
from elsp.lessons.paper import reproduce
from elsp.model.plan import Cost
from elsp.simulation import replay, stock_curves
from tests.helpers import changed


def with_run(plan, index, **changes):
    runs = list(plan.runs)
    runs[index] = replace(runs[index], **changes)
    return replace(plan, runs=tuple(runs))


def with_products(plan, **values):
    return replace(plan, line=changed(plan.line, **values))


def with_line(plan, **values):
    return replace(plan, line=replace(plan.line, **values))


def forbidding_all(plan):
    return with_line(plan, changeovers=Changeovers([[math.inf] * 5] * 5, [[0] * 5] * 5))


def test_the_printed_plan_is_rejected():
    printed = reproduce().printed
    assert printed.cost.total == pytest.approx(64.154, abs=5e-4)
    assert "5 is not finished in period 1" in replay(printed)


def test_the_area_under_the_curves_is_the_holding_cost(paper, paper_plans):
    for plan in paper_plans.values():
        curves = stock_curves(plan)
        holding = sum(p.holding_cost * curves[p.name].average for p in paper.products)
        assert holding == pytest.approx(plan.cost.holding)
        assert all(min(curve.stock) == pytest.approx(0, abs=1e-7) for curve in curves.values())


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda p: with_run(p, 1, setup_start=p.runs[0].end - 0.01), "before the line is free"),
        (lambda p: with_run(p, 1, setup_start=p.runs[1].start - 0.01), "too short a changeover"),
        (lambda p: with_run(p, 0, rate=151), "outside its range"),
        (lambda p: with_run(p, 0, rate=140), "does not return"),
        (lambda p: with_run(p, 0, quantity=1), "stated quantity"),
        (lambda p: with_run(p, 0, end=float("nan")), "a run does not make"),
        (lambda p: replace(p, rates="full"), "outside its range"),
        (lambda p: replace(p, runs=p.runs[1:]), "not for exactly"),
        (lambda p: replace(p, opening_stock=(0,) * 5), "runs short"),
        (lambda p: replace(p, cost=Cost(p.cost.setup, p.cost.holding * 0.9999)), "not the stated"),
        (lambda p: replace(p, lower_bound=70), "lower bound"),
        (lambda p: replace(p, cycle_length=2.4), "ends after the cycle"),
        (lambda p: replace(p, multipliers=(2, 1, 1, 1, 1)), "every 2 periods"),
        (lambda p: replace(p, line=changed(p.line, min_rate=100)), "outside its range"),
        (lambda p: replace(p, line=changed(p.line, min_lot=13)), "below its minimum"),
        (lambda p: replace(p, line=changed(p.line, max_cover=2.5)), "maximum cover"),
        (lambda p: replace(p, line=changed(p.line, safety_stock=1)), "runs short"),
        (lambda p: replace(p, opening_stock=p.opening_stock[1:]), "has an opening stock"),
        (lambda p: replace(p, opening_stock=(99,) * 5), "more stock than it ever uses"),
        (lambda p: replace(p, cycle_length=math.inf), "cycle is not a positive"),
        (lambda p: replace(p, policy="time-varying"), "has no periods"),
        (lambda p: replace(p, multipliers=None), "multipliers are missing"),
        (lambda p: replace(p, lower_bound=0), "bound is not a positive"),
        (lambda p: replace(p, basic_period=p.basic_period / 2), "past the end of its period"),
        (lambda p: replace(p, clean_periods=True), "do not begin with a clean"),
        (forbidding_all, "may not follow"),
        (lambda p: with_line(p, max_load=0.99), "fuller than the maximum load"),
        (lambda p: with_products(p, multiplier=2), "when it is pinned"),
        (lambda p: with_products(p, startup_loss=1), "too short a changeover"),
        (lambda p: with_products(p, max_lot=10), "before the line is free"),
        (lambda p: with_line(p, clean_after=0.5, clean_time=1), "before the line is free"),
        (lambda p: with_products(p, release_time=0.1), "waits for release"),
        (lambda p: with_products(p, max_cover=3, release_time=0.6), "maximum cover"),
        (lambda p: with_products(p, max_cover=3, remaining_life=0.6), "maximum cover"),
    ],
)
def test_each_kind_of_fault_is_caught(paper_plans, spoil, fault):
    plan = paper_plans["basic-period", "fixed"]
    assert replay(plan) == []
    assert any(fault in found for found in replay(spoil(plan)))


def test_a_pinned_first_period_is_checked(paper_plans):
    plan = paper_plans["basic-period", "full"]
    pinned = with_products(plan, multiplier=lambda p: plan.multipliers[int(p.name) - 1])
    later = with_products(pinned, first_period=lambda p: 2 if p.name == "1" else None)
    assert (replay(pinned), replay(later)) == ([], ["1 is not made when it is pinned"])


def test_allowances_are_paid_for_and_count_towards_the_load(paper):
    line = replace(paper, clean_after=0.5, clean_time=0.2, changeover_hour_cost=10)
    plan = solve(line, "common-cycle", "full")
    assert "not the stated" in replay(with_line(plan, clean_after=None))[0]
    runs_alone = sum(run.end - run.setup_start for run in plan.runs) / plan.cycle_length
    assert "fuller than" in replay(with_line(plan, max_load=runs_alone + 0.01))[0]


@pytest.mark.parametrize("values", [{"safety_stock": 9}, {"demand_sd": 9, "service_level": 0.9}])
def test_shelf_life_counts_the_safety_stock_and_not_the_rounding_stock(paper, values):
    plan = solve(changed(paper, lot_multiple=4, **values), "common-cycle", "full")
    safety = dict(zip(plan.line.names, plan.safety_stock, strict=True))

    def with_cover(share_of_safety):
        def cover(p):
            return plan.cycle_length + share_of_safety * safety[p.name] / p.demand

        return replace(plan, line=changed(plan.line, max_cover=cover))

    assert replay(with_cover(1)) == []
    assert len([fault for fault in replay(with_cover(0.9)) if "maximum cover" in fault]) == 5


def test_rounding_stock_must_be_held_and_paid_for(paper):
    plan = solve(changed(paper, lot_multiple=4), "common-cycle", "full")
    without = replace(plan, opening_stock=tuple(stock - 2 for stock in plan.opening_stock))
    assert "1 lacks its rounding stock" in replay(without)[0]
    assert "not the stated" in replay(replace(plan, cost=replace(plan.cost, rounding_stock=0)))[0]


@pytest.mark.parametrize("policy", ["staggered", "time-varying"])
def test_the_limits_on_stock_are_checked_against_the_curves(paper_plans, policy):
    plan = paper_plans[policy, "fixed"]
    line, curves = changed(plan.line, pallet_size=2, unit_cost=3), stock_curves(plan).values()
    times = sorted({time for curve in curves for time in curve.times})
    peak = sum(np.interp(times, curve.times, curve.stock) for curve in curves).max() / 2
    value = 3 * sum(curve.average for curve in curves)

    def faults(pallets, worth):
        return replay(replace(plan, line=replace(line, max_pallets=pallets, max_stock_value=worth)))

    assert faults(peak, value) == []
    assert faults(peak * 0.9999, value) == ["the stock does not fit the limit on pallets"]
    assert faults(peak, value * 0.9999) == ["the stock is worth more than its limit"]


@pytest.mark.parametrize(
    ("multiplier", "lot_lasts", "rules", "passes"),
    [
        (3, None, {}, False),
        (3, None, {"whole_multipliers": True}, True),
        (3, None, {"wheel_length": 6}, True),
        (3, None, {"wheel_length": 4, "whole_multipliers": True}, False),
        (6, None, {"wheel_length": 3}, False),
        (6, 3.1, {"wheel_length": 3}, True),
        (6, 2.9, {"wheel_length": 3}, False),
        (6, 5, {"wheel_length": 2}, False),
    ],
)
def test_multipliers_are_checked_against_the_rules(paper, multiplier, lot_lasts, rules, passes):
    pinned = changed(paper, multiplier=lambda p: multiplier if p.name == "5" else 1)
    plan = solve(pinned, "basic-period", "full", period=3)
    line = changed(
        paper, min_lot=lambda p: lot_lasts and p.name == "5" and p.demand * 3 * lot_lasts
    )
    line = changed(line, min_lot=lambda p: p.min_lot or None)
    faults = replay(replace(plan, line=line, **{"whole_multipliers": False} | rules))
    assert ["multiplier" in fault for fault in faults] == ([] if passes else [True])


def test_a_given_period_and_a_cap_are_checked(paper_plans):
    for policy in ("basic-period", "time-varying"):
        plan = paper_plans[policy, "full"]
        assert "the plan does not keep the given period" in replay(plan, period=1.11)
        assert "a product is made more seldom than allowed" in replay(plan, max_multiplier=1)
