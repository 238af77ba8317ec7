from unittest.mock import Mock

import pytest

from elsp import solve
from elsp.solvers.schedule import TIE
from elsp.solvers.staggered import layout
from tests.helpers import changed


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize(("speed", "skips"), [(0.9, False), (0.999, True)])
def test_a_long_cycle_skips_the_linear_programme_only_at_no_real_loss(
    monkeypatch, paper, speed, skips
):
    line = changed(paper, min_rate=lambda p: speed * p.production_rate)
    monkeypatch.setattr(layout, "_shift", shift := Mock(wraps=layout._shift))
    thorough, every = solve(line, "staggered").cost.total, shift.call_count
    shift.reset_mock()
    monkeypatch.setattr(layout, "_LONG_CYCLE", 0)
    assert solve(line, "staggered").cost.total == pytest.approx(thorough, rel=TIE)
    assert (shift.call_count < every) == skips
