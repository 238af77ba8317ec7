"""A search's rounds, side by side."""

import time

from elsp import solve
from elsp.solvers import cores
from elsp.solvers.monitor import Monitor
from tests.solvers.test_by_families import in_families


def test_a_seed_gives_one_plan_on_any_number_of_cores(monkeypatch, short_searches):
    plans = []
    for count in (1, 3):
        monkeypatch.setattr(cores, "CORES", count)
        plans.append(solve(in_families(9), "time-varying", "full").runs)
    assert plans[0] == plans[1]


def test_no_round_begins_after_a_stop(monkeypatch):
    monkeypatch.setattr(cores, "CORES", 1)
    monkeypatch.setattr(cores, "_ASK_EVERY", 0.001)
    rounds = [lambda: time.sleep(0.02)] * 200
    assert 0 < len(list(cores.side_by_side(rounds, Monitor(lambda _: True)))) < 100
