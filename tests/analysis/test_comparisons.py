from itertools import pairwise

import pytest

from elsp import GeneticSettings, InputError
from elsp.analysis import compare, sweep, today
from elsp.analysis.sweep import Sweep
from elsp.model.search import Options
from tests.helpers import PLAIN_HEADER, changed, read

QUICK = Options(genetic=GeneticSettings(generations=20))


def test_the_policy_table(paper_entries):
    rows = compare.policy_rows(paper_entries)
    assert len(rows) == 8
    assert (rows[3]["Saving"], rows[3]["Saving (%)"]) == pytest.approx((4.070, 5.71), abs=1e-3)
    for row in rows:
        assert row["Setup"] + row["Holding"] == pytest.approx(row["Cost (per time unit)"])


def test_the_sentence_names_the_cheapest_and_the_simplest_near_it(paper_entries):
    at_top_speed = [entry for entry in paper_entries if entry.rates == "full"]
    assert "no simpler plan comes within 1%" in compare.recommendation(paper_entries)
    assert compare.recommendation(at_top_speed[:3]) == (
        "The cheapest plan is “Staggered periods, traditional” at 70.580 per time unit; the "
        "simplest within 1% of it is “All start in period 1, traditional” at 71.268 per time unit."
    )


@pytest.mark.usefixtures("short_searches")
def test_a_policy_with_no_plan_shows_its_reason(paper):
    line = changed(
        paper,
        min_lot=lambda p: 20 if p.name == "5" else None,
        max_cover=lambda p: 2 if p.name == "4" else None,
    )
    rows = compare.policy_rows(list(compare.compare(line, QUICK)))
    assert "No common cycle fits" in rows[0]["Note"]
    assert rows[0]["Cost (per time unit)"] is None
    assert rows[2]["Note"] == ""


def test_a_stopped_comparison_starts_no_further_policy(paper):
    assert len(list(compare.compare(paper, QUICK, lambda progress: True))) == 4


def test_the_differences_by_product_add_up(paper_plans):
    first, second = paper_plans["basic-period", "full"], paper_plans["staggered", "fixed"]
    total = sum(row["B less A"] for row in compare.difference_rows(first, second))
    assert total == pytest.approx(second.cost.total - first.cost.total)


def todays(*cells):
    rows = [f"{name},10,100,20,0.5,1,{cell}" for name, cell in zip("AB", cells, strict=True)]
    return today.read_today(read("\n".join([f"{PLAIN_HEADER},made every,current lot", *rows])))


def test_todays_plan_from_intervals_or_lots():
    now = todays("2,", ",40")
    assert now.costs == pytest.approx([10 + 9, 5 + 18])
    assert now.share == pytest.approx(0.2 + 0.25 + 0.125)
    best = next(compare.compare(now.line, QUICK)).plan
    assert "so they fit" in today.today_messages(now, best)[1]
    assert "do not fit" in today.today_messages(todays("1,", "1,"), best)[1]
    assert sum(r["Saving"] for r in today.today_rows(now, best)) == pytest.approx(
        42 - best.cost.total
    )
    assert todays(",", ",") is None


@pytest.mark.parametrize(
    ("cells", "words"), [(("2,", ","), "fill in.*product B"), (("2,90", "2,"), "Clear one")]
)
def test_todays_plan_must_be_whole_and_consistent(cells, words):
    with pytest.raises(InputError, match=words):
        todays(*cells)


def swept(line, quantity, policy="basic-period", products=()):
    asked = Sweep(line, quantity, *sweep.usual_range(line, quantity, products), policy, products)
    return asked, sweep.latest(list(sweep.run_sweep(asked, QUICK)))


def test_a_demand_sweep_marks_where_the_line_is_full(paper):
    asked, points = swept(paper, "demand")
    assert len(points) == 15
    assert sweep.stops_coping(asked, points) == pytest.approx(1 / paper.load)
    assert "overloaded" in sweep.sweep_rows(asked, points)[-1]["Note"]
    assert "to 0.0% at 97% load. The line stops coping" in sweep.sweep_message(asked, points)


def test_a_sweep_has_no_bumps_and_prices_halving(paper):
    asked, points = swept(paper, "setup_time", "staggered")
    for index in (0, 1):
        costs = [point.plans[index].cost.total for point in points]
        assert all(before <= after * 1.0005 for before, after in pairwise(costs))
    assert sweep.sweep_message(asked, points).startswith("Halving the changeover time is worth")


def test_a_sweep_of_chosen_products_leaves_the_rest(paper):
    line = Sweep(paper, "min_speed", 0.3, 1, products=("4",)).line_at(0.8)
    assert [p.min_rate for p in line.products] == [None, None, None, 120, None]
    assert Sweep(paper, "demand", 1, 3, products=("4",)).overload_at == pytest.approx(112 / 50)


def test_a_stopped_sweep_gives_no_half_searched_point(paper):
    assert list(sweep.run_sweep(Sweep(paper, "demand", 0.5, 1), QUICK, lambda progress: True)) == []
