"""A wheel of a given length: its places, and how it is drawn and printed."""

from dataclasses import replace
from itertools import combinations
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from elsp import Line, Product, gantt_chart, solve, wheel_chart, workers
from elsp.analysis.plan.lengths import LENGTHS, wheel_lengths
from elsp.analysis.plan.places import occasional_places, wheel_loads, wheel_places
from elsp.analysis.plan.spans import row_count, spans
from elsp.charts.wheel_geometry import wheel
from elsp.model.search import GeneticSettings, Options
from elsp.model.units import Units
from elsp.reports.plan.headline import plan_text
from elsp.reports.plan.lengths import length_cost, length_name
from elsp.reports.plan.run_order import order_rows
from elsp.reports.plan.wheel import wheel_phrase
from tests.helpers import plant_inputs

WEEK = 80
QUICK = GeneticSettings(generations=20)


def weekly(length, *slow_movers, policy="staggered", rates="full"):
    """A is made every week, B every third, and each slow mover's lot lasts so many weeks."""
    products = [
        Product("A", 10, 40, 100, 1, 0.01, multiplier=1),
        Product("B", 2, 40, 100, 1, 0.01, multiplier=3 if length % 3 == 0 else 1),
    ]
    for at, (weeks, first) in enumerate(slow_movers):
        lot, pins = weeks * WEEK * 0.5, {"multiplier": weeks, "first_period": first}
        products.append(Product(f"Slow {at}", 0.5, 40, 100, 1, 0.01, min_lot=lot, **pins))
    line = Line(products, Units(WEEK, 5))
    return solve(line, policy, rates, period=WEEK, wheel_length=length, genetic=QUICK)


@pytest.fixture(scope="module")
def three_weeks():
    return weekly(3, (6, 2), (12, 5))


def test_a_slow_mover_keeps_a_place_that_is_used_in_some_turns(three_weeks):
    found = {
        n: (p.period, p.turns, p.first_turn) for n, p in occasional_places(three_weeks).items()
    }
    assert found == {"Slow 0": (1, 2, 1), "Slow 1": (1, 4, 2)}
    used = sorted(at for place in wheel_places(three_weeks) for at in place.runs)
    assert used == list(range(len(three_weeks.runs)))
    assert len(wheel_loads(three_weeks)) == 3
    assert max(wheel_loads(three_weeks)) == max(three_weeks.period_loads())


def test_a_weekly_wheel_is_called_so_whatever_its_length(three_weeks):
    assert wheel_phrase(three_weeks) == "a weekly wheel that repeats after 3 weeks"
    assert wheel_phrase(replace(three_weeks, wheel_length=1)) == "a wheel that repeats after 1 week"


def test_the_wheel_labels_its_runs_and_a_name_stays_text():
    names = ["<b>&", 'é"#%']
    plan = solve(Line(tuple(Product(name, 4, 10, 5, 0.1, 1) for name in names)), "common-cycle")
    (picture,) = wheel_chart(plan).layout.images
    labels = ElementTree.fromstring(unquote(picture.source.partition(",")[2]))
    assert sorted(label.text for label in labels) == names


def test_it_is_drawn_and_printed_at_its_length(three_weeks):
    assert three_weeks.cycle_length == 12 * WEEK
    chart = gantt_chart(three_weeks)
    assert chart.layout.yaxis.ticktext == ("Week 1", "Week 2", "Week 3")
    (dotted,) = (t for t in chart.data if t.name == "Occasional run" and t.base is not None)
    assert any("every 4th turn, from turn 2" in text for text in dotted.hovertext)
    assert len(wheel(three_weeks).rings) == 3
    assert "3 weeks" in wheel_chart(three_weeks).layout.annotations[0].text
    assert len(order_rows(three_weeks)) == 3 + 1 + 2
    text = plan_text(three_weeks, Options(time_limit=0))
    assert "3 weeks. Made only in some turns" in text
    assert "every 2nd turn, from turn 1" in text
    assert "Week 4" not in text


@pytest.mark.parametrize("rates", ["full", "fixed"])
def test_places_that_share_their_time_lie_in_lanes_of_their_own(rates):
    plan = weekly(2, (4, 1), (4, 3), rates=rates)
    drawn = spans(plan, range(2))
    assert [span.kind for span in drawn].count("Occasional run") == 2
    for one, other in combinations(drawn, 2):
        if one.row == other.row and min(one.end, other.end) - max(one.start, other.start) > 1e-3:
            assert one.lanes == other.lanes == 2 and one.lane != other.lane
    assert max(span.lanes for span in drawn) == 2


def test_a_cycle_that_is_shorter_than_the_wheel_fills_it():
    plan = weekly(6)
    assert (plan.cycle_length, row_count(plan)) == (3 * WEEK, 6)
    assert sum(span.end - span.start for span in spans(plan, range(6))) == pytest.approx(6 * WEEK)
    assert [row["Product"] for row in order_rows(plan)].count("B") == 2


def test_a_longer_wheel_is_never_dearer_than_one_that_divides_it(monkeypatch, short_searches):
    monkeypatch.setattr(workers, "stream", workers.here)
    inputs = plant_inputs(period="1 week").with_settings(policy="staggered", genetic=QUICK)
    wheels = {each.periods: each for each in wheel_lengths(inputs)}
    assert set(wheels) == set(LENGTHS)
    cost = {periods: each.result.traditional.cost.total for periods, each in wheels.items()}
    for short, long in ((1, 2), (2, 4), (2, 6), (3, 6), (4, 8), (4, 12), (6, 12), (8, None)):
        assert cost[long] <= cost[short] * (1 + 1e-9)
    assert wheels[3].result.inputs.reading.wheel_length == wheels[3].result.fixed.wheel_length == 3
    assert length_name(inputs, 3) == "3 weeks"
    more = 100 * (cost[1] / min(cost.values()) - 1)
    said = length_cost(wheels[1], list(wheels.values()), "full")
    assert said.endswith(f", {more:.1f}% more than the cheapest")
