from dataclasses import replace
from unittest.mock import Mock

import pytest

from elsp import example_line, solve
from elsp.solvers.schedule import TIE
from elsp.solvers.staggered import layout


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize(("speed", "skips"), [(0.9, False), (0.999, True)])
def test_a_long_cycle_skips_the_linear_programme_only_at_no_real_loss(monkeypatch, speed, skips):
    line = example_line("paper")
    limited = tuple(replace(p, min_rate=speed * p.production_rate) for p in line.products)
    line = replace(line, products=limited)
    monkeypatch.setattr(layout, "_shift", shift := Mock(wraps=layout._shift))
    thorough, every = solve(line, "staggered").cost.total, shift.call_count
    shift.reset_mock()
    monkeypatch.setattr(layout, "_LONG_CYCLE", 0)
    assert solve(line, "staggered").cost.total == pytest.approx(thorough, rel=TIE)
    assert (shift.call_count < every) == skips
