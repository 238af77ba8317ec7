import datetime as dt
import math
from dataclasses import replace

import pytest

import elsp
from elsp import Line, Product
from elsp.analysis.week.drift import drift, redesign
from elsp.model.search import Options
from elsp.model.units import Units
from elsp.model.week import Forecast
from tests.scheduling.cases import MONDAY, changed, plant, week

# A week's demand is 4,000 ± 400 for each. Each takes 36 ± 3.6 hours, and an hour to change over.
TWINS = Line(
    [
        Product(name, 50, 50 * 80 / 36, 100, 1, 0.001, demand_sd=400 / math.sqrt(80))
        for name in "AB"
    ],
    Units(80, 5),
    service_level=0.9,
)


@pytest.fixture(scope="module")
def weekly():
    return elsp.solve(TWINS, "common-cycle", "full", period=80)


@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("policy", ["common-cycle", "basic-period"])
def test_with_no_drift_the_kept_wheel_costs_what_it_did(policy, rates):
    plan = elsp.solve(plant(5), policy, rates)
    found = drift(plan, plan.line, week())
    assert (found.products, found.worth_a_look) == ((), False)
    assert found.kept_cost == pytest.approx(plan.cost.total)


def test_a_small_drift_is_not_worth_a_new_wheel_and_a_large_one_is():
    line = plant(5, load=0.5, multiples=False)
    plan = elsp.solve(line, "common-cycle", "full")
    small = drift(plan, changed(line, demand=lambda p: p.demand * 1.05), week())
    assert (small.worth_a_look, redesign(small, Options()).worthwhile) == (False, False)
    large = drift(plan, changed(line, demand=lambda p: p.demand / 4), week())
    new = redesign(large, Options())
    assert (large.worth_a_look, new.worthwhile) == (True, True)
    assert new.saving == pytest.approx(large.kept_cost - new.plan.cost.total)


def test_a_wheel_that_no_longer_fits_and_a_forecast_that_stands_for_demand(weekly):
    def weeks(count):
        days = [MONDAY + dt.timedelta(weeks=number) for number in range(count)]
        return week(forecast=tuple(Forecast("B", day, 4800) for day in days))

    assert drift(weekly, TWINS, weeks(2)).products == (("B", 4000, pytest.approx(4200)),)
    found = drift(weekly, TWINS, weeks(8))
    assert (found.products, found.kept_cost) == ((("B", 4000, pytest.approx(4800)),), None)
    added = replace(TWINS, products=(*TWINS.products, Product("C", 1, 900, 9, 0.1, 0.001)))
    assert drift(weekly, added, week()).worth_a_look
