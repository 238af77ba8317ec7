import re
from dataclasses import replace

import pytest

from elsp import Line, NoPlanError, Product, solve
from elsp.analysis.limits import binding_limits
from elsp.model.search import Options
from tests.helpers import changed, plant_inputs

pytestmark = pytest.mark.usefixtures("short_searches")


def refusal(*args, **options):
    with pytest.raises(NoPlanError) as caught:
        solve(*args, **options)
    return str(caught.value)


def rates(plan):
    return {run.product: run.rate for run in plan.runs}


def test_the_slowed_product_stops_at_its_minimum_speed(paper):
    plan = solve(changed(paper, min_rate=120), max_multiplier=1)
    assert rates(plan) == pytest.approx({"1": 150, "2": 150, "3": 150, "4": 120, "5": 150})
    assert "Minimum speed binds for product 4." in binding_limits(plan, Options())


def test_a_product_that_may_not_be_slowed_is_passed_over(paper):
    line = changed(paper, min_rate=lambda p: 150 if p.name == "4" else None)
    assert [name for name, r in rates(solve(line, max_multiplier=1)).items() if r < 150] == ["2"]


def test_a_common_cycle_passes_idle_time_on(paper):
    plan = solve(changed(paper, min_rate=120), "common-cycle")
    assert rates(plan) == pytest.approx(dict.fromkeys("12345", 120))


def test_the_period_is_clipped_to_the_limits(paper):
    plan = solve(changed(paper, max_cover=1.5, safety_stock=2.5), rates="full")
    assert plan.basic_period == pytest.approx(1.5 - 2.5 / 5)
    said = binding_limits(plan, Options())
    assert said[0].startswith("Maximum cover binds")
    assert said[-1].startswith("Safety stock adds 4.88")
    assert solve(changed(paper, min_lot=20), max_multiplier=1).basic_period == pytest.approx(4)


def test_no_limit_binds_when_none_is_near(paper):
    assert (
        binding_limits(solve(changed(paper, min_lot=1, max_cover=99, min_rate=5)), Options()) == []
    )


def test_overload_is_given_in_hours_with_the_heaviest_products():
    message = refusal(plant_inputs(hours_per_week="40").reading.line)
    assert "110%" in message
    assert "3.999 hours a week more" in message
    assert "Ketchup 500 g (11.71 hours a week)" in message


def test_a_lot_that_outlasts_its_cover_is_named(paper):
    line = changed(paper, min_lot=30, max_cover=4)
    assert re.fullmatch(
        r"No plan fits product 5: .* last 6 time units, .* to 20 units\.", refusal(line)
    )


@pytest.mark.parametrize("policy", ["common-cycle", "basic-period", "staggered", "time-varying"])
def test_the_suggested_cover_does_fit(paper, policy):
    message = refusal(changed(paper, max_cover=0.3), policy)
    cover = float(re.search(r"maximum cover of ([\d.]+) time units for", message)[1])
    assert solve(changed(paper, max_cover=cover), policy).cost.total > 0


@pytest.mark.parametrize("cover", [None, 1.0])
def test_the_suggested_period_does_fit(paper, cover):
    line = changed(paper, max_cover=cover)
    message = refusal(line, "basic-period", period=2 if cover else 0.3)
    assert "One may still exist" in message
    period = float(re.search(r"[Aa] period of ([\d.]+)", message)[1])
    assert solve(line, period=period).basic_period == period


def test_a_policy_that_fits_is_named():
    fresh = Product("Fresh", 10, 100, 5, 0.05, 1, max_cover=1)
    line = Line([fresh, replace(fresh, name="Tank", max_cover=None, min_lot=35)])
    message = refusal(line, "common-cycle")
    assert all(word in message for word in ("Fresh", "Tank", "The basic-period policy finds"))
    assert solve(line).multipliers == (1, 4)
