"""A year on the schedule costs what its wheel promised, whatever the rules of a run."""

from dataclasses import replace

import pytest

import elsp
from tests.helpers import changed
from tests.planning.test_run_rules import WEEK, ladder

pytestmark = pytest.mark.usefixtures("short_searches")
CLEANED = {"clean_after": 12, "clean_time": 2}
ALL = {"max_lot": 2400, "startup_loss": 20, "release_time": 24, "max_cover": 900}
RULES = {
    "a weekly clean": (ladder(), 0.03),
    "cleans after so many hours": (ladder(**CLEANED), 0.03),
    "a maximum lot": (changed(ladder(), max_lot=2400), 0.03),
    "start-up loss": (changed(ladder(), startup_loss=60), 0.03),
    "release time": (changed(ladder(), release_time=34), 0.03),
    "remaining life": (changed(ladder(), max_cover=400, remaining_life=280), 0.03),
    "all of them": (changed(ladder(**CLEANED), **ALL), 0.03),
    "no weekly clean": (replace(ladder("", **CLEANED), changeovers=None), 0.03),
    "turns that are skipped": (changed(ladder(**CLEANED), lot_multiple=2000), 0.05),
}


@pytest.mark.parametrize("name", RULES)
def test_a_year_on_the_schedule_costs_what_the_wheel_promised(name):
    line, within = RULES[name]
    plan = elsp.solve(line, "staggered", "full", period=WEEK)
    # A few hours more than the wheel opens with, whose cleans come after the runs and not in them.
    opening = zip(line.products, plan.opening_stock, strict=True)
    stock = {product.name: held + 6 * product.demand for product, held in opening}
    year = elsp.schedule(plan, stock, start="2027-01-04", weeks=52, on_line="P0")
    assert not year.shortages
    assert year.cost.total == pytest.approx(plan.cost.total * 52 * WEEK, rel=within)
