import datetime as dt
from dataclasses import replace
from types import SimpleNamespace

import pytest

from elsp import Line, Product, solve
from elsp.analysis.week.days import Days
from elsp.charts.calendar import calendar_chart
from elsp.model.calendar import read_extra_shifts, read_pattern
from elsp.model.changeovers import Changeovers
from elsp.model.dated import Shortage
from elsp.model.timeline import Timeline
from elsp.model.units import Units
from elsp.model.week import DatedRun
from elsp.reports.plan.kanban import kanban_rows
from elsp.reports.week.floor import floor_rows
from elsp.reports.week.run_list import job_rows, run_list
from tests.mondays import WEEK, at, plant_result

LINE = Line(
    [
        Product("007", 10, 100, 50, 1, 0.01, lot_multiple=300, pallet_size=80, description="Mild"),
        Product("008", 5, 100, 50, 0.5, 0.01, safety_stock=100),
    ],
    Units(80, 5, "cases"),
)


@pytest.fixture
def dated():
    """Two shifts a day, the second past midnight; a clean, a closed day and an extra Saturday."""
    pattern = read_pattern("Mon-Fri 10:00-18:00; Mon-Fri 18:00-02:00", "Wed 10:00-12:00")
    closed = (dt.date(2027, 1, 7), dt.date(2027, 1, 10))
    timeline = Timeline(pattern, WEEK.start, closed, read_extra_shifts("2027-01-09 06:00-09:00"))
    runs = (
        DatedRun("007", at(4, 10), at(4, 11), at(4, 17), 100, 600, "008", 1),
        DatedRun("008", at(6, 1), at(6, 1, 30), at(6, 14), 80, 200, "007", 0.5, reason="frozen"),
        DatedRun("007", at(9, 6), at(9, 7), at(11, 11), 100, 300, "008", 1),
    )
    return SimpleNamespace(line=LINE, week=replace(WEEK, weeks=2), timeline=timeline, runs=runs)


def test_the_floor_gets_runs_and_notices_by_day_and_shift(dated):
    rows = floor_rows(dated)
    assert [(row["Day"].day, row["Shift"], row["Product"], row["Note"]) for row in rows] == [
        (4, "10:00–18:00", "007", ""),
        (5, "18:00–02:00", "008", "Frozen; slowed to 80%"),  # after midnight, in Tuesday's shift
        (6, "10:00–18:00", None, "Stop 10:00–12:00"),
        (6, "10:00–18:00", None, "Still on the line: 008, until Wed 06 Jan 14:00"),
        (7, "", None, "Closed"),  # and not the Sunday, which is not worked anyway
        (9, "06:00–09:00", None, "Extra shift 06:00–09:00"),
        (9, "06:00–09:00", "007", ""),
        (11, "10:00–18:00", None, "Still on the line: 007 Mild, until Mon 11 Jan 11:00"),
        (13, "10:00–18:00", None, "Stop 10:00–12:00"),
    ]
    headers = "Description", "Quantity (cases)", "Tanks", "Pallets", "Changeover (min)", "After"
    assert [rows[0][header] for header in headers] == ["Mild", 600, 2, 7.5, 60, "008"]


def test_the_calendar_draws_every_working_hour_once(dated):
    shortage = Shortage("008", at(5, 12), at(6, 1), 40)
    weeks = [calendar_chart(dated, day, [shortage]) for day in Days(dated).week_starts()]

    def hours(*kinds):
        traces = [t for figure in weeks for t in figure.data if t.name in kinds and t.x[0]]
        return sum(sum(trace.x) for trace in traces)

    assert hours("Run", "Slowed run") == pytest.approx(6 + 2.5 + 3)
    assert hours("Changeover") == pytest.approx(2.5)
    assert hours("Idle") == pytest.approx(2 * 78 - 16 + 3)
    assert sorted(shape.label.text for shape in weeks[0].layout.shapes) == ["Closed", "Stop"]
    assert weeks[0].layout.yaxis.ticktext[-1] == "Sat 09 Jan (extra shift)"
    assert {"Frozen", "Stock runs out"} <= {trace.name for trace in weeks[0].data}
    assert "Stock runs out" not in {trace.name for trace in weeks[1].data}


def test_kanban_loops():
    plan = solve(LINE, "common-cycle", "full", period=80)
    loops = {row.pop("Product"): list(row.values())[1:] for row in kanban_rows(plan)}
    # A week's 800 cases are three tanks. The other has no container, and 100 of safety stock.
    assert loops["007"] == pytest.approx([900, 0, 800, 300, 3, 6])
    assert loops["008"] == pytest.approx([400, 100, 500, 400, 1, 3])


def test_files_show_the_safety_stock_in_force():
    plan = solve(LINE, "common-cycle", "full", period=80)
    varied = [
        replace(LINE.products[0], demand_sd=10),
        replace(LINE.products[1], make_to_order=True),
    ]
    plan = replace(plan, line=replace(LINE, products=varied, service_level=0.975))
    rows = {row["Product"]: row for row in kanban_rows(plan)}
    assert rows["007"]["Safety stock (cases)"] == pytest.approx(1.96 * 10 * 80**0.5, rel=1e-4)
    assert rows["008"]["Reorder point (cases)"] is None


def test_files_show_the_true_changeovers():
    plan = plant_result().traditional
    products = [replace(product, setup_time=0) for product in plan.line.products]
    times = [[product.setup_time for product in plan.line.products]] * len(products)
    line = replace(plan.line, products=products, changeovers=Changeovers(times, times))
    listed = run_list(replace(plan, line=line), replace(WEEK, weeks=2))
    minutes = {row["Product"]: row["Changeover (min)"] for row in floor_rows(listed)}
    assert (minutes["Mustard"], minutes["Garlic aioli"]) == (45, 120)
    assert sum(row["Job"] == "Changeover" for row in job_rows(listed)) == 8
