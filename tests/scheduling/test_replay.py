"""The replay must catch each kind of broken schedule."""

import ast
import datetime as dt
from dataclasses import replace
from pathlib import Path

import pytest

from elsp import NoPlanError
from elsp.model.calendar import read_closed, read_pattern
from elsp.model.dated import Overflow, StockPath
from elsp.model.week import Batch, FirmRun, Forecast, Hold, Order
from elsp.scheduling import engine, make_schedule, replay
from tests.scheduling.cases import MONDAY, changed, plant, week

LINE = changed(plant(8), safety_stock=lambda p: 8 * p.demand, pallet_size=lambda p: 50)
MINUTE = dt.timedelta(minutes=1)


@pytest.fixture(scope="module")
def sound(wheel):
    work = week(weeks=4, on_line="P000", orders=(Order("P005", MONDAY, 50_000),))
    return make_schedule(wheel(LINE), work, {"P003": 0})


def with_run(schedule, **rules):
    run = schedule.runs[2]
    run = replace(run, **{name: rule(getattr(run, name)) for name, rule in rules.items()})
    return replace(schedule, runs=(*schedule.runs[:2], run, *schedule.runs[3:]))


def with_week(schedule, **changes):
    return replace(schedule, week=replace(schedule.week, **changes))


def with_line(schedule, **rules):
    return replace(schedule, line=changed(schedule.line, **rules))


def with_clean(schedule, cleans):
    pattern = read_pattern("Mon-Fri 06:00-22:00", cleans=cleans)
    return replace(schedule, line=replace(LINE, units=replace(LINE.units, pattern=pattern)))


BREAKS = {
    "times out of order": lambda s: replace(s, start=s.runs[1].start),
    "below the minimum speed": lambda s: with_line(
        with_run(s, rate=lambda rate: rate / 2), min_rate=lambda p: p.production_rate
    ),
    "above the maximum lot": lambda s: with_line(s, max_lot=lambda p: p.lot_multiple),
    "of a discontinued product": lambda s: with_line(s, discontinued=lambda p: True),
    "reaches across a weekly clean": lambda s: with_clean(s, "Mon 23:00-23:30"),
    "too long after the last clean": lambda s: replace(
        s, line=replace(LINE, clean_after=9, clean_time=5)
    ),
    "a changeover, or a forbidden one": lambda s: with_line(s, startup_loss=lambda p: 50),
    "P000 is not what its runs give": lambda s: with_line(s, release_time=lambda p: 12),
    "P002 is not what its runs give": lambda s: with_week(s, batches=(Batch("P002", 1e6, MONDAY),)),
    "P004 is not what its runs give": lambda s: with_line(s, last_date=lambda p: MONDAY),
    "its shelf life": lambda s: with_line(s, max_cover=lambda p: 999, remaining_life=lambda p: 950),
    "not over by the stated": lambda s: replace(
        s, line=replace(LINE, max_pallets=1e6), overflows=(Overflow(s.start, s.end, 50),)
    ),
    "warehouse overflows": lambda s: replace(
        s, line=replace(LINE, max_pallets=1e6), pallets_elsewhere=StockPath((s.start,), (1e6,))
    ),
    "before the line is free": lambda s: with_run(s, setup_start=lambda t: s.runs[1].start),
    "too short a changeover": lambda s: with_run(s, setup_start=lambda t: t + MINUTE),
    "does not make its quantity": lambda s: with_week(s, closed=read_closed("2027-01-04")),
    "above top speed": lambda s: with_run(s, rate=lambda rate: rate * 1.01),
    "whole number of multiples": lambda s: with_run(s, quantity=lambda quantity: quantity + 1),
    "under the minimum lot": lambda s: replace(s, line=changed(LINE, min_lot=lambda p: 1e5)),
    "outlasts its shelf life": lambda s: replace(s, line=changed(LINE, max_cover=lambda p: 60)),
    "runs out unannounced": lambda s: replace(s, shortages=()),
    "not short by the stated": lambda s: replace(
        s, shortages=(replace(s.shortages[0], quantity=1e3),)
    ),
    "is not what its runs give": lambda s: with_week(s, forecast=(Forecast("P001", MONDAY, 1),)),
    "the product is held": lambda s: with_week(s, holds=(Hold("P003", s.end),)),
    "dips into its safety stock unannounced": lambda s: replace(s, dips=()),
    "not below its safety stock by the stated": lambda s: replace(
        s, dips=(replace(s.dips[0], quantity=1e6), *s.dips[1:])
    ),
    "less safety stock than the table": lambda s: replace(
        s, safety_stock=dict.fromkeys(s.safety_stock, 0.0)
    ),
    "not back on the wheel": lambda s: replace(s, settled=MONDAY),
    "wrong changeover cost": lambda s: replace(s, line=replace(LINE, changeover_hour_cost=9)),
    "due on 2027-01-04 lacks": lambda s: replace(s, late_orders=()),
    "overflows unannounced": lambda s: replace(s, line=replace(LINE, max_pallets=10)),
    "is not finished first": lambda s: with_week(s, in_progress=500),
    "two runs have the number": lambda s: with_run(s, number=lambda _: s.runs[0].number),
    "is missing": lambda s: with_week(s, firm=(FirmRun("P001", s.start, 7, 100),)),
}


@pytest.mark.parametrize("words", BREAKS)
def test_a_break_is_caught(sound, words):
    assert replay.faults(sound) == []
    assert any(words in fault for fault in replay.faults(BREAKS[words](sound)))


def test_a_schedule_that_fails_is_not_returned(sound, monkeypatch):
    monkeypatch.setattr(engine, "build", lambda *_: replace(sound, shortages=()))
    with pytest.raises(NoPlanError, match="runs out unannounced"):
        make_schedule(sound.plan, sound.week, sound.stock)


@pytest.mark.parametrize(
    "path", sorted(Path(replay.__file__).parent.glob("*.py")), ids=lambda p: p.name
)
def test_it_shares_no_code_with_the_engine_or_its_timeline(path):
    source = path.read_text(encoding="utf-8")
    nodes = ast.walk(ast.parse(source))
    imports = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    allowed = ("elsp.model.", "elsp.scheduling.replay.")
    assert all(name.startswith(allowed) for name in imports if name.startswith("elsp"))
    assert "timeline" not in source
