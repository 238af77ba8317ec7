"""What the Line page shows of a table before any plan."""

import math
from dataclasses import replace

import pytest

from elsp.analysis.line import loads
from elsp.charts.line import heat_chart, load_chart, week_chart
from elsp.model.calendar import read_pattern
from elsp.reports.line import matrices
from elsp.reports.line.capacity import capacity_message
from elsp.reports.line.loads import cards, summary
from elsp.tables import amend, load_table
from elsp.tables.table import Plant
from elsp.work import changeover_edits
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs

TABLE = """Product,Family,Machine,Demand (per week),Speed (per hour),Setup time (hours)
<b>A,Red,One,1000,100,1
B,Green,One,2000,100,2
C,Red,One,1000,100,3
D,Red,Two,5000,100,1
E,Red,Two,5000,100,1
F,Red,Three,5000,100,1"""
MATRIX = "Minutes,Red,Green\nRed,10,60\nGreen,X,"


def inputs(line="One"):
    return Inputs(load_table(TABLE, "table"), Plant("80", "5", line=line))


def test_each_machine_has_its_load_and_epei():
    one, two, three = each = loads.plant_loads(Scenario(inputs()))
    assert summary(one) == "load 50%, shortest cycle: 12 hours"  # 6 hours / (1 - 0.5)
    assert summary(two) == "load 125%, shortest cycle: none fits"
    assert summary(three).startswith("load 62.5%")
    assert loads.planned_load(inputs(), each) is one
    assert loads.planned_load(inputs(""), each) is None
    assert cards(two, 0)[2] == ("Line load", "125%", "20 hours a week too much")


def test_the_cards_count_the_load_cap():
    def capped(share):
        return replace(inputs(), plant=Plant("80", "5", line="One", max_load=share)).reading.line

    load, cycle = cards(loads.load_of(capped("75%")), 0)[2:]
    assert load[2] == "leaves 20 hours a week for changeovers within the 75% maximum load"
    assert cycle[1] == "1.5 working days"  # 6 hours / (0.75 - 0.5), of 16 a day
    assert capacity_message(capped("75%")).endswith("is 1.5 working days.")
    load, cycle = cards(loads.load_of(capped("40%")), 0)[2:]
    assert (load[2], cycle[1]) == ("8 hours a week over the 40% maximum load", "None fits")


def test_the_epei_follows_the_load_when_the_changeovers_stay():
    busier = replace(inputs(), plant=Plant("50", "5", line="One"))
    epeis = [loads.load_of(each.reading.line).epei for each in (inputs(), busier)]
    assert epeis == pytest.approx([6 / 0.5, 6 / 0.2])


def test_the_load_bar_fills_the_week_with_families_side_by_side():
    bar = load_chart(loads.plant_loads(Scenario(inputs())), "One").data[0]
    assert bar.x == pytest.approx((10, 10, 20, 40))
    assert bar.base == pytest.approx((0, 10, 20, 40))
    assert bar.text[0] == "&lt;b&gt;A"


def test_a_night_shift_runs_into_the_next_day_and_the_next_week():
    worked = week_chart(read_pattern("Sun 22:00-06:00")).data[0]
    assert list(zip(worked.y, worked.base, worked.x, strict=True)) == [(6, 22, 2), (0, 0, 6)]


def test_a_matrix_is_shown_as_typed_and_as_in_force():
    table = amend(inputs().table, changeovers=[(MATRIX, "m")], units={"changeovers": "min"})
    matrix = table.changeovers[0]
    assert matrices.as_typed(table, matrix).values == [[10, 60], [math.inf, None]]
    square = matrices.in_force(replace(inputs(), table=table).reading.line, "time")
    assert square.before == ("<b>A", "C", "B")
    assert square.values[0] == [None, pytest.approx(10), pytest.approx(60)]
    assert heat_chart(square).data[1].z[2] == [1, 1, None]

    blanked = replace(
        changeover_edits.with_entries(matrix, [(1, 0, ""), (9, 9, "1")]), symmetric=True
    )
    assert matrices.as_typed(table, blanked).values == [[10, 60], [60, None]]
    assert changeover_edits.unused_name(table, "m") == "m 2"
