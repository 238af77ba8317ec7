from dataclasses import replace

import pytest

from elsp.lessons.paper import reproduce
from elsp.model.plan import Cost
from elsp.simulation import replay, stock_curves
from tests.helpers import changed


def with_run(plan, index, **changes):
    runs = list(plan.runs)
    runs[index] = replace(runs[index], **changes)
    return replace(plan, runs=tuple(runs))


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
        (lambda p: with_run(p, 1, setup_start=p.runs[1].start - 0.01), "too short a setup"),
        (lambda p: with_run(p, 0, rate=151), "outside its range"),
        (lambda p: with_run(p, 0, rate=140), "does not return"),
        (lambda p: with_run(p, 0, quantity=1), "stated quantity"),
        (lambda p: with_run(p, 0, end=float("nan")), "stated quantity"),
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
    ],
)
def test_each_kind_of_fault_is_caught(paper_plans, spoil, fault):
    plan = paper_plans["basic-period", "fixed"]
    assert replay(plan) == []
    assert any(fault in found for found in replay(spoil(plan)))


def test_a_given_period_and_a_cap_are_checked(paper_plans):
    for policy in ("basic-period", "time-varying"):
        plan = paper_plans[policy, "full"]
        assert "the plan does not keep the given period" in replay(plan, period=1.11)
        assert "a product is made more seldom than allowed" in replay(plan, max_multiplier=1)
