"""After a shortage the line goes back to lots of a usual size."""

import pytest

from elsp import Line, Product, solve
from elsp.model.units import Units
from elsp.scheduling import make_schedule, search
from tests.scheduling.cases import HOURS, week

BACKLOGS = [(-1200, 0), (-2400, -1800), (-600, 200), (-3000, 0), (0, -1500), (-400, -400)]


@pytest.fixture(scope="module")
def plan():
    weekly = {"A": 1600, "B": 800}
    products = [Product(name, d / HOURS, 100, 100, 1, 0.05 / HOURS) for name, d in weekly.items()]
    return solve(Line(products, Units(HOURS, 5)), "common-cycle", "full", period=2 * HOURS)


def costs_and_shortages(plan):
    found = [make_schedule(plan, week(), dict(zip("AB", b, strict=True))) for b in BACKLOGS]
    short = sum(spell.quantity for each in found for spell in each.shortages)
    return sum(each.cost.total for each in found), short


def test_drafting_again_costs_less_and_leaves_no_more_short(plan, monkeypatch):
    cost, short = costs_and_shortages(plan)
    monkeypatch.setattr(search, "back_on_the_wheel", lambda problem, data, draft, lots: lots)
    first_cost, first_short = costs_and_shortages(plan)
    assert cost < 0.95 * first_cost and short <= 1.01 * first_short
