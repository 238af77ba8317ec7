import datetime as dt
from dataclasses import replace
from types import SimpleNamespace

import pytest

from elsp import Line, Product, solve
from elsp.analysis.week.days import Days
from elsp.charts.calendar import calendar_chart
from elsp.model.calendar import read_closures, read_extra_shifts, read_pattern
from elsp.model.changeovers import Changeovers
from elsp.model.dated import Shortage
from elsp.model.timeline import Timeline
from elsp.model.units import Units
from elsp.model.week import DatedRun
from elsp.reports.plan.kanban import kanban_rows
from elsp.reports.week.floor import FloorList
from elsp.scheduling.designed import as_designed
from tests.helpers import plant_inputs
from tests.mondays import WEEK, at, plant_result


def floor_rows(dated):
    return FloorList(dated, plant_inputs()).rows()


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
    headers = "Description", "Quantity (cases)", "Multiples", "Pallets", "Changeover (min)"
    assert [rows[0][header] for header in headers] == ["Mild", 600, 2, 7.5, 60]


@pytest.mark.parametrize(("typed", "shown"), [("Tank size", "Tanks"), ("Std pack", "Multiples")])
def test_only_a_line_with_tanks_counts_its_lots_in_tanks(dated, typed, shown):
    inputs = plant_inputs()
    table = inputs.table.with_field("lot_multiple")
    at = table.index("lot_multiple")
    table = table.with_column(at, replace(table.columns[at], header=typed))
    floor = FloorList(dated, replace(inputs, table=table))
    assert floor.run_row(dated.runs[0])[shown] == 2
    assert floor.rows()[0][shown] == 2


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
        replace(LINE.products[0], demand_sd=10, lot_multiple=None),
        replace(LINE.products[1], make_to_order=True),
    ]
    plan = replace(plan, line=replace(LINE, products=varied, service_level=0.975))
    rows = {row["Product"]: row for row in kanban_rows(plan)}
    assert rows["007"]["Safety stock (cases)"] == 176  # 1.96 · 10 · √80, rounded up
    assert rows["008"]["Reorder point (cases)"] is None


def test_files_show_the_true_changeovers():
    plan = plant_result().traditional
    products = [replace(product, setup_time=0) for product in plan.line.products]
    times = [[product.setup_time for product in plan.line.products]] * len(products)
    line = replace(plan.line, products=products, changeovers=Changeovers(times, times))
    listed = as_designed(replace(plan, line=line), replace(WEEK, weeks=2))
    minutes = {row["Product"]: row["Changeover (min)"] for row in floor_rows(listed)}
    assert (minutes["Mustard"], minutes["Garlic aioli"]) == (45, 120)
    assert len(listed.runs) == 8


def test_each_crew_is_told_what_is_on_the_line_and_when_it_is_shut():
    shifts = "Mon-Fri 06:00-14:00; Mon-Fri 14:00-22:00; Mon-Fri 22:00-06:00"
    closed = read_closures("2027-01-05 09:00-11:00")[1]
    timeline = Timeline(read_pattern(shifts), WEEK.start, closed_hours=closed)
    runs = (DatedRun("007", at(4, 6), at(4, 7), at(5, 8), 100, 2500, "008", 1),)
    rows = floor_rows(SimpleNamespace(line=LINE, week=WEEK, timeline=timeline, runs=runs))
    goes_on = "Still on the line: 007 Mild, until Tue 05 Jan 08:00"
    assert [(row["Day"].day, row["Shift"], row["Note"]) for row in rows] == [
        (4, "06:00–14:00", ""),
        (4, "14:00–22:00", goes_on),
        (4, "22:00–06:00", goes_on),
        (5, "06:00–14:00", goes_on),
        (5, "06:00–14:00", "Closed 09:00–11:00"),
    ]


def test_the_floor_is_given_the_speed_to_set():
    inputs = plant_inputs(efficiency="90%")
    listed = as_designed(solve(inputs.reading.line, "common-cycle", "full"), WEEK)
    typed = {p.name: p.production_rate for p in plant_inputs().reading.line.products}
    rows = [row for row in FloorList(listed, inputs).rows() if row["Product"]]
    assert {row["Product"]: row["Set speed (cases/hour)"] for row in rows} == typed


@pytest.mark.parametrize(
    ("shifts", "start", "time", "starts"),
    [
        ("Mon-Fri 06:00-22:00", 4, None, [4, 11]),
        ("Mon-Fri 06:00-22:00", 6, dt.time(12), [6, 11, 18]),
        ("Mon-Fri 06:00-22:00", 9, None, [9, 18]),  # a Saturday joins the week after it
        ("Sun-Thu 06:00-22:00", 3, None, [3, 10]),
        ("Mon-Fri 06:00-06:00", 6, dt.time(2), [5, 11, 18]),  # still Tuesday's night shift
    ],
)
def test_weeks_are_the_plants_own_wherever_the_schedule_starts(shifts, start, time, starts):
    timeline = Timeline(read_pattern(shifts), dt.date(2027, 1, start), start_time=time)
    days = Days(SimpleNamespace(line=LINE, week=replace(WEEK, weeks=2), timeline=timeline, runs=()))
    assert [day.day for day in days.week_starts()] == starts


def test_every_red_triangle_is_named(dated):
    close = [Shortage("007", at(5, 12), at(6, 1), 40), Shortage("008", at(5, 12, 5), at(6, 1), 9)]
    chart = calendar_chart(dated, WEEK.start, [*close, Shortage("008", at(8, 12), at(8, 13), 9)])
    assert [label.text for label in chart.layout.annotations] == ["Mild and 008", "008"]


def test_every_clean_has_a_row_of_its_own_on_the_floor_and_a_bar_on_the_calendar():
    timeline = Timeline(read_pattern("Mon-Fri 06:00-22:00", cleans="Sat 06:00-10:00"), WEEK.start)
    runs = (
        DatedRun("007", at(4, 6), at(4, 7), at(4, 13), 100, 600, "008", 1),
        DatedRun("007", at(4, 13), at(4, 14, 30), at(4, 20), 100, 550, "007", 1.5, clean_time=1.5),
    )
    line = replace(LINE, clean_after=8, clean_time=1.5)
    dated = SimpleNamespace(line=line, week=replace(WEEK, weeks=1), timeline=timeline, runs=runs)
    assert [(row["Day"].day, row["Product"], row["Note"]) for row in floor_rows(dated)] == [
        (4, "007", ""),
        (4, None, "Clean 13:00–14:30"),
        (4, "007", ""),
        (9, None, "Weekly clean 06:00–10:00"),
    ]
    figure = calendar_chart(dated, WEEK.start)
    cleans = next(trace for trace in figure.data if trace.name == "Clean")
    assert sorted(zip(cleans.y, cleans.base, cleans.x, strict=True)) == [(0, 7, 1.5), (5, 0, 4)]
    assert figure.layout.yaxis.ticktext[-1] == "Sat 09 Jan"


def test_a_week_counts_only_what_is_made_in_it(dated):
    days = Days(dated)
    assert [days.made_in_week(first) for first in days.week_starts()] == [600 + 200 + 200, 100]


def test_the_floor_sees_scrap_and_release_and_each_minute_of_a_clean_once():
    timeline = Timeline(read_pattern("Mon-Fri 06:00-22:00"), WEEK.start)
    two_days = 2 / 7 * LINE.units.hours_per_week
    first = replace(LINE.products[0], startup_loss=25, release_time=two_days)
    line = replace(LINE, products=(first, LINE.products[1]), clean_after=8, clean_time=1.5)
    runs = (
        DatedRun("007", at(4, 6), at(4, 7, 45), at(4, 13), 100, 525, "008", 1.75, clean_time=1.5),
        DatedRun("007", at(4, 13), at(4, 14, 30), at(4, 20), 100, 550, "007", 1.5, clean_time=1.5),
        DatedRun("008", at(4, 20), at(4, 20, 30), at(4, 21), 100, 50, "007", 0.5),
    )
    dated = SimpleNamespace(line=line, week=replace(WEEK, weeks=1), timeline=timeline, runs=runs)
    rows = floor_rows(dated)
    scrap = line.units.amount.title("Start-up scrap")
    headers = "Changeover at", "Changeover (min)", scrap, "All released"
    assert [[row[h] for h in headers] if row["Product"] else row["Note"] for row in rows] == [
        f"Clean 06:00–07:30, and change over to {first.title}",
        [at(4, 7, 30), 15, 25, at(6, 13)],
        "Clean 13:00–14:30",
        [None, 0, None, at(6, 20)],
        [at(4, 20), 30, None, None],
    ]
    dated.line = LINE
    assert not {scrap, "All released"} & floor_rows(dated)[0].keys()
