from dataclasses import replace

import pytest

from elsp import GeneticSettings
from elsp.analysis.comparison import policies as compare
from elsp.analysis.comparison.policies import PolicyEntry
from elsp.analysis.plan.limits import given_up
from elsp.charts.comparison import policy_chart
from elsp.model.policies import POLICIES, RATES
from elsp.model.search import Options
from elsp.model.units import Units
from elsp.reports.comparison import pairs
from elsp.reports.comparison import policies as words
from elsp.reports.comparison.plan_table import plan_table
from tests.helpers import changed, plant_inputs

QUICK = Options(genetic=GeneticSettings(generations=20), tight_bound=False)


@pytest.fixture(scope="module")
def weekly_entries():
    reading = plant_inputs(period="1 week").reading
    return list(compare.compare(reading.line, replace(QUICK, period=reading.period)))


def test_the_policy_table(paper_entries):
    rows = words.policy_rows(paper_entries)
    assert len(rows) == 12
    saving = [row[header] for row in rows[4:6] for header in ("Saving by slowing", "Saving (%)")]
    assert saving == pytest.approx([4.070, 5.71, 15.695, 22.023], abs=1e-3)
    assert rows[0]["Note"] == "proven best by its own rules"


def test_rounded_parts_add_up(paper_entries, weekly_entries):
    for entries, places in ((paper_entries, 3), (weekly_entries, 0)):
        for row in plan_table(compare.plans_of(entries)):
            total, setup, holding, *_ = row.values()
            assert all(value == round(value, places) for value in (total, setup, holding))
            assert setup + holding == pytest.approx(total, abs=1e-9)


def test_the_sentence_names_the_cheapest_and_the_simplest_near_it(paper_entries):
    at_top_speed = [entry for entry in paper_entries if entry.rates == "full"]
    one_speed = [entry for entry in paper_entries if entry.rates != "flexible"]
    assert "no simpler plan comes within 1%" in words.recommendation(one_speed)
    said = words.recommendation(paper_entries)
    assert "within 1% of it is “Everything every cycle, two speeds” at 55.573" in said
    assert "With one speed in each run, the best is “Free order, varying lots, slowed”" in said
    assert words.recommendation(at_top_speed[:3]) == (
        "The cheapest plan is “Staggered periods, top speed” at 70.580 per time unit; the "
        "simplest within 1% of it is “All start in period 1, top speed” at 71.268 per time unit."
    )


def test_the_recommendation_warns_of_slow_runs_and_unpriced_hours(weekly_entries):
    assert "set a minimum speed" in words.recommendation(weekly_entries)
    said = words.recommendation([entry for entry in weekly_entries if entry.rates != "flexible"])
    assert "Below half of top speed" in said
    assert "hours a week, which the cost leaves out" in said
    assert "slowed” runs for an extra" in said


def test_a_dropped_weekly_pattern_is_a_trade_off(weekly_entries):
    assert compare.cheapest(compare.plans_of(weekly_entries)).policy == "time-varying"
    assert words.choice(weekly_entries).startswith(
        "The cheapest plan that keeps the weekly pattern is “Staggered periods"
    )
    assert "gives up the weekly pattern: a trade-off" in words.recommendation(weekly_entries)
    assert words.policy_rows(weekly_entries)[-1]["Note"] == "does not keep the weekly pattern"
    chart = policy_chart(compare.plans_of(weekly_entries), {"time-varying"})
    assert ["trade-off" in text for text in chart.data[0].text] == [False, False, False, True]


def test_only_free_order_gives_up_pins_and_the_load_cap(paper, paper_plans):
    line = replace(changed(paper, multiplier=lambda p: 2 if p.name == "1" else None), max_load=0.9)
    free, staggered = (
        replace(paper_plans[policy, "full"], line=line) for policy in POLICIES[:1:-1]
    )
    assert given_up(free, QUICK) == ("pins", "max_load")
    assert given_up(staggered, QUICK) == ()
    assert given_up(paper_plans["time-varying", "full"], QUICK) == ()
    only = [PolicyEntry("time-varying", "full", free, gives_up=("pins",))]
    assert "” gives up the pins: no plan was found that does not" in words.recommendation(only)


def test_what_is_proven_is_said(paper_entries):
    said = words.proofs(paper_entries)
    assert "costs more when slowed than the simpler kind" in said
    assert "proven optimal among plans that make everything once a cycle" in said
    assert "Staggered" not in said
    assert "no kind of plan here can beat" in said


def test_a_policy_with_no_plan_has_a_reason(paper):
    line = changed(
        paper,
        min_lot=lambda p: 20 if p.name == "5" else None,
        max_cover=lambda p: 2 if p.name == "4" else None,
    )
    entries = list(compare.compare(line, QUICK))
    rows = words.policy_rows(entries)
    assert (rows[0]["Note"], rows[0]["Cost (per time unit)"]) == ("no plan", None)
    assert rows[4]["Cost (per time unit)"] > 0
    (reason,) = words.reasons(entries)
    assert reason.startswith("“Everything every cycle”: ")


def test_one_reason_is_said_once():
    entries = [
        PolicyEntry(policy, rates, None, ("Too full.", *["No cycle."] * (policy == "common-cycle")))
        for policy in POLICIES
        for rates in RATES
    ]
    assert words.reasons(entries) == [
        "Every kind of plan: Too full.",
        "“Everything every cycle”: No cycle.",
    ]
    assert [row["Note"] for row in words.policy_rows(entries)] == ["no plan"] * 12


def test_a_stopped_comparison_starts_no_further_policy(paper):
    assert len(list(compare.compare(paper, QUICK, lambda progress: True))) <= 6


def test_the_differences_by_product_add_up(paper_plans):
    first, second = paper_plans["basic-period", "full"], paper_plans["staggered", "fixed"]
    total = sum(row["B minus A"] for row in pairs.difference_rows(first, second))
    assert total == pytest.approx(second.cost.total - first.cost.total)


def test_plans_in_different_units_share_no_table(paper, paper_plans):
    def counted_in(**units):
        return replace(
            paper_plans["basic-period", "full"], line=replace(paper, units=Units(**units))
        )

    daily = counted_in(currency="$", time_name="day")
    yearly, longer = (counted_in(currency="$", hours_per_week=hours) for hours in (80, 120))
    groups = pairs.by_units({"a": daily, "b": yearly, "c": longer})
    assert [list(group) for group in groups] == [["a"], ["b", "c"]]
    assert "do not compare" in pairs.two_plans_message("a", daily, "b", yearly)
    assert "(50.0%) higher" in pairs.two_plans_message("b", yearly, "c", longer)


def test_two_speeds_are_left_out_where_they_gain_too_little(paper):
    entries = list(compare.compare(changed(paper, min_rate=100), QUICK))
    assert {row["Speeds"] for row in words.brief_rows(entries[:3])} == {"top speed", "slowed"}
    assert words.left_out(entries[:3]) == "Two speeds gain under 0.5% over one on this line."
    assert compare.picks(entries[:3])[0].rates == "fixed"


def test_the_table_folds_away_what_makes_no_difference(paper, paper_entries):
    assert len(words.brief_rows(paper_entries)) == 12
    assert words.left_out(paper_entries) == ""
    line = changed(
        paper,
        min_rate=lambda p: p.production_rate,
        min_lot=lambda p: 20 if p.name == "5" else None,
        max_cover=lambda p: 2 if p.name == "4" else None,
    )
    entries = list(compare.compare(line, QUICK))
    rows = words.brief_rows(entries)
    assert len(rows) == 3
    assert not {"Speeds", "Saving by slowing"} & set(rows[0])
    assert None not in [cell for row in rows for cell in row.values()]
    assert words.left_out(entries) == (
        "No plan was found for “Everything every cycle”. Slowing saves nothing on this line."
    )
