import math
from dataclasses import replace

import pytest
from scipy.stats import gamma

import elsp
from elsp import InputError, Line, Product
from elsp.analysis.week import weekly_roll
from elsp.analysis.week.weekly_roll import live_weeks
from elsp.model.errors import CutShortError
from elsp.model.units import Units
from elsp.workers import child
from tests.scheduling.cases import changed, plant, week


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(child, "is_worker", True)


def test_with_steady_demand_the_wheel_keeps_its_promise():
    line = changed(plant(4, multiples=False), pallet_size=lambda p: 50)
    lived = live_weeks(elsp.solve(line, "common-cycle", "full", period=80), week(), 1, spread=1e-6)
    assert lived.cost.mean == pytest.approx(lived.promised_cost, rel=0.01)
    assert lived.peak_pallets.mean == pytest.approx(lived.promised_pallets, rel=0.01)
    assert (lived.service, lived.changed) == ((1, 1, 1), (0, 0, 0))


def test_one_product_filled_up_each_monday_lasts_in_just_the_weeks_that_its_level_covers():
    """A week's demand is 4,000 ± 800, and the stock is brought to 4,000 and the safety stock."""
    product = Product("A", 50, 5_000, 100, 0, 0.001, demand_sd=800 / math.sqrt(80))
    line = Line([product], Units(80, 5), service_level=0.7)
    plan = elsp.solve(line, "common-cycle", "full", period=80)
    level = 4_000 + plan.safety_stock[0]
    drawn = weekly_roll._demand(line, None, (0, 0))[2:28, 0]
    (service,) = live_weeks(plan, week(), tries=1).products
    assert service.reached == pytest.approx((drawn <= level).mean())
    assert 1 - service.fill_rate == pytest.approx(
        (drawn - level).clip(0).sum() / drawn.sum(), abs=0.01
    )
    many = [weekly_roll._demand(line, None, (0, k)) for k in range(200)]
    covered = sum((weeks <= level).mean() for weeks in many) / len(many)
    assert covered == pytest.approx(gamma.cdf(level, 25, scale=160), abs=0.02)


def test_it_reports_progress_can_be_stopped_and_needs_demand_that_varies(monkeypatch):
    monkeypatch.setattr(weekly_roll, "WEEKS", 2)
    plan, seen = elsp.solve(plant(3), "common-cycle", "full", period=80), []
    with pytest.raises(InputError, match="No product's demand varies"):
        live_weeks(plan, week())
    lived = live_weeks(plan, week(), 2, 1, 0.3, lambda progress: seen.append(progress))
    assert [(p.step, p.steps) for p in seen] == [(step + 1, 10) for step in range(10)]
    assert lived.cost.low < lived.cost.high
    assert live_weeks(plan, week(), 2, 1, 0.3) == lived
    monkeypatch.setattr(weekly_roll, "WEEKS", 26)
    with pytest.raises(CutShortError):
        live_weeks(plan, replace(week(), frozen_days=5), 2, 1, 0.3, lambda progress: True)
