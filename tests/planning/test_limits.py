import pytest

from elsp import solve
from elsp.model.search import Options
from elsp.reports.plan.limits import binding_limits
from tests.helpers import changed

pytestmark = pytest.mark.usefixtures("short_searches")


def rates(plan):
    return {run.product: run.rate for run in plan.runs}


def test_the_slowed_product_stops_at_its_minimum_speed(paper):
    plan = solve(changed(paper, min_rate=120), max_multiplier=1)
    assert rates(plan) == pytest.approx({"1": 150, "2": 150, "3": 150, "4": 120, "5": 150})
    assert "The minimum speed is reached by product 4." in binding_limits(plan, Options())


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
    assert said[0].startswith("The maximum cover is reached")
    assert solve(changed(paper, min_lot=20), max_multiplier=1).basic_period == pytest.approx(4)


def test_no_limit_binds_when_none_is_near(paper):
    assert (
        binding_limits(solve(changed(paper, min_lot=1, max_cover=99, min_rate=5)), Options()) == []
    )
